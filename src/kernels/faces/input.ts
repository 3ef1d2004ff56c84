import { red } from '../simd/colour-lanes';
import { alphaSpread, clampUnit, loadPixel } from '../simd/float-pixel';

/** Red, green and blue, laid over middle grey. */
// @inline
function loadColour<T>(from: usize, channels: usize, spread: v128): v128 {
  const pixel = isFloat<T>() ? clampUnit(loadPixel<T>(from)) : loadPixel<T>(from);
  const colour = channels < 3 ? red(pixel) : pixel;
  if (channels % 2 == 1) return colour;
  const half = f32x4.splat(0.5);
  return f32x4.add(half, f32x4.mul(f32x4.sub(colour, half), red(i8x16.swizzle(pixel, spread))));
}

// @inline
function sampleRow<T>(
  from: usize,
  width: i32,
  channels: usize,
  start: f64,
  step: f64,
  reads: i32,
  weight: f32,
  count: usize,
  to: usize,
): void {
  const pixelBytes = <i32>(channels * sizeof<T>());
  const spread = alphaSpread(channels);
  for (const end = to + count * 16; to < end; to += 16) {
    let sum = f32x4.splat(0);
    for (let read = 0; read < reads; read++, start += step) {
      const whole = <i32>start;
      const left = loadColour<T>(from + min(whole, width - 1) * pixelBytes, channels, spread);
      const right = loadColour<T>(from + min(whole + 1, width - 1) * pixelBytes, channels, spread);
      const share = f32x4.splat(start > 0 ? <f32>(start - whole) : 0);
      sum = f32x4.add(sum, f32x4.add(left, f32x4.mul(f32x4.sub(right, left), share)));
    }
    v128.store(to, f32x4.add(v128.load(to), f32x4.mul(sum, f32x4.splat(weight))));
  }
}

/**
 * Adds a row of a picture to `count` pixels of the detector's input, which have four floats each. Each gets
 * `weight` times the sum of `reads` interpolated samples, which lie `step` apart from `start` (above -1) on.
 */
export function netSampleRow(
  from: usize,
  width: i32,
  channels: usize,
  float: bool,
  start: f64,
  step: f64,
  reads: i32,
  weight: f32,
  count: usize,
  to: usize,
): void {
  if (float) sampleRow<f32>(from, width, channels, start, step, reads, weight, count, to);
  else sampleRow<u8>(from, width, channels, start, step, reads, weight, count, to);
}
