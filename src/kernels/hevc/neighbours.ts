// Which neighbours of a block are decoded before it, in its slice and tile (6.4.1). Each is as large as the block.
// Those to the right and below may still lie outside the picture.

export const LEFT = 1;
export const ABOVE = 2;
export const ABOVE_LEFT = 4;
export const ABOVE_RIGHT = 8;
export const BELOW_LEFT = 16;

/** The neighbours of a block's four quarters, a byte for each in the order of coding. */
// @inline
export function neighboursOfQuarters(near: i32): u32 {
  const left = near & LEFT;
  const above = (near & ABOVE) >> 1;
  const first = (near & (LEFT | ABOVE | ABOVE_LEFT)) | (above * ABOVE_RIGHT) | (left * BELOW_LEFT);
  const second = LEFT | (near & (ABOVE | ABOVE_RIGHT)) | (above * ABOVE_LEFT);
  const third = ABOVE | ABOVE_RIGHT | (near & (LEFT | BELOW_LEFT)) | (left * ABOVE_LEFT);
  return first | (second << 8) | (third << 16) | ((LEFT | ABOVE | ABOVE_LEFT) << 24);
}

// @inline
export function byteOf(bytes: u32, index: i32): i32 {
  return (bytes >> (8 * index)) & 0xff;
}

/** In 4:2:2 a block of chroma is two squares, one above the other. */
// @inline
export function neighboursOfUpperHalf(near: i32): i32 {
  return (near & ~BELOW_LEFT) | ((near & LEFT) * BELOW_LEFT);
}

// @inline
export function neighboursOfLowerHalf(near: i32): i32 {
  return ABOVE | (near & (LEFT | BELOW_LEFT)) | ((near & LEFT) * ABOVE_LEFT);
}
