import { latin1, matchesAt } from '../image/byte-reader.js';
import type { TextMetadata } from '../image/header.js';
import { isOrientation, type Orientation } from '../image/orientation.js';
import type { Size } from '../image/picture.js';
import { decodeText } from './comments.js';
import { densityOfUnit, INCH, type Density } from './density.js';
import { hasSecondDirectory, mainFields, NO_EXIF, numberIn, parseExif, writeExif } from './exif-block.js';
import { longsField, rationalField, shortsField, Type, type Field } from './fields.js';

const Tag = {
  imageWidth: 0x0100,
  imageLength: 0x0101,
  orientation: 0x0112,
  xResolution: 0x011a,
  yResolution: 0x011b,
  resolutionUnit: 0x0128,
  artist: 0x013b,
  copyright: 0x8298,
  width: 0xa002,
  height: 0xa003,
} as const;

/** Strips, subdirectories, a JPEG's place, XMP, Photoshop's resources and DNG's private data: all can lead to pixels. */
const TAGS_OF_PREVIEWS = [273, 279, 330, 513, 514, 700, 34377, 50740];

/** The start of a JPEG, or its first quantisation table, since one maker overwrites the start. */
const JPEG_BYTES = /\xff\xd8\xff[\xc4\xdb\xe0-\xef]|\xff\xdb\0[\x43\x84\xc5]\0/;

/** Some containers keep JPEG's prefix before the TIFF header. */
export function withoutExifPrefix(exif: Uint8Array): Uint8Array {
  return matchesAt(exif, 'Exif\0\0') ? exif.subarray(6) : exif;
}

export function exifOrientation(exif: Uint8Array): Orientation {
  const value = numberIn(mainFields(exif, [Tag.orientation]), Tag.orientation);
  return isOrientation(value) ? value : 1;
}

export function exifDensity(exif: Uint8Array): Density | undefined {
  const tags = [Tag.xResolution, Tag.yResolution, Tag.resolutionUnit];
  const fields = mainFields(exif, tags);
  const [x, y, unit] = tags.map((tag) => numberIn(fields, tag));
  return densityOfUnit(x, y, unit || INCH);
}

export const densityFields = ({ x, y }: Density): Field[] => [
  rationalField(Tag.xResolution, x),
  rationalField(Tag.yResolution, y),
  shortsField(Tag.resolutionUnit, [INCH]),
];

const sizeField = (tag: number, value: number): Field =>
  (value <= 0xffff ? shortsField : longsField)(tag, [value]);

const showsPicture = ({ tag, data }: Field): boolean =>
  TAGS_OF_PREVIEWS.includes(tag) || JPEG_BYTES.test(latin1(data));

/** Whether the block has a thumbnail, or a field that `exifForResult` leaves out. */
export function exifHasPreview(block: Uint8Array): boolean {
  const { main, photo } = parseExif(block);
  return hasSecondDirectory(block) || [...main, ...photo].some(showsPicture);
}

/** Replaces the fields that are there, and drops any that shows the picture. */
function revised(fields: readonly Field[], changes: readonly Field[] = []): Field[] {
  return fields
    .filter((field) => !showsPicture(field))
    .map((field) => changes.find(({ tag }) => tag === field.tag) ?? field);
}

/**
 * A new block that describes the result. No thumbnail comes along, nor a maker note with one in it, since it
 * would show what a crop or a blur has removed.
 */
export function exifForResult(
  original: Uint8Array,
  { width, height }: Size,
  orientation: Orientation,
): Uint8Array | undefined {
  const exif = parseExif(original);
  const turned = shortsField(Tag.orientation, [orientation]);
  return writeExif({
    ...exif,
    main: revised(exif.main, [turned, sizeField(Tag.imageWidth, width), sizeField(Tag.imageLength, height)]),
    photo: revised(exif.photo, [sizeField(Tag.width, width), sizeField(Tag.height, height)]),
  });
}

/** The block, or a new one, stating this density. */
export function exifWithDensity(original: Uint8Array | undefined, density: Density): Uint8Array | undefined {
  const exif = original ? parseExif(original) : NO_EXIF;
  const stated = densityFields(density);
  const others = exif.main.filter((field) => stated.every(({ tag }) => tag !== field.tag));
  return writeExif({ ...exif, main: [...others, ...stated] });
}

const creditFields = (exif: Uint8Array): Field[] =>
  mainFields(exif, [Tag.artist, Tag.copyright]).filter(
    ({ type, data }) => (type === Type.Ascii || type === Type.Utf8) && data.some((byte) => byte > 0x20),
  );

/** A new block with nothing but the artist and the copyright, if there are any. */
export const exifCredits = (exif: Uint8Array): Uint8Array | undefined =>
  writeExif({ ...NO_EXIF, main: creditFields(exif) });

/** The artist and the copyright. A NUL parts a photographer's copyright from an editor's. */
export function exifText(exif: Uint8Array): TextMetadata {
  return Object.fromEntries(
    creditFields(exif).map(({ tag, data }) => [
      tag === Tag.artist ? 'author' : 'copyright',
      decodeText(data).replaceAll(/\0+/g, '\n').trim(),
    ]),
  );
}
