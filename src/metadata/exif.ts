import { matchesAt, viewOf } from '../image/byte-reader.js';
import { isOrientation, type Orientation } from '../image/orientation.js';
import type { Size } from '../image/picture.js';

const Tag = {
  orientation: 0x0112,
  artist: 0x013b,
  thumbnailOffset: 0x0201,
  thumbnailLength: 0x0202,
  copyright: 0x8298,
  photoDirectory: 0x8769,
  width: 0xa002,
  height: 0xa003,
} as const;

const Type = { ascii: 2, short: 3, long: 4 } as const;
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;

/** A directory of an EXIF block. Whatever lies outside the block counts as absent. */
class Directory {
  private readonly view: DataView;
  private readonly littleEndian: boolean;
  /** Where the offset of the next directory is. */
  private readonly end: number;

  constructor(
    private readonly exif: Uint8Array,
    private readonly start: number,
  ) {
    this.view = viewOf(exif);
    this.littleEndian = matchesAt(exif, 'II');
    const present = start >= HEADER_BYTES && start + 2 <= exif.length;
    this.end = present ? start + 2 + this.view.getUint16(start, this.littleEndian) * ENTRY_BYTES : 0;
  }

  static first(exif: Uint8Array): Directory {
    const valid = exif.length >= HEADER_BYTES && (matchesAt(exif, 'II') || matchesAt(exif, 'MM'));
    return new Directory(exif, valid ? viewOf(exif).getUint32(4, matchesAt(exif, 'II')) : 0);
  }

  /** The value of a short or long; 0 if there is none. */
  number(tag: number): number {
    const at = this.find(tag);
    if (at === undefined) return 0;
    return this.typeAt(at) === Type.short
      ? this.view.getUint16(at + 8, this.littleEndian)
      : this.longAt(at + 8);
  }

  /** Changes an entry that is there into one short or long. */
  setNumber(tag: number, value: number): void {
    const at = this.find(tag);
    if (at === undefined) return;
    const short = value <= 0xffff;
    this.view.setUint16(at + 2, short ? Type.short : Type.long, this.littleEndian);
    this.view.setUint32(at + 4, 1, this.littleEndian);
    this.view.setUint32(at + 8, short && !this.littleEndian ? value << 16 : value, this.littleEndian);
  }

  text(tag: number): Uint8Array | undefined {
    const at = this.find(tag);
    if (at === undefined || this.typeAt(at) !== Type.ascii) return undefined;
    const length = this.longAt(at + 4);
    const start = length <= 4 ? at + 8 : this.longAt(at + 8);
    return start + length <= this.exif.length ? this.exif.subarray(start, start + length) : undefined;
  }

  /** Unlinks the next directory and gives it. */
  detachNext(): Directory {
    const linked = this.end > 0 && this.end + 4 <= this.exif.length;
    const next = new Directory(this.exif, linked ? this.longAt(this.end) : 0);
    if (linked) this.view.setUint32(this.end, 0);
    return next;
  }

  private find(tag: number): number | undefined {
    for (
      let at = this.start + 2;
      at + ENTRY_BYTES <= Math.min(this.end, this.exif.length);
      at += ENTRY_BYTES
    ) {
      if (this.view.getUint16(at, this.littleEndian) === tag) return at;
    }
    return undefined;
  }

  private typeAt(entry: number): number {
    return this.view.getUint16(entry + 2, this.littleEndian);
  }

  private longAt(offset: number): number {
    return this.view.getUint32(offset, this.littleEndian);
  }
}

/** Some containers keep JPEG's prefix before the TIFF header. */
export function withoutExifPrefix(exif: Uint8Array): Uint8Array {
  return matchesAt(exif, 'Exif\0\0') ? exif.subarray(6) : exif;
}

export function exifOrientation(exif: Uint8Array): Orientation {
  const value = Directory.first(exif).number(Tag.orientation);
  return isOrientation(value) ? value : 1;
}

/** A copy that describes the result. The thumbnail goes, since it would show what a crop or a blur has removed. */
export function exifForResult(original: Uint8Array, size: Size, orientation: Orientation): Uint8Array {
  const exif = Uint8Array.from(original);
  const main = Directory.first(exif);
  const photo = new Directory(exif, main.number(Tag.photoDirectory));
  main.setNumber(Tag.orientation, orientation);
  photo.setNumber(Tag.width, size.width);
  photo.setNumber(Tag.height, size.height);
  const thumbnail = main.detachNext();
  const start = thumbnail.number(Tag.thumbnailOffset);
  const end = start + thumbnail.number(Tag.thumbnailLength);
  if (start < HEADER_BYTES) return exif;
  return end >= exif.length ? exif.subarray(0, start) : exif.fill(0, start, end);
}

/** A new block with nothing but the artist and the copyright, if there are any. */
export function exifCredits(original: Uint8Array): Uint8Array | undefined {
  const main = Directory.first(original);
  const entries = [Tag.artist, Tag.copyright].flatMap((tag) => {
    const text = main.text(tag);
    return text?.some((byte) => byte > 0x20) ? [{ tag, text }] : [];
  });
  if (entries.length === 0) return undefined;
  let free = HEADER_BYTES + 2 + entries.length * ENTRY_BYTES + 4;
  const exif = Buffer.alloc(entries.reduce((sum, { text }) => sum + text.length + 1, free));
  exif.write('MM\0*\0\0\0\x08', 'latin1');
  exif.writeUInt16BE(entries.length, HEADER_BYTES);
  entries.forEach(({ tag, text }, index) => {
    const at = HEADER_BYTES + 2 + index * ENTRY_BYTES;
    exif.writeUInt16BE(tag, at);
    exif.writeUInt16BE(Type.ascii, at + 2);
    exif.writeUInt32BE(text.length, at + 4);
    if (text.length <= 4) return exif.set(text, at + 8);
    exif.writeUInt32BE(free, at + 8);
    exif.set(text, free);
    // Offsets are even.
    free += text.length + (text.length % 2);
  });
  return exif;
}
