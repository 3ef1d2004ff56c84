// For a pixel as a vector of floats, with red, green and blue in lanes 0 to 2. Results are in every lane.

// @inline
export function red(pixel: v128): v128 {
  return v128.shuffle<f32>(pixel, pixel, 0, 0, 0, 0);
}

// @inline
export function green(pixel: v128): v128 {
  return v128.shuffle<f32>(pixel, pixel, 1, 1, 1, 1);
}

// @inline
export function blue(pixel: v128): v128 {
  return v128.shuffle<f32>(pixel, pixel, 2, 2, 2, 2);
}

// @inline
export function highest(pixel: v128): v128 {
  return f32x4.pmax(f32x4.pmax(red(pixel), green(pixel)), blue(pixel));
}

// @inline
export function lowest(pixel: v128): v128 {
  return f32x4.pmin(f32x4.pmin(red(pixel), green(pixel)), blue(pixel));
}
