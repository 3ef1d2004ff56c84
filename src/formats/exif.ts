import { matchesAt, viewOf } from '../image/byte-reader.js';
import { isOrientation, type Orientation } from '../image/orientation.js';

const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;
const LONG = 4;

/** An entry of an EXIF block's first directory. */
export interface ExifEntry {
  readonly type: number;
  readonly count: number;
  /** Where the four bytes are that hold the value, or its offset if it is longer. */
  readonly valueAt: number;
  readonly littleEndian: boolean;
}

/** Some containers keep JPEG's prefix before the TIFF header. */
export function withoutExifPrefix(exif: Uint8Array): Uint8Array {
  return matchesAt(exif, 'Exif\0\0') ? exif.subarray(6) : exif;
}

/** Looks a tag up in the first directory. A damaged block has no tags. */
export function findExifEntry(exif: Uint8Array, tag: number): ExifEntry | undefined {
  const littleEndian = matchesAt(exif, 'II');
  if (exif.length < 8 || !(littleEndian || matchesAt(exif, 'MM'))) return undefined;
  const view = viewOf(exif);
  const directory = view.getUint32(4, littleEndian);
  if (directory + 2 > exif.length) return undefined;
  const end = Math.min(directory + 2 + view.getUint16(directory, littleEndian) * ENTRY_BYTES, exif.length);
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    if (view.getUint16(at, littleEndian) !== tag) continue;
    return {
      type: view.getUint16(at + 2, littleEndian),
      count: view.getUint32(at + 4, littleEndian),
      valueAt: at + 8,
      littleEndian,
    };
  }
  return undefined;
}

export function exifOrientation(exif: Uint8Array): Orientation {
  const entry = findExifEntry(exif, ORIENTATION_TAG);
  if (!entry) return 1;
  const view = viewOf(exif);
  const value =
    entry.type === LONG
      ? view.getUint32(entry.valueAt, entry.littleEndian)
      : view.getUint16(entry.valueAt, entry.littleEndian);
  return isOrientation(value) ? value : 1;
}
