// The alphabets of lossless WebP (RFC 9649, section 3), for both directions.

export const LITERALS: u32 = 256;
export const LENGTH_PREFIXES: u32 = 24;
export const DISTANCE_PREFIXES: u32 = 40;
/** The first alphabet has green literals, then lengths, and from here on the entries of the colour cache. */
export const FIRST_CACHED: u32 = LITERALS + LENGTH_PREFIXES;
export const MAX_CACHE_BITS: u32 = 11;
export const MAX_COPY: u32 = 4096;

/** The alphabet in which code lengths are given is DEFLATE's, listed in another order. */
export const CODE_LENGTH_ORDER = memory.data<u8>([
  17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
]);

/** Distance codes from 1 to this name a pixel close by. A greater one is the distance plus this. */
export const NEIGHBOURS: u32 = 120;

/** For each of those codes, columns to the left and rows up. */
export const NEIGHBOUR_OFFSETS = memory.data<i8>([
  0, 1, 1, 0, 1, 1, -1, 1, 0, 2, 2, 0, 1, 2, -1, 2, 2, 1, -2, 1, 2, 2, -2, 2, 0, 3, 3, 0, 1, 3, -1, 3, 3, 1,
  -3, 1, 2, 3, -2, 3, 3, 2, -3, 2, 0, 4, 4, 0, 1, 4, -1, 4, 4, 1, -4, 1, 3, 3, -3, 3, 2, 4, -2, 4, 4, 2, -4,
  2, 0, 5, 3, 4, -3, 4, 4, 3, -4, 3, 5, 0, 1, 5, -1, 5, 5, 1, -5, 1, 2, 5, -2, 5, 5, 2, -5, 2, 4, 4, -4, 4, 3,
  5, -3, 5, 5, 3, -5, 3, 0, 6, 6, 0, 1, 6, -1, 6, 6, 1, -6, 1, 2, 6, -2, 6, 6, 2, -6, 2, 4, 5, -4, 5, 5, 4,
  -5, 4, 3, 6, -3, 6, 6, 3, -6, 3, 0, 7, 7, 0, 1, 7, -1, 7, 5, 5, -5, 5, 7, 1, -7, 1, 4, 6, -4, 6, 6, 4, -6,
  4, 2, 7, -2, 7, 7, 2, -7, 2, 3, 7, -3, 7, 7, 3, -7, 3, 5, 6, -5, 6, 6, 5, -6, 5, 8, 0, 4, 7, -4, 7, 7, 4,
  -7, 4, 8, 1, 8, 2, 6, 6, -6, 6, 8, 3, 5, 7, -5, 7, 7, 5, -7, 5, 8, 4, 6, 7, -6, 7, 7, 6, -7, 6, 8, 5, 7, 7,
  -7, 7, 8, 6, 8, 7,
]);

/** How many pixels back a distance code, from 1, points in an image of `width`. */
// @inline
export function distanceOf(code: u32, width: u32): u32 {
  if (code > NEIGHBOURS) return code - NEIGHBOURS;
  const offset = NEIGHBOUR_OFFSETS + 2 * (code - 1);
  return max(<i32>load<i8>(offset) + <i32>load<i8>(offset, 1) * <i32>width, 1);
}

/** A length or distance code is `prefixBase` of its prefix, plus this many more bits. */
// @inline
export function prefixExtraBits(prefix: u32): u32 {
  return prefix < 4 ? 0 : (prefix - 2) >> 1;
}

// @inline
export function prefixBase(prefix: u32): u32 {
  return (prefix < 4 ? prefix : (2 + (prefix & 1)) << prefixExtraBits(prefix)) + 1;
}

/** A colour's place in the cache is the top bits of this. Blue is in the low byte, then green, red and alpha. */
// @inline
export function cacheHash(argb: u32): u32 {
  return argb * 0x1e35a7bd;
}
