import { matchesAt } from '../../image/byte-reader.js';
import { corrupt } from '../../image/errors.js';
import { createHeader } from '../../image/header.js';
import { defineFormat } from '../../image/format.js';

const HEADER_BYTES = 14;

/** Facts only. A plugin of the same name can replace it with one that has pixels. */
export const qoi = defineFormat({
  name: 'qoi',
  mime: 'image/qoi',
  sniff: (head) => matchesAt(head, 'qoif'),
  async open(reader) {
    const view = await reader.readView(HEADER_BYTES);
    const channels = view.getUint8(12);
    if (channels !== 3 && channels !== 4)
      throw corrupt(`The QOI header gives ${channels} channels, not 3 or 4.`);
    return { header: createHeader({ width: view.getUint32(4), height: view.getUint32(8), channels }) };
  },
});
