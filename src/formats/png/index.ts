import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../format.js';
import { pngDecoder } from './decode.js';
import { pngEncoder } from './encode.js';
import { PngParser } from './parser.js';
import { SIGNATURE } from './syntax.js';

export const png = defineFormat({
  name: 'png',
  mime: 'image/png',
  sniff: (head) => matchesAt(head, SIGNATURE),
  async open(reader, context) {
    const parser = await PngParser.open(reader, context);
    return { header: parser.header, decoder: () => pngDecoder(parser), survey: () => parser.survey() };
  },
  encoder: pngEncoder,
});
