import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';
import { webpEncoder } from './write/index.js';

export const webp = defineFormat({
  name: 'webp',
  mime: 'image/webp',
  sniff: (head) => matchesAt(head, 'RIFF') && matchesAt(head, 'WEBP', 8),
  open: async (reader, context) => (await import('./read/index.js')).openWebp(reader, context),
  encoder: webpEncoder,
  repack: async (...args) => (await import('./repack.js')).repackWebp(...args),
});
