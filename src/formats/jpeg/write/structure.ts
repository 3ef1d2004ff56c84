import { cannotApply } from '../../../image/errors.js';
import type { Metadata } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { commentsFor, textEntries } from '../../../metadata/comments.js';
import { exifCredits } from '../../../metadata/exif.js';
import { Resource, resourceOf } from '../../../metadata/photoshop.js';
import { xmpCredits } from '../../../metadata/xmp.js';
import { asExtended } from '../extended-xmp.js';
import { Marker, Signature } from '../markers.js';

const MAX_PAYLOAD_BYTES = 65_533;
const PROFILE_PART_BYTES = MAX_PAYLOAD_BYTES - Signature.profile.length - 2;
const MAX_PROFILE_PARTS = 255;
/** As the XMP Specification has it, which is two bytes less than would fit. */
const MAX_XMP_BYTES = 65_502;

export const word = (value: number): number[] => [value >> 8, value & 0xff];

export const marker = (code: number): Uint8Array => Uint8Array.of(0xff, code);

/** Joins the parts into a buffer that shares its memory with no other. */
export function join(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** The parts of a segment, for joining with others. A typed array for each small one would cost more than its bytes. */
export function segmentParts(code: number, ...parts: ArrayLike<number>[]): ArrayLike<number>[] {
  let length = 2;
  for (const part of parts) length += part.length;
  return [[0xff, code, length >> 8, length & 0xff], ...parts];
}

export const segment = (code: number, ...parts: ArrayLike<number>[]): Uint8Array =>
  join(segmentParts(code, ...parts));

function jfifSegment({ density }: Metadata): Uint8Array {
  const sides = [density?.x, density?.y].map((dpi = 1) =>
    word(Math.min(Math.max(Math.round(dpi), 1), 0xffff)),
  );
  const [version, unit, noThumbnail] = [[1, 1], [Number(density !== undefined)], [0, 0]];
  return segment(Marker.APP0, Buffer.from(Signature.jfif), version, unit, ...sides, noThumbnail);
}

/** Of a block that is too large for its one segment, only the credits are written. */
function blockSegments(
  signature: string,
  block: Uint8Array | undefined,
  creditsOf: (block: Uint8Array) => Uint8Array | undefined,
  job: Job,
): Uint8Array[] {
  const fits = (bytes: Uint8Array): boolean => signature.length + bytes.length <= MAX_PAYLOAD_BYTES;
  const written = block && (fits(block) ? block : creditsOf(block));
  if (written !== block) job.warn('metadata-dropped');
  return written && fits(written) ? [segment(Marker.APP1, Buffer.from(signature), written)] : [];
}

function xmpSegments({ xmp }: Metadata, job: Job): Uint8Array[] {
  const room = {
    standard: MAX_XMP_BYTES,
    part: MAX_PAYLOAD_BYTES - Signature.extendedXmp.length,
  };
  const extended = xmp && xmp.length > room.standard ? asExtended(xmp, room) : undefined;
  return [
    ...blockSegments(Signature.xmp, extended?.standard ?? xmp, xmpCredits, job),
    ...(extended?.parts ?? []).map((part) => segment(Marker.APP1, Buffer.from(Signature.extendedXmp), part)),
  ];
}

function iptcSegments({ iptc }: Metadata): Uint8Array[] {
  if (!iptc) return [];
  const resource = resourceOf(Resource.iptc, iptc);
  const room = MAX_PAYLOAD_BYTES - Signature.photoshop.length;
  return Array.from({ length: Math.ceil(resource.length / room) }, (_, index) =>
    segment(
      Marker.APP13,
      Buffer.from(Signature.photoshop),
      resource.subarray(index * room, (index + 1) * room),
    ),
  );
}

function profileSegments(profile: Uint8Array = new Uint8Array()): Uint8Array[] {
  const parts = Math.ceil(profile.length / PROFILE_PART_BYTES);
  if (parts > MAX_PROFILE_PARTS) {
    throw cannotApply(`A JPEG cannot hold a colour profile of ${profile.length} bytes. Use metadata=strip.`);
  }
  return Array.from({ length: parts }, (_, index) => {
    const part = profile.subarray(index * PROFILE_PART_BYTES, (index + 1) * PROFILE_PART_BYTES);
    return segment(Marker.APP2, Buffer.from(Signature.profile), [index + 1, parts], part);
  });
}

/** A text too long for one segment goes on in further comments for the same field. */
function commentSegments({ text }: Metadata): Uint8Array[] {
  // A code point has at most 4 bytes, and the keyword needs room too.
  const pieces = /[^]{1,16000}/gu;
  return textEntries(text)
    .flatMap(([field, value]) => {
      const [whole] = commentsFor({ [field]: value });
      if (whole.length <= MAX_PAYLOAD_BYTES) return [whole];
      return [...value.matchAll(pieces)].flatMap(([piece]) => commentsFor({ [field]: piece }));
    })
    .map((comment) => segment(Marker.COM, comment));
}

/** The start of the file and everything that describes the picture. */
export function metadataSegments(metadata: Metadata, job: Job): Uint8Array[] {
  return [
    marker(Marker.SOI),
    jfifSegment(metadata),
    ...blockSegments(Signature.exif, metadata.exif, exifCredits, job),
    ...xmpSegments(metadata, job),
    ...profileSegments(metadata.profile),
    ...iptcSegments(metadata),
    ...commentSegments(metadata),
  ];
}
