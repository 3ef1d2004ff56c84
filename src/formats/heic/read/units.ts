import { Fields } from '../../../isobmff/boxes.js';

/** The fields of an hvcC record (ISO/IEC 14496-15) before the one that ends in the size of a length. */
const RECORD_HEAD_BYTES = 21;

/** A picture's NAL units: the parameter sets in its record, and then those of its data. */
export function* unitsOf(config: Uint8Array, data: Uint8Array): Generator<Uint8Array> {
  const record = new Fields(config);
  record.take(RECORD_HEAD_BYTES);
  const lengthBytes = (record.number(1) & 3) + 1;
  for (let arrays = record.number(1); arrays > 0; arrays--) {
    record.take(1);
    for (let count = record.number(2); count > 0; count--) yield record.take(record.number(2));
  }
  for (const units = new Fields(data); units.left > lengthBytes;) yield units.take(units.number(lengthBytes));
}
