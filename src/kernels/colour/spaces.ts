// The two moves that every conversion between colour spaces is made of: a matrix and a transfer curve.
import { alphaLanes, loadPixel, storePixel } from '../simd/float-pixel';

// @inline
function mixRow<T>(from: usize, width: usize, channels: usize, matrix: usize, to: usize): void {
  const byFirst = v128.load(matrix);
  const bySecond = v128.load(matrix, 16);
  const byThird = v128.load(matrix, 32);
  const offset = v128.load(matrix, 48);
  const fourth = alphaLanes(4);
  const step = channels * sizeof<T>();
  for (const end = from + width * step; from < end; from += step, to += step) {
    const pixel = loadPixel<T>(from);
    const first = f32x4.mul(v128.shuffle<f32>(pixel, pixel, 0, 0, 0, 0), byFirst);
    const second = f32x4.mul(v128.shuffle<f32>(pixel, pixel, 1, 1, 1, 1), bySecond);
    const third = f32x4.mul(v128.shuffle<f32>(pixel, pixel, 2, 2, 2, 2), byThird);
    const mixed = f32x4.add(f32x4.add(first, second), f32x4.add(third, offset));
    storePixel<T>(to, v128.bitselect(pixel, mixed, fourth));
  }
}

/** Mixes three colour channels and keeps alpha. `matrix` is four vectors: a column for each channel, then offsets. */
export function mixColours(
  from: usize,
  width: usize,
  channels: usize,
  float: bool,
  matrix: usize,
  to: usize,
): void {
  if (float) mixRow<f32>(from, width, channels, matrix, to);
  else mixRow<u8>(from, width, channels, matrix, to);
}

const SQRT_HALF_BITS = 0x3f3504f3;
const MANTISSA_BITS = 23;
const MAX_EXPONENT: f32 = 126;

// @inline
function times(value: v128, factor: f32): v128 {
  return f32x4.mul(value, f32x4.splat(factor));
}

// @inline
function plus(value: v128, term: f32): v128 {
  return f32x4.add(value, f32x4.splat(term));
}

/** A positive base to a power, to about 7 digits: the series of atanh for the logarithm, then that of exp. */
// @inline
function power(base: v128, exponent: f32): v128 {
  const octaves = i32x4.shr_s(i32x4.sub(base, i32x4.splat(SQRT_HALF_BITS)), MANTISSA_BITS);
  const nearOne = i32x4.sub(base, i32x4.shl(octaves, MANTISSA_BITS));
  const s = f32x4.div(plus(nearOne, -1), plus(nearOne, 1));
  const s2 = f32x4.mul(s, s);
  const series = plus(f32x4.mul(plus(f32x4.mul(plus(times(s2, 1.0 / 7), 0.2), s2), 1.0 / 3), s2), 1);
  const log2 = f32x4.add(f32x4.convert_i32x4_s(octaves), times(f32x4.mul(s, series), 2 * Mathf.LOG2E));
  const scaled = f32x4.pmin(times(log2, exponent), f32x4.splat(MAX_EXPONENT));
  const whole = f32x4.nearest(scaled);
  const x = times(f32x4.sub(scaled, whole), Mathf.LN2);
  let sum = plus(times(x, 1.0 / 720), 1.0 / 120);
  sum = plus(f32x4.mul(plus(f32x4.mul(sum, x), 1.0 / 24), x), 1.0 / 6);
  sum = plus(f32x4.mul(plus(f32x4.mul(plus(f32x4.mul(sum, x), 0.5), x), 1), x), 1);
  return i32x4.add(sum, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), MANTISSA_BITS));
}

/**
 * Applies a straight line up to a knee and a power above it to every float but alpha. `curve` holds the
 * floats knee, slope, intercept, inner scale, inner offset, exponent, outer scale and outer offset.
 */
export function applyTransfer(from: usize, width: usize, channels: usize, curve: usize, to: usize): void {
  const alpha = alphaLanes(channels);
  const knee = v128.load32_splat(curve);
  const slope = v128.load32_splat(curve, 4);
  const intercept = v128.load32_splat(curve, 8);
  const innerScale = v128.load32_splat(curve, 12);
  const innerOffset = v128.load32_splat(curve, 16);
  const exponent = load<f32>(curve, 20);
  const outerScale = v128.load32_splat(curve, 24);
  const outerOffset = v128.load32_splat(curve, 28);
  for (const end = from + width * channels * 4; from < end; from += 16, to += 16) {
    const value = v128.load(from);
    const line = f32x4.add(f32x4.mul(value, slope), intercept);
    const base = f32x4.add(f32x4.mul(f32x4.pmax(value, knee), innerScale), innerOffset);
    const bent = f32x4.add(f32x4.mul(power(base, exponent), outerScale), outerOffset);
    v128.store(to, v128.bitselect(value, v128.bitselect(bent, line, f32x4.gt(value, knee)), alpha));
  }
}
