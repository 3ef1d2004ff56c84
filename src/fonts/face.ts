import { latin1, matchesAt, viewOf } from '../image/byte-reader.js';

// Reads just enough of a TrueType or OpenType file to choose among faces. The libraries draw them.

/** Gives part of a file, or less where it ends. */
export type ReadAt = (offset: number, length: number) => Uint8Array;

export interface Span {
  readonly offset: number;
  readonly length: number;
}

export interface FaceFacts {
  readonly family: string;
  /** Its full and PostScript names, which stand for this face alone. */
  readonly names: readonly string[];
  /** From 1 to 1000. */
  readonly weight: number;
  readonly slant: 'normal' | 'italic' | 'oblique';
  /** From 1, ultra-condensed, to 9. */
  readonly width: number;
  /** Whether its glyphs have colours of their own, as emoji do. */
  readonly colour: boolean;
  /** Where its list of tables is, which in a collection is not the start. */
  readonly start: number;
  readonly tables: ReadonlyMap<string, Span>;
}

export const NORMAL_WIDTH = 5;

const UTF_16 = new TextDecoder('utf-16be');
const MAX_FACES = 64;
const MAX_NAME_BYTES = 1 << 18;
const [FAMILY, FULL_NAME, POSTSCRIPT_NAME, TYPOGRAPHIC_FAMILY] = [1, 4, 6, 16];
const [MACINTOSH, US_ENGLISH] = [1, 0x409];
const NO_PLATFORM = 0xff;
const [ITALIC, OBLIQUE] = [1 << 0, 1 << 9];

function readTables(read: ReadAt, start: number): Map<string, Span> {
  const list = read(start + 12, 16 * viewOf(read(start, 12)).getUint16(4));
  const view = viewOf(list);
  const tables = new Map<string, Span>();
  for (let at = 0; at < list.length; at += 16) {
    const span = { offset: view.getUint32(at + 8), length: view.getUint32(at + 12) };
    tables.set(latin1(list.subarray(at, at + 4)), span);
  }
  return tables;
}

/** The names that choose a face, by their ids, in English where there is a choice. */
function readNames(table: Uint8Array): Map<number, string> {
  const view = viewOf(table);
  const names = new Map<number, string>();
  for (let index = 0; index < view.getUint16(2); index++) {
    const [platform, , language, id, length, offset] = [0, 1, 2, 3, 4, 5].map((field) =>
      view.getUint16(6 + 12 * index + 2 * field),
    );
    if (![FAMILY, FULL_NAME, POSTSCRIPT_NAME, TYPOGRAPHIC_FAMILY].includes(id)) continue;
    if (names.has(id) && language !== US_ENGLISH) continue;
    const bytes = table.subarray(view.getUint16(4) + offset).subarray(0, Math.min(length, 256));
    names.set(id, platform === MACINTOSH ? latin1(bytes) : UTF_16.decode(bytes));
  }
  return names;
}

function readFace(read: ReadAt, start: number): FaceFacts[] {
  const tables = readTables(read, start);
  const [name, metrics] = [tables.get('name'), tables.get('OS/2')];
  if (!name || !tables.has('cmap')) return [];
  const names = readNames(read(name.offset, Math.min(name.length, MAX_NAME_BYTES)));
  const family = names.get(TYPOGRAPHIC_FAMILY) ?? names.get(FAMILY);
  if (!family) return [];
  const style = metrics && viewOf(read(metrics.offset, 64));
  const selection = style?.getUint16(62) ?? 0;
  const width = style?.getUint16(6) ?? 0;
  return [
    {
      family,
      names: [FULL_NAME, POSTSCRIPT_NAME].flatMap((id) => names.get(id) ?? []),
      weight: style?.getUint16(4) || 400,
      slant: selection & ITALIC ? 'italic' : selection & OBLIQUE ? 'oblique' : 'normal',
      width: width >= 1 && width <= 9 ? width : NORMAL_WIDTH,
      colour: ['CBDT', 'COLR', 'sbix'].some((tag) => tables.has(tag)),
      start,
      tables,
    },
  ];
}

/** The faces of a font or a collection; none if it is neither, or is damaged. */
export function readFaces(read: ReadAt): FaceFacts[] {
  try {
    const head = read(0, 12 + 4 * MAX_FACES);
    if (['\0\x01\0\0', 'OTTO', 'true'].some((magic) => matchesAt(head, magic))) return readFace(read, 0);
    if (!matchesAt(head, 'ttcf')) return [];
    const view = viewOf(head);
    const length = Math.min(view.getUint32(8), MAX_FACES);
    return Array.from({ length }, (_, index) => readFace(read, view.getUint32(12 + 4 * index))).flat();
  } catch (error) {
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/** Turns a collection into one of this face alone, in place, so that a library cannot take another. */
export function isolateFace(file: Uint8Array, { start }: FaceFacts): Uint8Array {
  if (!matchesAt(file, 'ttcf')) return file;
  viewOf(file).setUint32(8, 1);
  viewOf(file).setUint32(12, start);
  return file;
}

/** A copy in which the optional ligatures, such as fi, are renamed, so that no shaper applies them. */
export function withoutLigatures(file: Uint8Array, { tables }: FaceFacts): Uint8Array {
  const table = tables.get('GSUB');
  if (!table || table.offset + 8 > file.length) return file;
  const copy = new Uint8Array(file);
  const view = viewOf(copy);
  const features = table.offset + view.getUint16(table.offset + 6);
  for (let index = 0; features + 2 <= copy.length && index < view.getUint16(features); index++) {
    const at = features + 2 + 6 * index;
    if (['liga', 'clig'].some((tag) => matchesAt(copy, tag, at))) copy[at + 3]++;
  }
  return copy;
}

/** A copy in which the Macintosh's character maps belong to no platform, so that a reader takes the Unicode one. */
export function withoutMacintoshMaps(file: Uint8Array, { tables }: FaceFacts): Uint8Array {
  const table = tables.get('cmap');
  if (!table || table.offset + 4 > file.length) return file;
  const copy = new Uint8Array(file);
  const view = viewOf(copy);
  const records = Array.from(
    { length: view.getUint16(table.offset + 2) },
    (_, at) => table.offset + 4 + 8 * at,
  );
  const whole = records.filter((at) => at + 8 <= copy.length);
  const old = whole.filter((at) => view.getUint16(at) === MACINTOSH);
  if (old.length < whole.length) for (const at of old) view.setUint16(at, NO_PLATFORM);
  return copy;
}
