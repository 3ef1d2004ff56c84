// One pixel as one vector of floats on the scale 0..1, whether its samples are `u8` or `f32`. With fewer
// than four channels the spare lanes hold what follows the pixel, and a store overwrites what follows it.

/** Adding this to a float leaves the nearest whole number in its low bits. */
export const ROUNDER: f32 = 8388608;

// @inline
export function loadPixel<T>(from: usize): v128 {
  if (isFloat<T>()) return v128.load(from);
  const levels = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(from)));
  return f32x4.mul(f32x4.convert_i32x4_s(levels), f32x4.splat(1.0 / 255));
}

// @inline
export function storePixel<T>(to: usize, pixel: v128): void {
  if (isFloat<T>()) {
    v128.store(to, pixel);
  } else {
    const rounder = f32x4.splat(ROUNDER);
    const levels = i32x4.sub(f32x4.add(f32x4.mul(pixel, f32x4.splat(255)), rounder), rounder);
    const shorts = i16x8.narrow_i32x4_s(levels, levels);
    v128.store32_lane(to, i8x16.narrow_i16x8_u(shorts, shorts), 0);
  }
}

// @inline
export function clampUnit(value: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.splat(0)), f32x4.splat(1));
}

/** All ones in the lanes that hold alpha, for a vector that starts at a pixel. */
// @inline
export function alphaLanes(channels: usize): v128 {
  return i32x4(0, channels == 2 ? -1 : 0, 0, channels % 2 == 0 ? -1 : 0);
}

/** A swizzle that spreads each pixel's alpha over the pixel, for 2 or 4 channels. */
// @inline
export function alphaSpread(channels: usize): v128 {
  const second = 0x07060504;
  const fourth = 0x0f0e0d0c;
  const low = channels == 2 ? second : fourth;
  return i32x4(low, low, fourth, fourth);
}

/** Divides by alpha, or gives 0 where that would only magnify rounding errors. */
// @inline
export function divideByAlpha(value: v128, alpha: v128): v128 {
  return v128.and(f32x4.div(value, alpha), f32x4.gt(alpha, f32x4.splat(1e-6)));
}
