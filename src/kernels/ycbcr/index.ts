// From a video codec's planes, at any depth and with any matrix, to interleaved pixels. Each kernel does one
// row, and between them a row is floats that still count levels.
import { clampUnit, divideByAlpha, ROUNDER } from '../simd/float-pixel';
import { ZERO, zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../simd/lanes';

export { blendPlanes } from './blend';

// @inline
function loadLevels(from: usize, words: bool): v128 {
  const shorts = words ? v128.load64_zero(from) : i16x8.extend_low_i8x16_u(v128.load32_zero(from));
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(shorts));
}

/** Floats from bytes, or from 16-bit words, times `scale`. */
export function scaleLevels(from: usize, words: bool, count: usize, scale: f32, to: usize): void {
  const factor = f32x4.splat(scale);
  const step: usize = words ? 8 : 4;
  for (const end = to + 4 * count; to < end; to += 16, from += step)
    v128.store(to, f32x4.mul(loadLevels(from, words), factor));
}

// @inline
function towards(near: v128, far: v128, share: v128): v128 {
  return f32x4.add(near, f32x4.mul(f32x4.sub(far, near), share));
}

/** Floats that lie `share` of the way from one row of levels to another. */
export function blendLevels(near: usize, far: usize, words: bool, count: usize, share: f32, to: usize): void {
  const shares = f32x4.splat(share);
  const step: usize = words ? 8 : 4;
  for (const end = to + 4 * count; to < end; to += 16, near += step, far += step)
    v128.store(to, towards(loadLevels(near, words), loadLevels(far, words), shares));
}

/**
 * Makes two floats of each: one `leftShare` of the way to its left neighbour, and one `rightShare` of the way
 * to its right. It repeats the row's ends in the floats before and after it.
 */
export function doubleLevels(from: usize, count: usize, leftShare: f32, rightShare: f32, to: usize): void {
  const end = from + 4 * count;
  store<f32>(from - 4, load<f32>(from));
  store<f32>(end, load<f32>(end - 4));
  const leftShares = f32x4.splat(leftShare);
  const rightShares = f32x4.splat(rightShare);
  for (; from < end; from += 16, to += 32) {
    const own = v128.load(from);
    const left = towards(own, v128.load(from - 4), leftShares);
    const right = towards(own, v128.load(from, 4), rightShares);
    v128.store(to, zipLow32(left, right));
    v128.store(to, zipHigh32(left, right), 16);
  }
}

/** For 1 to 4 channels: the swizzle that keeps that many bytes of each four. */
// prettier-ignore
const PACKINGS = memory.data<u8>([
  0, 4, 8, 12, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO,
  0, 1, 4, 5, 8, 9, 12, 13, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO,
  0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, ZERO, ZERO, ZERO, ZERO,
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
], 16);

/** `row` is three weights and an offset. */
// @inline
function weigh(row: usize, first: v128, second: v128, third: v128): v128 {
  const front = f32x4.add(
    f32x4.mul(first, v128.load32_splat(row)),
    f32x4.mul(second, v128.load32_splat(row, 4)),
  );
  return f32x4.add(front, f32x4.add(f32x4.mul(third, v128.load32_splat(row, 8)), v128.load32_splat(row, 12)));
}

// @inline
function toByte(value: v128, full: v128, rounder: v128): v128 {
  return i32x4.sub(f32x4.add(f32x4.mul(value, full), rounder), rounder);
}

/**
 * Pixels from four rows of floats, clamped and with straight alpha. `matrix` has a row of four floats for each
 * of red, green and blue, and then alpha's scale and offset. Grey is the red. Rows that are not needed may hold anything.
 */
export function mixLevels(
  luma: usize,
  cb: usize,
  cr: usize,
  opacity: usize,
  width: usize,
  matrix: usize,
  channels: usize,
  premultiplied: bool,
  float: bool,
  to: usize,
): void {
  const packing = v128.load(PACKINGS + (channels - 1) * 16);
  const full = f32x4.splat(255);
  const rounder = f32x4.splat(ROUNDER);
  const step = channels * 4;
  for (let at: usize = 0; at < 4 * width; at += 16) {
    const first = v128.load(luma + at);
    const second = v128.load(cb + at);
    const third = v128.load(cr + at);
    const alpha = clampUnit(
      f32x4.add(
        f32x4.mul(v128.load(opacity + at), v128.load32_splat(matrix, 48)),
        v128.load32_splat(matrix, 52),
      ),
    );
    let red = weigh(matrix, first, second, third);
    let green = weigh(matrix + 16, first, second, third);
    let blue = weigh(matrix + 32, first, second, third);
    if (premultiplied) {
      red = divideByAlpha(red, alpha);
      green = divideByAlpha(green, alpha);
      blue = divideByAlpha(blue, alpha);
    }
    red = clampUnit(red);
    green = channels == 2 ? alpha : clampUnit(green);
    blue = clampUnit(blue);
    if (float) {
      const frontLow = zipLow32(red, green);
      const frontHigh = zipHigh32(red, green);
      const backLow = zipLow32(blue, alpha);
      const backHigh = zipHigh32(blue, alpha);
      v128.store(to, zipLow64(frontLow, backLow));
      v128.store(to + step, zipHigh64(frontLow, backLow));
      v128.store(to + 2 * step, zipLow64(frontHigh, backHigh));
      v128.store(to + 3 * step, zipHigh64(frontHigh, backHigh));
      to += 4 * step;
    } else {
      const front = v128.or(toByte(red, full, rounder), i32x4.shl(toByte(green, full, rounder), 8));
      const back = v128.or(toByte(blue, full, rounder), i32x4.shl(toByte(alpha, full, rounder), 8));
      v128.store(to, i8x16.swizzle(v128.or(front, i32x4.shl(back, 16)), packing));
      to += step;
    }
  }
}
