import { viewOf } from '../../../image/byte-reader.js';
import type { Metadata } from '../../../image/header.js';
import { layOutExif, NO_EXIF, parseExif } from '../../../metadata/exif-block.js';
import { densityFields } from '../../../metadata/exif.js';
import { bytesField, Type, type Field } from '../../../metadata/fields.js';
import { DESCRIPTIVE_TAGS, Tag, TEXT_TAGS } from '../tags.js';

const HEADER_BYTES = 8;
const DEFAULT_DENSITY = { x: 72, y: 72 };

/** The start of a little-endian file, which the first page's directory is to follow, and the fields that describe every page. */
export function describingParts({ profile, exif, xmp, iptc, text, density }: Metadata): {
  head: Uint8Array;
  described: Field[];
} {
  const { main, ...others } = exif ? parseExif(exif) : NO_EXIF;
  // EXIF's other directories lie where they would in a block of their own, behind a main one that is not used.
  const { block, pointers } = layOutExif({ ...others, main: [], littleEndian: true });
  const head = pointers.length > 0 ? block : block.slice(0, HEADER_BYTES);
  viewOf(head).setUint32(4, head.length, true);
  const texts = TEXT_TAGS.filter(([field]) => text[field]).map(([field, tag]) =>
    bytesField(tag, Type.Ascii, new TextEncoder().encode(`${text[field]}\0`)),
  );
  const described = [
    ...densityFields(density ?? DEFAULT_DENSITY),
    ...(profile ? [bytesField(Tag.ICCProfile, Type.Undefined, profile)] : []),
    ...(xmp ? [bytesField(Tag.XMP, Type.Byte, xmp)] : []),
    ...(iptc ? [bytesField(Tag.IPTC, Type.Undefined, iptc)] : []),
    ...texts,
    ...main.filter(({ tag }) => DESCRIPTIVE_TAGS.includes(tag) && texts.every((field) => field.tag !== tag)),
    ...pointers,
  ];
  return { head, described };
}
