// The arithmetic of the inverse transforms (section 7.13.2.1), exact to the bit, on several lines at once: eight if
// `Lane` is `i16`, which is enough for 8-bit samples, and four if it is `i32`.
import { zipHigh16, zipLow16 } from '../../simd/lanes';

/** The specification's array T, with a vector for each entry. */
export const LINES = memory.data(64 * 16, 16);

const COSINE_BITS = 12;
const HALF = memory.data<i32>([2048, 2048, 2048, 2048], 16);

/** For each angle, in 128ths of a half turn: cos, -sin, sin, cos. */
const ROTATIONS = memory.data(128 * 8, 16);
/** The same in 32 bits, and as fractions for `q15mulr`. */
const WIDE_ROTATIONS = memory.data(128 * 16, 16);
const FRACTIONS = memory.data(128 * 8, 16);
for (let angle: usize = 0; angle < 128; angle++) {
  const cosine = <i32>nearest(Math.cos((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  const sine = <i32>nearest(Math.sin((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  const wide = i32x4(cosine, -sine, sine, cosine);
  const narrow = i16x8.narrow_i32x4_s(wide, wide);
  v128.store(WIDE_ROTATIONS + 16 * angle, wide);
  v128.store64_lane(ROTATIONS + 8 * angle, narrow, 0);
  v128.store64_lane(FRACTIONS + 8 * angle, i16x8.shl(narrow, 15 - COSINE_BITS), 0);
}

/** The least and the greatest value of a 32-bit lane. */
const LIMITS = memory.data(32, 16);

/** Sets how many bits the sums in 32-bit lanes are clamped to. */
// @inline
export function clampTo(bits: i32): void {
  v128.store(LIMITS, i32x4.splat(-1 << (bits - 1)));
  v128.store(LIMITS, i32x4.splat((1 << (bits - 1)) - 1), 16);
}

// @inline
export function clamped(values: v128): v128 {
  return i32x4.min_s(i32x4.max_s(values, v128.load(LIMITS)), v128.load(LIMITS, 16));
}

// @inline
export function get(index: i32): v128 {
  return v128.load(LINES + 16 * <usize>index);
}

// @inline
export function set(index: i32, value: v128): void {
  v128.store(LINES + 16 * <usize>index, value);
}

// @inline
export function rounded(sums: v128): v128 {
  return i32x4.shr_s(i32x4.add(sums, v128.load(HALF)), COSINE_BITS);
}

// @inline
export function sum<Lane>(a: v128, b: v128): v128 {
  return sizeof<Lane>() == 4 ? clamped(i32x4.add(a, b)) : i16x8.add_sat_s(a, b);
}

// @inline
export function difference<Lane>(a: v128, b: v128): v128 {
  return sizeof<Lane>() == 4 ? clamped(i32x4.sub(a, b)) : i16x8.sub_sat_s(a, b);
}

/** The results of a rotation: a cos - b sin, and a sin + b cos. */
export const FIRST: usize = 0;
export const SECOND: usize = 1;

// @inline
function factorAt(angle: i32, index: usize): v128 {
  return v128.load32_splat(WIDE_ROTATIONS + 16 * <usize>angle + 4 * index);
}

// @inline
export function rotated<Lane>(a: v128, b: v128, angle: i32, result: usize): v128 {
  if (sizeof<Lane>() == 4)
    return rounded(
      i32x4.add(i32x4.mul(a, factorAt(angle, 2 * result)), i32x4.mul(b, factorAt(angle, 2 * result + 1))),
    );
  const factors = v128.load32_splat(ROTATIONS + 8 * <usize>angle + 4 * result);
  const half = v128.load(HALF);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipLow16(a, b), factors), half), COSINE_BITS),
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(zipHigh16(a, b), factors), half), COSINE_BITS),
  );
}

/** The same where one of the two is 0. `which` is 0 if `value` is a, and 1 if it is b. */
// @inline
export function rotatedAlone<Lane>(value: v128, which: usize, angle: i32, result: usize): v128 {
  if (sizeof<Lane>() == 4) return rounded(i32x4.mul(value, factorAt(angle, 2 * result + which)));
  return i16x8.q15mulr_sat_s(value, v128.load16_splat(FRACTIONS + 8 * <usize>angle + 4 * result + 2 * which));
}
