import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../../image/format.js';
import { CODESTREAM_SIGNATURE } from './read/codestream.js';
import { CONTAINER_SIGNATURE, jxlEncoder } from './write/index.js';

export const jxl = defineFormat({
  name: 'jxl',
  mime: 'image/jxl',
  sniff: (head) => matchesAt(head, CODESTREAM_SIGNATURE) || matchesAt(head, CONTAINER_SIGNATURE),
  open: async (reader, context) => (await import('./read/index.js')).openJxl(reader, context),
  encoder: jxlEncoder,
});
