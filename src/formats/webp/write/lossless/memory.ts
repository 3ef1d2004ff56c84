// The sizes of what lossless encoding holds. Plans need them before the encoder itself is loaded.
import type { Size } from '../../../../image/picture.js';
import { stripBytes } from '../../../../image/strip.js';

/** A picture is coded in bands of about this many pixels, each with its own groups of codes. */
const BAND_PIXELS = 1 << 19;
/** How far back a copy can reach. */
export const WINDOW_PIXELS = 1 << 20;
/** The side of the largest tile. Bands are made of slabs of so many rows. */
export const SLAB_BITS = 5;
export const SLAB_ROWS = 1 << SLAB_BITS;
export const SMALLEST_TILE_BITS = 2;

/** The tables whose size does not depend on the picture's area. */
const TABLE_BYTES = 3 << 20;

export const tilesIn = (length: number, tileBits: number): number => Math.ceil(length / 2 ** tileBits);

/** The most pixels in a band of any picture up to `size`. A palette is coded as a band too. */
export const bandPixels = ({ width, height }: Size): number =>
  Math.max(Math.min(width * height, BAND_PIXELS), 256);

/** The most tiles that any picture up to `size` is given. Their image is coded as a single band. */
export const mostTiles = ({ width, height }: Size): number =>
  Math.min(tilesIn(width, SMALLEST_TILE_BITS) * tilesIn(height, SMALLEST_TILE_BITS), BAND_PIXELS);

/** The most pixels that copies can reach in any picture up to `size`. */
export const windowPixels = ({ width, height }: Size): number =>
  Math.max(Math.min(width * height, WINDOW_PIXELS), 256);

/** Makes the bands of a picture about equal. */
export function bandRows({ width, height }: Size): number {
  if (width * height <= BAND_PIXELS) return height;
  const bands = Math.ceil(height / (Math.floor(BAND_PIXELS / width / SLAB_ROWS) * SLAB_ROWS));
  return Math.ceil(height / bands / SLAB_ROWS) * SLAB_ROWS;
}

/** What a `LosslessEncoder` allocates. It reserves memory for its output as that grows. */
export function encoderMemory(size: Size): number {
  return (
    20 * bandPixels(size) + 8 * windowPixels(size) + 17 * mostTiles(size) + 176 * size.width + TABLE_BYTES
  );
}

/** For `encodeLossless`. It holds the picture, as the choice of a palette depends on every pixel. */
export const losslessMemory = (size: Size): number =>
  encoderMemory(size) + stripBytes({ ...size, channels: 4, depth: 8, layout: 'bytes' }, size.height);

/** For an `AlphaWriter`. */
export const alphaMemory = (size: Size): number => encoderMemory(size) + size.width * size.height;
