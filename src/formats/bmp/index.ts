import { defineFormat } from '../format.js';
import { bmpDecoder } from './decode.js';
import { bmpEncoder } from './encode.js';
import { looksLikeBmp, readBitmap } from './header.js';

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
