import { matchesAt, viewOf } from '../image/byte-reader.js';
import {
  directoryBytes,
  ENTRY_BYTES,
  inByteOrder,
  longsField,
  padded,
  Type,
  valueBytes,
  writeDirectory,
  type Field,
} from './fields.js';

// Taking an EXIF block apart and putting one together. The thumbnail's directory is never read.

const HEADER_BYTES = 8;
const MAKER_NOTE = 0x927c;

/** The tags that lead from one directory to another. */
export const Pointer = { photo: 0x8769, gps: 0x8825, interop: 0xa005 } as const;
const POINTERS: readonly number[] = Object.values(Pointer);

/** The fields of each directory, without the pointers. Only a maker note has an `offset`. */
export interface Exif extends Record<'main' | keyof typeof Pointer, readonly Field[]> {
  readonly littleEndian: boolean;
}

export const NO_EXIF: Exif = { littleEndian: false, main: [], photo: [], gps: [], interop: [] };

/** The first value of a field that holds unsigned numbers or fractions; 0 if there is none. */
export function numberIn(fields: readonly Field[], tag: number): number {
  const field = fields.find((candidate) => candidate.tag === tag);
  if (!field) return 0;
  const view = viewOf(field.data);
  if (field.type === Type.Rational) return view.getUint32(0, true) / view.getUint32(4, true);
  const size = valueBytes(field.type);
  return size === 2 ? view.getUint16(0, true) : size === 4 ? view.getUint32(0, true) : 0;
}

/** Whatever lies outside the block counts as absent. With `wanted`, other tags are passed over. */
function readDirectory(block: Uint8Array, start: number, wanted?: readonly number[]): Field[] {
  if (start < HEADER_BYTES || start + 2 > block.length) return [];
  const view = viewOf(block);
  const little = matchesAt(block, 'II');
  const end = Math.min(start + 2 + view.getUint16(start, little) * ENTRY_BYTES, block.length);
  const fields = new Map<number, Field>();
  // Every field of a crafted block can claim all of its bytes.
  let room = block.length;
  for (let at = start + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    const tag = view.getUint16(at, little);
    if (fields.has(tag) || (wanted && !wanted.includes(tag))) continue;
    const [type, count] = [view.getUint16(at + 2, little), view.getUint32(at + 4, little)];
    const length = count * valueBytes(type);
    const offset = length <= 4 ? at + 8 : view.getUint32(at + 8, little);
    if (length === 0 || length > room || offset + length > block.length) continue;
    room -= length;
    const data = inByteOrder(block.subarray(offset, offset + length), type, little);
    // Many maker notes hold offsets from the start of the block, so they cannot be moved.
    const pinned = tag === MAKER_NOTE && length > 4 && offset >= HEADER_BYTES;
    fields.set(tag, { tag, type, count, data, ...(pinned && { offset }) });
  }
  return [...fields.values()];
}

export function mainFields(block: Uint8Array, wanted?: readonly number[]): Field[] {
  if (block.length < HEADER_BYTES || !(matchesAt(block, 'II') || matchesAt(block, 'MM'))) return [];
  return readDirectory(block, viewOf(block).getUint32(4, matchesAt(block, 'II')), wanted);
}

/** Whether the main directory leads on to one that has fields, which is the thumbnail's. */
export function hasSecondDirectory(block: Uint8Array): boolean {
  const [view, little] = [viewOf(block), matchesAt(block, 'II')];
  const main = block.length < HEADER_BYTES ? Infinity : view.getUint32(4, little);
  const link = main + 2 > block.length ? Infinity : main + 2 + view.getUint16(main, little) * ENTRY_BYTES;
  return link + 4 <= block.length && readDirectory(block, view.getUint32(link, little)).length > 0;
}

export const unpinned = (fields: readonly Field[]): Field[] =>
  fields.map((field) => ({ ...field, offset: undefined }));
export const withoutPointers = (fields: readonly Field[]): Field[] =>
  fields.filter(({ tag }) => !POINTERS.includes(tag));

export function parseExif(block: Uint8Array): Exif {
  const main = mainFields(block);
  const photo = readDirectory(block, numberIn(main, Pointer.photo));
  return {
    littleEndian: matchesAt(block, 'II'),
    main: unpinned(withoutPointers(main)),
    photo: withoutPointers(photo),
    gps: unpinned(withoutPointers(readDirectory(block, numberIn(main, Pointer.gps)))),
    interop: unpinned(withoutPointers(readDirectory(block, numberIn(photo, Pointer.interop)))),
  };
}

/**
 * A TIFF header and the directories, with the main one first unless a maker note is in its way. Also gives the
 * pointers from the main directory to the others.
 */
export function layOutExif(exif: Exif): { block: Uint8Array; pointers: Field[] } {
  const { littleEndian } = exif;
  const offsets = { main: 0, photo: 0, interop: 0, gps: 0 };
  const pointersTo = (...names: (keyof typeof Pointer)[]): Field[] =>
    names.filter((name) => exif[name].length > 0).map((name) => longsField(Pointer[name], [offsets[name]]));
  const fieldsOf = (name: keyof typeof offsets): Field[] => [
    ...exif[name],
    ...(name === 'main' ? pointersTo('photo', 'gps') : name === 'photo' ? pointersTo('interop') : []),
  ];
  const names = (['main', 'photo', 'interop', 'gps'] as const).filter(
    (name) => name === 'main' || exif[name].length > 0,
  );
  const note = exif.photo.find(({ offset }) => offset !== undefined);
  const noteAt = note?.offset ?? 0;
  let [before, after] = [HEADER_BYTES, Math.max(HEADER_BYTES, padded(noteAt + (note?.data.length ?? 0)))];
  for (const name of names) {
    const length = directoryBytes(fieldsOf(name));
    offsets[name] = (before + length <= noteAt ? (before += length) : (after += length)) - length;
  }
  const block = new Uint8Array(after);
  block.set(Buffer.from(littleEndian ? 'II*\0' : 'MM\0*'));
  viewOf(block).setUint32(4, offsets.main, littleEndian);
  if (note) block.set(inByteOrder(note.data, note.type, littleEndian), noteAt);
  for (const name of names)
    block.set(writeDirectory(fieldsOf(name), offsets[name], 0, littleEndian), offsets[name]);
  return { block, pointers: pointersTo('photo', 'gps') };
}

/** Nothing if there are no fields. */
export function writeExif(exif: Exif): Uint8Array | undefined {
  return exif.main.length + exif.photo.length + exif.gps.length > 0 ? layOutExif(exif).block : undefined;
}
