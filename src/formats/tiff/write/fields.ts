import { viewOf } from '../../../image/byte-reader.js';
import { Type } from '../tags.js';

const ENTRY_BYTES = 12;

/** A tag to be written, with its values as little-endian bytes. */
export interface Field {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  readonly data: Uint8Array;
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
const overflowBytes = ({ data }: Field): number => (data.length > 4 ? padded(data.length) : 0);

export const directoryBytes = (fields: readonly Field[]): number =>
  fields.reduce((sum, field) => sum + overflowBytes(field), tableBytes(fields));

/** A directory that will lie at `offset`, followed by the values that do not fit in it. */
export function writeDirectory(fields: readonly Field[], offset: number, next: number): Uint8Array {
  const bytes = new Uint8Array(directoryBytes(fields));
  const view = viewOf(bytes);
  view.setUint16(0, fields.length, true);
  view.setUint32(tableBytes(fields) - 4, next, true);
  let free = tableBytes(fields);
  for (const [index, field] of [...fields].sort((a, b) => a.tag - b.tag).entries()) {
    const at = 2 + index * ENTRY_BYTES;
    view.setUint16(at, field.tag, true);
    view.setUint16(at + 2, field.type, true);
    view.setUint32(at + 4, field.count, true);
    if (overflowBytes(field) > 0) view.setUint32(at + 8, offset + free, true);
    bytes.set(field.data, overflowBytes(field) > 0 ? free : at + 8);
    free += overflowBytes(field);
  }
  return bytes;
}
