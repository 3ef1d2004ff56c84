import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';
import { pngDecoder } from './read/pixels.js';
import { pngEncoder } from './write/index.js';
import { PngParser } from './read/structure.js';
import { SIGNATURE } from './syntax.js';

export const png = defineFormat({
  name: 'png',
  aliases: ['apng'],
  mime: 'image/png',
  sniff: (head) => matchesAt(head, SIGNATURE),
  async open(reader, context) {
    const parser = await PngParser.open(reader, context);
    return {
      header: parser.header,
      decoder: () => pngDecoder(parser),
      survey: () => parser.survey(),
      scanMetadata: (queue) => parser.scanMetadata(queue),
    };
  },
  encoder: pngEncoder,
  repack: async (...args) => (await import('./repack.js')).repackPng(...args),
});
