import { decodeText } from './comments.js';

/** Tags by name, in the groups `Image`, `Photo`, `GPSInfo`, `Iop` and `Thumbnail`. */
export type ExifFacts = Record<string, Record<string, unknown>>;

/** Longer lists and binary values, such as maker notes, are left out. */
const MAX_VALUES = 64;
const MAX_TEXT_BYTES = 4096;

/** Far more than any camera's block needs, and some tens of milliseconds of work. */
const MAX_STEPS = 2_000_000;

/**
 * Every tag of a crafted block can claim all of its bytes, which would cost exif-reader quadratic time and
 * memory. It checks `length` for each number and calls `slice` for each string, so those two keep count.
 */
function metered(exif: Uint8Array): Buffer {
  const plain = Buffer.from(exif.buffer, exif.byteOffset, exif.length);
  let steps = 0;
  const spend = (amount: number): void => {
    if ((steps += amount) > MAX_STEPS) throw new RangeError('The EXIF block claims too many values.');
  };
  const length = (): number => {
    spend(1);
    return exif.length;
  };
  const slice = (start: number, end: number): Buffer => {
    const part = plain.subarray(start, end);
    spend(part.length);
    return part;
  };
  return Object.defineProperties(plain.subarray(), { length: { get: length }, slice: { value: slice } });
}

const withoutPadding = (text: string): string => text.split('\0', 1)[0].trimEnd();

function jsonValue(value: unknown): unknown {
  // EXIF times are local and name no zone; exif-reader parses them as if they were UTC.
  if (value instanceof Date)
    return value.getUTCFullYear() > 1900 ? value.toISOString().slice(0, 19) : undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'string') return value.length <= MAX_TEXT_BYTES ? withoutPadding(value) : undefined;
  if (Array.isArray(value))
    return value.length <= MAX_VALUES ? value.map((item) => jsonValue(item) ?? null) : undefined;
  if (!(value instanceof Uint8Array) || value.length > MAX_TEXT_BYTES) return undefined;
  // A user comment begins with the name of its character set.
  const text = decodeText(value).replace(/^ASCII\0{3}/, '');
  return /^\P{Cc}+\0*$/u.test(text) ? withoutPadding(text) : jsonValue([...value]);
}

/** What an EXIF block says, fit for JSON. A damaged block says nothing. */
export async function exifFacts(exif: Uint8Array): Promise<ExifFacts | undefined> {
  const { default: readExif } = await import('exif-reader');
  let groups: [string, unknown][];
  try {
    groups = Object.entries(readExif(metered(exif)));
  } catch {
    return undefined;
  }
  const facts: ExifFacts = {};
  for (const [name, tags] of groups) {
    if (typeof tags !== 'object' || tags === null) continue;
    const values = Object.entries(tags).map(([tag, value]): [string, unknown] => [tag, jsonValue(value)]);
    facts[name] = Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }
  return facts;
}
