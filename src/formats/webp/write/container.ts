import { cannotApply } from '../../../image/errors.js';
import type { Metadata } from '../../../image/header.js';
import type { Size } from '../../../image/picture.js';
import { Flag, write24, type Chunk } from '../riff.js';

/** A still or an animation as chunks, with the flags of VP8X that they call for. */
export interface CodedImage {
  readonly chunks: readonly Chunk[];
  readonly flags: number;
}

const MAX_RIFF_LENGTH = 2 ** 32 - 10;

function chunkHeader(type: string, length: number): Uint8Array {
  const header = Buffer.from(type.padEnd(8));
  header.writeUInt32LE(length, 4);
  return header;
}

/** Frames on a transparent background. `loop` is at most 65,535. */
export function codedAnimation(frames: readonly Chunk[], loop: number, flags: number): CodedImage {
  const opening = { type: 'ANIM', data: Uint8Array.of(0, 0, 0, 0, loop & 255, loop >> 8) };
  return { chunks: [opening, ...frames], flags: flags | Flag.animation };
}

function withMetadata(
  { chunks, flags }: CodedImage,
  { width, height }: Size,
  metadata: Metadata,
): readonly Chunk[] {
  const { profile, exif, xmp } = metadata;
  if (chunks.length === 1 && !profile && !exif && !xmp) return chunks;
  const allFlags = flags | (profile ? Flag.profile : 0) | (exif ? Flag.exif : 0) | (xmp ? Flag.xmp : 0);
  const optional = (type: string, data?: Uint8Array): Chunk[] => (data ? [{ type, data }] : []);
  return [
    { type: 'VP8X', data: Uint8Array.of(allFlags, 0, 0, 0, ...write24(width - 1), ...write24(height - 1)) },
    ...optional('ICCP', profile),
    // Metadata may come anywhere. Text and recipes are in XMP, and here they are found with the header.
    ...optional('XMP ', xmp),
    ...chunks,
    ...optional('EXIF', exif),
  ];
}

/** A whole file, in the simple format if that can hold it. */
export function webpFile(image: CodedImage, size: Size, metadata: Metadata): Uint8Array {
  const pieces = withMetadata(image, size, metadata).flatMap(({ type, data }) => [
    chunkHeader(type, data.length),
    data,
    new Uint8Array(data.length % 2),
  ]);
  const length = pieces.reduce((sum, piece) => sum + piece.length, 'WEBP'.length);
  if (length > MAX_RIFF_LENGTH)
    throw cannotApply('A WebP holds at most 4 GiB. Make it smaller or use fewer frames.');
  return Buffer.concat([chunkHeader('RIFF', length), Buffer.from('WEBP'), ...pieces]);
}
