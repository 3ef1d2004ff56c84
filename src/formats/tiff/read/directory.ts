import { matchesAt, viewOf } from '../../../image/byte-reader.js';
import { corrupt, unsupported } from '../../../image/errors.js';
import type { TiffFile } from './file.js';

const BIG_TIFF = 43;
const MAX_ENTRIES = 4096;

type ReadValue = (view: DataView, at: number, little: boolean) => number;
type FieldType = readonly [size: number, read: ReadValue];

const BYTE: FieldType = [1, (view, at) => view.getUint8(at)];
const SHORT: FieldType = [2, (view, at, little) => view.getUint16(at, little)];
const LONG: FieldType = [4, (view, at, little) => view.getUint32(at, little)];
const LONG8: FieldType = [8, (view, at, little) => Number(view.getBigUint64(at, little))];
const RATIONAL: FieldType = [
  8,
  (view, at, little) => view.getUint32(at, little) / view.getUint32(at + 4, little),
];

/** By type number. No tag that we use can be negative, so signed integers are read as unsigned. */
const FIELD_TYPES: Partial<Record<number, FieldType>> = {
  1: BYTE,
  2: BYTE,
  3: SHORT,
  4: LONG,
  5: RATIONAL,
  6: BYTE,
  7: BYTE,
  8: SHORT,
  9: LONG,
  10: RATIONAL,
  11: [4, (view, at, little) => view.getFloat32(at, little)],
  12: [8, (view, at, little) => view.getFloat64(at, little)],
  13: LONG,
  16: LONG8,
  18: LONG8,
};

interface Entry {
  readonly type: FieldType;
  readonly typeNumber: number;
  readonly count: number;
  /** The values themselves if they fit in the entry, or else their offset. */
  readonly values: Uint8Array | number;
}

/** The tags of one page. A value that lies in a part of the file that was passed over counts as absent. */
export class Directory {
  constructor(
    readonly file: TiffFile,
    private readonly flavour: Flavour,
    readonly entries: ReadonlyMap<number, Entry>,
    readonly isLast: boolean,
  ) {}

  get littleEndian(): boolean {
    return this.flavour.little;
  }

  has(tag: number): boolean {
    return this.entries.has(tag);
  }

  byteLength(tag: number): number {
    const entry = this.entries.get(tag);
    return entry ? entry.count * entry.type[0] : 0;
  }

  async bytes(tag: number, length = this.byteLength(tag)): Promise<Uint8Array | undefined> {
    const values = this.entries.get(tag)?.values;
    if (typeof values !== 'number') return values?.subarray(0, length);
    return this.file.reaches(values, length) ? this.file.read(values, length) : undefined;
  }

  /** The first `limit` values, or as many as there are. */
  async numbers(tag: number, limit: number): Promise<Float64Array> {
    const { type: [size, read] = BYTE, count = 0 } = this.entries.get(tag) ?? {};
    const view = viewOf((await this.bytes(tag, Math.min(count, limit) * size)) ?? new Uint8Array(0));
    return new Float64Array(view.byteLength / size).map((_, index) =>
      read(view, index * size, this.littleEndian),
    );
  }

  async integer(tag: number, fallback: number): Promise<number> {
    const [value] = await this.numbers(tag, 1);
    return Number.isInteger(value) ? value : fallback;
  }

  /** The directory that a tag points to. */
  async subdirectory(tag: number): Promise<Directory | undefined> {
    return this.directoryAt(await this.integer(tag, 0));
  }

  async directoryAt(offset: number): Promise<Directory | undefined> {
    const table =
      Number.isInteger(offset) && offset > 0 ? await readTable(this.file, this.flavour, offset) : undefined;
    return table && new Directory(this.file, this.flavour, table.entries, true);
  }
}

/** Classic TIFF or BigTIFF, in one byte order. */
interface Flavour {
  readonly big: boolean;
  readonly little: boolean;
}

/** The entries of the directory at `offset`, and the offset of the next. Nothing if it has been passed over. */
async function readTable(
  file: TiffFile,
  { big, little }: Flavour,
  offset: number,
): Promise<{ entries: Map<number, Entry>; next: number } | undefined> {
  const [wordBytes, readWord] = big ? LONG8 : LONG;
  const [countBytes, readCount] = big ? LONG8 : SHORT;
  const entryBytes = 4 + 2 * wordBytes;
  if (!file.reaches(offset, countBytes + MAX_ENTRIES * entryBytes)) return undefined;
  const count = readCount(viewOf(await file.read(offset, countBytes)), 0, little);
  if (count === 0 || count > MAX_ENTRIES) throw corrupt(`A directory of the TIFF claims ${count} entries.`);
  const table = await file.read(offset + countBytes, count * entryBytes + wordBytes);
  const view = viewOf(table);
  const entries = new Map<number, Entry>();
  for (let at = 0; at < count * entryBytes; at += entryBytes) {
    const typeNumber = view.getUint16(at + 2, little);
    const type = FIELD_TYPES[typeNumber];
    const length = readWord(view, at + 4, little);
    if (!type || length === 0) continue;
    const field = at + 4 + wordBytes;
    const inline = length * type[0] <= wordBytes;
    const values = inline ? table.subarray(field, field + wordBytes) : readWord(view, field, little);
    entries.set(view.getUint16(at, little), { type, typeNumber, count: length, values });
  }
  return { entries, next: readWord(view, count * entryBytes, little) };
}

/** Follows the chain of pages. There is at least one. */
export async function* readDirectories(file: TiffFile): AsyncGenerator<Directory, void> {
  const start = await file.read(0, 8);
  const little = matchesAt(start, 'II');
  const flavour = { little, big: viewOf(start).getUint16(2, little) === BIG_TIFF };
  const [wordBytes, readWord] = flavour.big ? LONG8 : LONG;
  const visited = new Set<number>();
  let offset = readWord(viewOf(await file.read(wordBytes, wordBytes)), 0, little);
  if (offset < 8) throw corrupt('The TIFF has no image directory.');
  while (offset !== 0) {
    visited.add(offset);
    const table = await readTable(file, flavour, offset);
    if (!table)
      throw unsupported(
        'The pages of this TIFF are stored out of order, so they cannot be counted in one pass.',
      );
    offset = visited.has(table.next) ? 0 : table.next;
    yield new Directory(file, flavour, table.entries, offset === 0);
  }
}
