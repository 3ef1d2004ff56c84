// The direction of 8x8 samples, for CDEF (section 7.15.2): that along whose lines the samples' sums vary most.
import { zipHigh16, zipHigh64, zipLow16, zipLow64 } from '../../simd/lanes';
import { frame } from '../read/frame';
import { sumsOfFour } from '../read/sums';
import { splat } from '../samples';

/** 840 over the number of samples on each line: for the diagonals, and for the directions between them and the axes. */
// prettier-ignore
const WEIGHTS = memory.data<i32>([
  840, 420, 280, 210, 168, 140, 120, 105,
  420, 210, 140, 105, 105, 105, 105, 105,
], 16);
const STRAIGHT_WEIGHT = 105;
/** These put the lines after the eighth beside the earlier ones of the same length. */
const MIRRORS = memory.data<u8>(
  [
    12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1, 128, 128, 4, 5, 2, 3, 0, 1, 128, 128, 128, 128, 128, 128,
    128, 128, 128, 128,
  ],
  16,
);
const COSTS = memory.data(32, 16);

// Sums along slanting lines have 16 lanes. Before each row is added, they move up by one.

// @inline
function raised(low: v128, row: v128): v128 {
  return i16x8.add(v128.shuffle<i16>(splat(0), low, 7, 8, 9, 10, 11, 12, 13, 14), row);
}

// @inline
function carried(low: v128, high: v128): v128 {
  return v128.shuffle<i16>(low, high, 7, 8, 9, 10, 11, 12, 13, 14);
}

// @inline
function costOf(low: v128, high: v128, kind: usize): v128 {
  const mirrored = i8x16.swizzle(high, v128.load(MIRRORS + 16 * kind));
  const early = zipLow16(low, mirrored);
  const late = zipHigh16(low, mirrored);
  const cost = i32x4.mul(i32x4.dot_i16x8_s(early, early), v128.load(WEIGHTS + 32 * kind));
  return i32x4.add(cost, i32x4.mul(i32x4.dot_i16x8_s(late, late), v128.load(WEIGHTS + 32 * kind, 16)));
}

// prettier-ignore
// @inline
function diagonalCost(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128, g: v128, h: v128): v128 {
  let high = carried(a, splat(0)), low = raised(a, b);
  high = carried(low, high); low = raised(low, c);
  high = carried(low, high); low = raised(low, d);
  high = carried(low, high); low = raised(low, e);
  high = carried(low, high); low = raised(low, f);
  high = carried(low, high); low = raised(low, g);
  return costOf(raised(low, h), carried(low, high), 0);
}

// prettier-ignore
// @inline
function slantCost(a: v128, b: v128, c: v128, d: v128): v128 {
  let high = carried(a, splat(0)), low = raised(a, b);
  high = carried(low, high); low = raised(low, c);
  return costOf(raised(low, d), carried(low, high), 1);
}

// @inline
function straightCost(a: v128, b: v128, c: v128, d: v128): v128 {
  const sums = i16x8.add(i16x8.add(a, b), i16x8.add(c, d));
  return i32x4.mul(i32x4.dot_i16x8_s(sums, sums), i32x4.splat(STRAIGHT_WEIGHT));
}

// @inline
function centred(at: usize, shift: i32): v128 {
  return i16x8.sub(i16x8.shr_u(v128.load(at), shift), splat(128));
}

/** The sums of each two neighbours in two rows. */
// @inline
function pairSums(upper: v128, lower: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.extadd_pairwise_i16x8_s(upper), i32x4.extadd_pairwise_i16x8_s(lower));
}

/** Gives the direction in the low three bits, and above them by how much it beats the one across it. */
// prettier-ignore
export function directionOf(at: usize, stride: usize): i32 {
  const shift = frame.bitDepth - 8;
  const row0 = centred(at, shift), row1 = centred(at + stride, shift);
  const row2 = centred(at + 2 * stride, shift), row3 = centred(at + 3 * stride, shift);
  const row4 = centred(at + 4 * stride, shift), row5 = centred(at + 5 * stride, shift);
  const row6 = centred(at + 6 * stride, shift), row7 = centred(at + 7 * stride, shift);
  const rising = diagonalCost(row7, row6, row5, row4, row3, row2, row1, row0);
  const falling = diagonalCost(row0, row1, row2, row3, row4, row5, row6, row7);

  // Each two rows together, and each two columns.
  let a = i16x8.add(row0, row1), b = i16x8.add(row2, row3), c = i16x8.add(row4, row5), d = i16x8.add(row6, row7);
  v128.store(COSTS, sumsOfFour(falling, slantCost(a, b, c, d), straightCost(a, b, c, d), slantCost(d, c, b, a)), 16);
  a = pairSums(row0, row1); b = pairSums(row2, row3); c = pairSums(row4, row5); d = pairSums(row6, row7);
  const topLeft = zipLow16(zipLow16(a, b), zipHigh16(a, b)), topRight = zipHigh16(zipLow16(a, b), zipHigh16(a, b));
  const bottomLeft = zipLow16(zipLow16(c, d), zipHigh16(c, d)), bottomRight = zipHigh16(zipLow16(c, d), zipHigh16(c, d));
  a = zipLow64(topLeft, bottomLeft); b = zipHigh64(topLeft, bottomLeft);
  c = zipLow64(topRight, bottomRight); d = zipHigh64(topRight, bottomRight);
  v128.store(COSTS, sumsOfFour(rising, slantCost(d, c, b, a), straightCost(a, b, c, d), slantCost(a, b, c, d)));

  const early = v128.load(COSTS), late = v128.load(COSTS, 16);
  let best = i32x4.max_s(early, late);
  best = i32x4.max_s(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  best = i32x4.max_s(best, v128.shuffle<i32>(best, best, 1, 0, 3, 2));
  const direction = ctz(i32x4.bitmask(i32x4.eq(early, best)) | (i32x4.bitmask(i32x4.eq(late, best)) << 4));
  return direction | (((i32x4.extract_lane(best, 0) - load<i32>(COSTS + 4 * <usize>(direction ^ 4))) >> 10) << 3);
}
