// PNG's filter types. Each predicts a byte from those of the pixel to its left, above, and above left.

export const NONE = 0;
export const SUB = 1;
export const UP = 2;
export const AVERAGE = 3;
export const PAETH = 4;

/** The mean of two vectors of bytes, rounded down. */
// @inline
export function mean(left: v128, above: v128): v128 {
  return v128.not(i8x16.avgr_u(v128.not(left), v128.not(above)));
}

/**
 * Paeth's predictor for 16 bytes. If the corner lies between the other two, the nearer of them is no candidate,
 * and the corner wins unless the farther is at least twice as far. Otherwise the farther one wins.
 */
// @inline
export function paeth(left: v128, above: v128, corner: v128): v128 {
  const low = i8x16.min_u(left, above);
  const high = i8x16.max_u(left, above);
  const down = i8x16.sub_sat_u(corner, low);
  const up = i8x16.sub_sat_u(high, corner);
  const highWins = i8x16.le_u(down, i8x16.sub_sat_u(up, down));
  const lowWins = i8x16.le_u(up, i8x16.sub_sat_u(down, up));
  return v128.bitselect(high, v128.bitselect(low, corner, lowWins), highWins);
}
