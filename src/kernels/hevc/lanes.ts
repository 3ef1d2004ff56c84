import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../simd/lanes';

// @inline
export function clamp(value: i32, low: i32, high: i32): i32 {
  return min(max(value, low), high);
}

// @inline
export function clampLanes(values: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(values, low), high);
}

// @inline
export function clipSamples(values: v128, highest: v128): v128 {
  return clampLanes(values, i16x8.splat(0), highest);
}

/** Stores the lower half of `rows` at `to`, and the upper half a row below. */
// @inline
export function storeHalves(to: usize, stride: i32, rows: v128): void {
  v128.store64_lane(to, rows, 0);
  v128.store64_lane(to + stride, rows, 1);
}

// @inline
export function loadHalves(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** Writes four rows, from the zipped pairs of rows that hold them as columns. */
// @inline
function storeColumns(to: usize, stride: i32, a: v128, b: v128, c: v128, d: v128): void {
  const upperFirst = zipLow32(a, b);
  const lowerFirst = zipLow32(c, d);
  const upperLast = zipHigh32(a, b);
  const lowerLast = zipHigh32(c, d);
  v128.store(to, zipLow64(upperFirst, lowerFirst));
  v128.store(to + stride, zipHigh64(upperFirst, lowerFirst));
  v128.store(to + 2 * stride, zipLow64(upperLast, lowerLast));
  v128.store(to + 3 * stride, zipHigh64(upperLast, lowerLast));
}

/** Copies 8x8 samples, with rows for columns. */
// @inline
export function transpose(from: usize, fromStride: i32, to: usize, toStride: i32): void {
  const r0 = v128.load(from);
  const r1 = v128.load(from + fromStride);
  const r2 = v128.load(from + 2 * fromStride);
  const r3 = v128.load(from + 3 * fromStride);
  const r4 = v128.load(from + 4 * fromStride);
  const r5 = v128.load(from + 5 * fromStride);
  const r6 = v128.load(from + 6 * fromStride);
  const r7 = v128.load(from + 7 * fromStride);
  storeColumns(to, toStride, zipLow16(r0, r1), zipLow16(r2, r3), zipLow16(r4, r5), zipLow16(r6, r7));
  to += 4 * toStride;
  storeColumns(to, toStride, zipHigh16(r0, r1), zipHigh16(r2, r3), zipHigh16(r4, r5), zipHigh16(r6, r7));
}
