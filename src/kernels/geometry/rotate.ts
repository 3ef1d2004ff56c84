import { alphaLanes, alphaSpread, divideByAlpha, loadPixel, storePixel } from '../simd/float-pixel';

// @inline
function between(a: v128, b: v128, share: v128): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), share));
}

// @inline
function loadPremultiplied<T>(from: usize, hasAlpha: bool, spread: v128, alpha: v128): v128 {
  const pixel = loadPixel<T>(from);
  return hasAlpha ? v128.bitselect(pixel, f32x4.mul(pixel, i8x16.swizzle(pixel, spread)), alpha) : pixel;
}

// @inline
function sampleRow<T>(
  frame: usize,
  stride: usize,
  channels: usize,
  path: usize,
  width: usize,
  to: usize,
): void {
  const step = channels * sizeof<T>();
  const hasAlpha = channels % 2 == 0;
  const spread = alphaSpread(channels);
  const alpha = alphaLanes(channels);
  const advance = v128.load(path, 16);
  const limit = v128.load(path, 32);
  let position = v128.load(path);
  for (const end = to + width * step; to < end; to += step, position = f64x2.add(position, advance)) {
    const inside = f64x2.pmin(f64x2.pmax(position, f64x2.splat(0)), limit);
    const corner = f64x2.floor(inside);
    const shares = f32x4.demote_f64x2_zero(f64x2.sub(inside, corner));
    const across = v128.shuffle<f32>(shares, shares, 0, 0, 0, 0);
    const whole = i32x4.trunc_sat_f64x2_s_zero(corner);
    const upper =
      frame + <usize>i32x4.extract_lane(whole, 1) * stride + <usize>i32x4.extract_lane(whole, 0) * step;
    const lower = upper + stride;
    const pixel = between(
      between(
        loadPremultiplied<T>(upper, hasAlpha, spread, alpha),
        loadPremultiplied<T>(upper + step, hasAlpha, spread, alpha),
        across,
      ),
      between(
        loadPremultiplied<T>(lower, hasAlpha, spread, alpha),
        loadPremultiplied<T>(lower + step, hasAlpha, spread, alpha),
        across,
      ),
      v128.shuffle<f32>(shares, shares, 1, 1, 1, 1),
    );
    storePixel<T>(
      to,
      hasAlpha ? v128.bitselect(pixel, divideByAlpha(pixel, i8x16.swizzle(pixel, spread)), alpha) : pixel,
    );
  }
}

/**
 * Samples a frame bilinearly along a straight line. `path` holds three (x, y) pairs of doubles: the start,
 * the step, and the largest position. The frame must have one more column and row than that position needs.
 */
export function sampleAlongLine(
  frame: usize,
  stride: usize,
  channels: usize,
  float: bool,
  path: usize,
  width: usize,
  to: usize,
): void {
  if (float) sampleRow<f32>(frame, stride, channels, path, width, to);
  else sampleRow<u8>(frame, stride, channels, path, width, to);
}
