import { matchesAt } from '../../image/byte-reader.js';
import { defineFormat } from '../format.js';
import { CODESTREAM_SIGNATURE } from './codestream.js';
import { CONTAINER_SIGNATURE, jxlEncoder } from './encode.js';
import { openJxl } from './read.js';

export const jxl = defineFormat({
  name: 'jxl',
  mime: 'image/jxl',
  sniff: (head) => matchesAt(head, CODESTREAM_SIGNATURE) || matchesAt(head, CONTAINER_SIGNATURE),
  open: openJxl,
  encoder: jxlEncoder,
});
