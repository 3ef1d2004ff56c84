// NAL units (H.265, 7.3.1), and how a HEIF file stores them (ISO/IEC 14496-15).
import { Fields } from '../../../../isobmff/boxes.js';
import { damaged } from './errors.js';

export const UNIT_HEADER_BYTES = 2;

// Values of nal_unit_type.
const LAST_LEADING_PICTURE = 9;
const FIRST_RANDOM_ACCESS = 16;
const LAST_RANDOM_ACCESS = 21;
const IDR_TYPES = [19, 20];
export const SEQUENCE_PARAMETER_SET = 33;
export const PICTURE_PARAMETER_SET = 34;

/** The fields of an hvcC record before the one that ends in the size of a length. */
const RECORD_HEAD_BYTES = 21;
/** A record is read for each tile, without a pause. There are only 96 ids for its parameter sets. */
const MAX_RECORD_UNITS = 256;

/** Undefined for a unit that is empty or belongs to a layer above the first. */
export function typeOf(unit: Uint8Array): number | undefined {
  if (unit.length <= UNIT_HEADER_BYTES) return undefined;
  const layer = ((unit[0] & 1) << 5) | (unit[1] >> 3);
  return layer === 0 ? (unit[0] >> 1) & 63 : undefined;
}

export const isRandomAccess = (type: number): boolean =>
  type >= FIRST_RANDOM_ACCESS && type <= LAST_RANDOM_ACCESS;

export const isIdr = (type: number): boolean => IDR_TYPES.includes(type);

export const isSlice = (type: number | undefined): type is number =>
  type !== undefined && (type <= LAST_LEADING_PICTURE || isRandomAccess(type));

/** Gives `take` the units in an hvcC record, and returns the size of the length before each unit of the data. */
export function readConfig(config: Uint8Array, take: (unit: Uint8Array) => void): number {
  const record = new Fields(config);
  record.take(RECORD_HEAD_BYTES);
  const lengthBytes = (record.number(1) & 3) + 1;
  for (let arrays = record.number(1), total = 0; arrays > 0; arrays--) {
    record.take(1);
    const count = record.number(2);
    if ((total += count) > MAX_RECORD_UNITS)
      throw damaged(`its hvcC box has over ${MAX_RECORD_UNITS} NAL units`);
    for (let index = 0; index < count; index++) take(record.take(record.number(2)));
  }
  return lengthBytes;
}

/** The whole units in the first bytes of a picture, and the start of a slice that goes on after them. */
export function* unitsIn(head: Uint8Array, lengthBytes: number): Generator<Uint8Array> {
  for (const fields = new Fields(head); fields.left > lengthBytes;) {
    const length = fields.number(lengthBytes);
    const unit = fields.take(Math.min(length, fields.left));
    if (unit.length === length || isSlice(typeOf(unit))) yield unit;
  }
}
