// The predictors of lossless WebP, for four pixels side by side. Alpha is a pixel's high byte; the order of the
// other three does not matter. A decoder, which has one left neighbour at a time, uses the first lane.

export const PREDICTORS: u32 = 14;
export const OPAQUE_BLACK: u32 = 0xff000000;

/** Rounds down, where the instruction rounds up. */
// @inline
export function average(a: v128, b: v128): v128 {
  return v128.not(i8x16.avgr_u(v128.not(a), v128.not(b)));
}

/** For each pixel, the sum of its channels' differences. */
// @inline
function manhattan(a: v128, b: v128): v128 {
  const apart = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(apart));
}

/** The specification's `Select`: whichever of `left` and `top` is closer to `left + top - topLeft`. */
// @inline
export function selectCloser(left: v128, top: v128, topLeft: v128): v128 {
  return v128.bitselect(left, top, i32x4.lt_s(manhattan(top, topLeft), manhattan(left, topLeft)));
}

/** `left + top - topLeft`, clamped. */
// @inline
export function clampAddSubtractFull(left: v128, top: v128, topLeft: v128): v128 {
  return i8x16.sub_sat_u(i8x16.add_sat_u(left, i8x16.sub_sat_u(top, topLeft)), i8x16.sub_sat_u(topLeft, top));
}

/** `mean + (mean - topLeft) / 2`, divided towards zero and clamped. */
// @inline
export function clampAddSubtractHalf(mean: v128, topLeft: v128): v128 {
  const rise = i8x16.shr_u(i8x16.sub_sat_u(mean, topLeft), 1);
  const fall = i8x16.shr_u(i8x16.sub_sat_u(topLeft, mean), 1);
  return i8x16.sub_sat_u(i8x16.add_sat_u(mean, rise), fall);
}

/** With a constant `mode`, only its own branch is compiled. */
// @inline
export function predict(mode: u32, left: v128, top: v128, topLeft: v128, topRight: v128): v128 {
  if (mode == 1) return left;
  if (mode == 2) return top;
  if (mode == 3) return topRight;
  if (mode == 4) return topLeft;
  if (mode == 5) return average(average(left, topRight), top);
  if (mode == 6) return average(left, topLeft);
  if (mode == 7) return average(left, top);
  if (mode == 8) return average(topLeft, top);
  if (mode == 9) return average(top, topRight);
  if (mode == 10) return average(average(left, topLeft), average(top, topRight));
  if (mode == 11) return selectCloser(left, top, topLeft);
  if (mode == 12) return clampAddSubtractFull(left, top, topLeft);
  if (mode == 13) return clampAddSubtractHalf(average(left, top), topLeft);
  return i32x4.splat(OPAQUE_BLACK);
}
