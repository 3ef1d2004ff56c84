import { viewOf } from '../image/byte-reader.js';

// The directories of tagged fields that both TIFF and EXIF are made of.

export const ENTRY_BYTES = 12;

export const Type = { Byte: 1, Ascii: 2, Short: 3, Long: 4, Rational: 5, Undefined: 7, Utf8: 129 } as const;

/** By type number: the bytes of one number, and of one value. A fraction is two numbers. */
const SIZES: Partial<Record<number, readonly [number: number, value: number]>> = {
  1: [1, 1],
  2: [1, 1],
  3: [2, 2],
  4: [4, 4],
  5: [4, 8],
  6: [1, 1],
  7: [1, 1],
  8: [2, 2],
  9: [4, 4],
  10: [4, 8],
  11: [4, 4],
  12: [8, 8],
  13: [4, 4],
  129: [1, 1],
};

/** 0 for a type that is not known. */
export const valueBytes = (type: number): number => SIZES[type]?.[1] ?? 0;

/** A tag, with its values as little-endian bytes. */
export interface Field {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  readonly data: Uint8Array;
  /** Where its values already lie in the file, if they are not to follow the directory. */
  readonly offset?: number;
}

/** A copy of a field's values, turned from one byte order to the other unless `littleEndian`. */
export function inByteOrder(data: Uint8Array, type: number, littleEndian: boolean): Uint8Array {
  const copy = Buffer.from(data);
  const size = littleEndian ? 1 : SIZES[type]?.[0];
  return size === 2 ? copy.swap16() : size === 4 ? copy.swap32() : size === 8 ? copy.swap64() : copy;
}

export const bytesField = (tag: number, type: number, data: Uint8Array): Field => ({
  tag,
  type,
  count: data.length,
  data,
});

function numbersField(tag: number, type: number, values: Uint16Array | Uint32Array): Field {
  return { tag, type, count: values.length, data: new Uint8Array(values.buffer) };
}

export const shortsField = (tag: number, values: readonly number[]): Field =>
  numbersField(tag, Type.Short, Uint16Array.from(values));
export const longsField = (tag: number, values: readonly number[]): Field =>
  numbersField(tag, Type.Long, Uint32Array.from(values));

export function rationalField(tag: number, value: number): Field {
  const denominator = Number.isInteger(value) ? 1 : 1000;
  return {
    ...longsField(tag, [Math.round(value * denominator), denominator]),
    type: Type.Rational,
    count: 1,
  };
}

/** Values start on even offsets. */
export const padded = (length: number): number => length + (length % 2);

const tableBytes = (fields: readonly Field[]): number => 2 + fields.length * ENTRY_BYTES + 4;
const overflowBytes = ({ data, offset }: Field): number =>
  data.length > 4 && offset === undefined ? padded(data.length) : 0;

export const directoryBytes = (fields: readonly Field[]): number =>
  fields.reduce((sum, field) => sum + overflowBytes(field), tableBytes(fields));

/** A directory that will lie at `offset`, followed by the values that do not fit in it. */
export function writeDirectory(
  fields: readonly Field[],
  offset: number,
  next: number,
  littleEndian = true,
): Uint8Array {
  const bytes = new Uint8Array(directoryBytes(fields));
  const view = viewOf(bytes);
  view.setUint16(0, fields.length, littleEndian);
  view.setUint32(tableBytes(fields) - 4, next, littleEndian);
  let free = tableBytes(fields);
  for (const [index, field] of [...fields].sort((a, b) => a.tag - b.tag).entries()) {
    const at = 2 + index * ENTRY_BYTES;
    view.setUint16(at, field.tag, littleEndian);
    view.setUint16(at + 2, field.type, littleEndian);
    view.setUint32(at + 4, field.count, littleEndian);
    const inline = field.data.length <= 4;
    if (!inline) view.setUint32(at + 8, field.offset ?? offset + free, littleEndian);
    if (field.offset === undefined)
      bytes.set(inByteOrder(field.data, field.type, littleEndian), inline ? at + 8 : free);
    free += overflowBytes(field);
  }
  return bytes;
}
