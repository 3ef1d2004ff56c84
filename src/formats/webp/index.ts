import { matchesAt } from '../../image/byte-reader.js';
import { onFirstUse } from '../../image/first-use.js';
import { defineFormat } from '../../image/format.js';
import { webpEncoder } from './write/index.js';

const loadReader = onFirstUse(() => import('./read/index.js'));

export const webp = defineFormat({
  name: 'webp',
  mime: 'image/webp',
  sniff: (head) => matchesAt(head, 'RIFF') && matchesAt(head, 'WEBP', 8),
  open: async (reader, context) => (await loadReader()).openWebp(reader, context),
  encoder: webpEncoder,
  repack: async (...args) => (await import('./repack.js')).repackWebp(...args),
});
