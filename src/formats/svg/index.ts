import { defineFormat } from '../../image/format.js';

/** A drawing begins with a tag, white space or a byte-order mark, unless it is compressed with gzip. */
const FIRST_BYTES = [0x3c, 0x20, 0x09, 0x0a, 0x0d, 0xef, 0xfe, 0xff, 0x00, 0x1f];

export const svg = defineFormat({
  name: 'svg',
  mime: 'image/svg+xml',
  rebuilt: true,
  sniff: async (head, reader) =>
    FIRST_BYTES.includes(head[0]) && (await (await import('./open.js')).findDrawing(reader)) !== undefined,
  open: async (reader, context) => (await import('./open.js')).open(reader, context),
});
