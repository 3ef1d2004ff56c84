import { matchesAt, viewOf } from '../../../image/byte-reader.js';
import { Marker, Signature } from '../markers.js';

const SECTOR_BYTES = 512;

/** An erased card is all FF, so the search begins with the rarer byte. */
const START_TAIL = Uint8Array.of(Marker.SOI, 0xff);

/** The place of the next FF D8 FF, or -1. */
export function findStart(bytes: Buffer, from: number): number {
  let at = bytes.indexOf(START_TAIL, from + 1);
  while (at >= 0 && bytes[at - 1] !== 0xff) at = bytes.indexOf(START_TAIL, at + 1);
  return at < 0 ? -1 : at - 1;
}

const isApplication = (marker: number): boolean => marker >= Marker.APP0 && marker <= Marker.APP15;

/** Whether the segment at `at` is one that only the start of a JPEG has. */
export function isSignature(bytes: Uint8Array, at: number): boolean {
  const signature = bytes[at + 1] === Marker.APP0 ? Signature.jfif : Signature.exif;
  return isApplication(bytes[at + 1]) && matchesAt(bytes, signature, at + 4);
}

/** Whether an EXIF segment has the entry that places its thumbnail at `at`: tag 0x201, one LONG. */
function namesThumbnail(segment: Buffer, at: number): boolean {
  const tiff = 4 + Signature.exif.length;
  if (at < tiff || !matchesAt(segment, Signature.exif, 4)) return false;
  const little = matchesAt(segment, 'II', tiff);
  const entry = Buffer.alloc(12);
  const view = viewOf(entry);
  view.setUint16(0, 0x201, little);
  view.setUint16(2, 4, little);
  view.setUint32(4, 1, little);
  view.setUint32(8, at - tiff, little);
  return segment.includes(entry);
}

/**
 * The length of a segment that was cut off covers whatever came after it. This gives the place in `segment`
 * where another file begins, as opposed to a thumbnail, or -1. `offset` is the segment's in the disk image.
 */
export function findIntruder(segment: Buffer, offset: number): number {
  for (let at = findStart(segment, 1); at >= 0; at = findStart(segment, at + 1)) {
    const fileLike =
      !isApplication(segment[1]) || isApplication(segment[at + 3]) || (offset + at) % SECTOR_BYTES === 0;
    if (fileLike && !namesThumbnail(segment, at)) return at;
  }
  return -1;
}

export interface Attachment {
  readonly start: number;
  readonly length: number;
}

const MPF_SIGNATURE = 'MPF\0';
const MP_ENTRY_TAG = 0xb002;
const [IFD_ENTRY_BYTES, MP_ENTRY_BYTES] = [12, 16];

/** The further pictures, such as gain maps, that the body of an APP2 segment at `at` lists as part of its file. */
export function attachmentsOf(body: Uint8Array, at: number): Attachment[] {
  if (!matchesAt(body, MPF_SIGNATURE)) return [];
  const tiff = viewOf(body.subarray(MPF_SIGNATURE.length));
  const little = matchesAt(body, 'II', MPF_SIGNATURE.length);
  const short = (place: number): number => (place + 2 <= tiff.byteLength ? tiff.getUint16(place, little) : 0);
  const long = (place: number): number => (place + 4 <= tiff.byteLength ? tiff.getUint32(place, little) : 0);
  const count = Math.min(short(long(4)), tiff.byteLength / IFD_ENTRY_BYTES);
  const entries = Array.from({ length: count }, (_, index) => long(4) + 2 + index * IFD_ENTRY_BYTES);
  const list = entries.find((entry) => short(entry) === MP_ENTRY_TAG);
  if (list === undefined) return [];
  return Array.from({ length: Math.min(long(list + 4), tiff.byteLength) / MP_ENTRY_BYTES }, (_, index) => {
    const entry = long(list + 8) + index * MP_ENTRY_BYTES;
    return { start: at + MPF_SIGNATURE.length + long(entry + 8), length: long(entry + 4) };
  })
    .slice(1)
    .sort((a, b) => a.start - b.start);
}
