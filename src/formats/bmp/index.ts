import { defineFormat } from '../../image/format.js';
import { bmpDecoder } from './read/pixels.js';
import { bmpEncoder } from './write.js';
import { looksLikeBmp, readBitmap } from './read/structure.js';

export const bmp = defineFormat({
  name: 'bmp',
  mime: 'image/bmp',
  sniff: looksLikeBmp,
  async open(reader, context) {
    const bitmap = await readBitmap(reader, context);
    return { header: bitmap.header, decoder: () => bmpDecoder(bitmap, reader, context.job) };
  },
  encoder: bmpEncoder,
});
