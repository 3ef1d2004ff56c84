import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../format.js';
import { webpEncoder } from './encode.js';
import { openWebp } from './read.js';

export const webp = defineFormat({
  name: 'webp',
  mime: 'image/webp',
  sniff: (head) => matchesAt(head, 'RIFF') && matchesAt(head, 'WEBP', 8),
  open: openWebp,
  encoder: webpEncoder,
});
