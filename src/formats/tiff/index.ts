import { latin1, matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';
import { tiffEncoder } from './write/index.js';

/** Classic TIFF and BigTIFF, in either byte order. */
const SIGNATURES = ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'];

export const tiff = defineFormat({
  name: 'tiff',
  aliases: ['tif'],
  mime: 'image/tiff',
  // Canon's CR2 has a TIFF header, and its own mark after it.
  sniff: (head) => SIGNATURES.includes(latin1(head.subarray(0, 4))) && !matchesAt(head, 'CR\x02', 8),
  open: async (reader, context) => (await import('./read/index.js')).openTiff(reader, context),
  encoder: tiffEncoder,
});
