import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';
import { webpEncoder } from './write/index.js';
import { openWebp } from './read/index.js';

export const webp = defineFormat({
  name: 'webp',
  mime: 'image/webp',
  sniff: (head) => matchesAt(head, 'RIFF') && matchesAt(head, 'WEBP', 8),
  open: openWebp,
  encoder: webpEncoder,
});
