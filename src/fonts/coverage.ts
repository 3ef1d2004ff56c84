import { viewOf } from '../image/byte-reader.js';

/** Whether a face has a glyph for a code point. */
export type Coverage = (codePoint: number) => boolean;

const [UNICODE, WINDOWS] = [0, 3];
const WINDOWS_UNICODE = [1, 10];
const [SEGMENTS, GROUPS] = [4, 12];

/** The first of `count` ranges whose end is at least `value`, or `count`. */
function search(count: number, endOf: (index: number) => number, value: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (endOf(middle) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function inSegments(view: DataView, start: number, codePoint: number): boolean {
  const arrayBytes = view.getUint16(start + 6);
  const index = search(arrayBytes / 2, (at) => view.getUint16(start + 14 + 2 * at), codePoint);
  if (index >= arrayBytes / 2) return false;
  const [firstAt, deltaAt, offsetAt] = [1, 2, 3].map((array) => start + 16 + array * arrayBytes + 2 * index);
  const step = codePoint - view.getUint16(firstAt);
  if (step < 0) return false;
  const offset = view.getUint16(offsetAt);
  if (offset > 0) return view.getUint16(offsetAt + offset + 2 * step) > 0;
  return ((codePoint + view.getUint16(deltaAt)) & 0xffff) > 0;
}

function inGroups(view: DataView, start: number, codePoint: number): boolean {
  const count = view.getUint32(start + 12);
  const index = search(count, (at) => view.getUint32(start + 20 + 12 * at), codePoint);
  return index < count && view.getUint32(start + 16 + 12 * index) <= codePoint;
}

/** Where the fullest subtable for Unicode starts. */
function unicodeSubtable(view: DataView): number | undefined {
  const starts = Array.from({ length: view.getUint16(2) }, (_, index) => 4 + 8 * index)
    .filter((at) => {
      const platform = view.getUint16(at);
      return (
        platform === UNICODE || (platform === WINDOWS && WINDOWS_UNICODE.includes(view.getUint16(at + 2)))
      );
    })
    .map((at) => view.getUint32(at + 4));
  const ofFormat = (format: number): number | undefined => starts.find((at) => view.getUint16(at) === format);
  return ofFormat(GROUPS) ?? ofFormat(SEGMENTS);
}

/** From a `cmap` table. A damaged one covers nothing. */
export function coverageOf(cmap: Uint8Array): Coverage {
  const view = viewOf(cmap);
  let start: number | undefined;
  let damaged = false;
  return (codePoint) => {
    try {
      start ??= damaged ? undefined : unicodeSubtable(view);
      if (start !== undefined)
        return (view.getUint16(start) === GROUPS ? inGroups : inSegments)(view, start, codePoint);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    damaged = true;
    return false;
  };
}
