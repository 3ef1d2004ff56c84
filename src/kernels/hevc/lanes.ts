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
