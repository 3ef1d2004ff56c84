// What follows the vertical pass of bytes.ts, which says what a line is.
import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from '../simd/lanes';
import { rgbMask, storeRgb, storeRgba } from '../simd/pixels';
import { addDot, LINE_BITS, WEIGHT_BITS } from './bytes';

const LINE_HALF: i16 = 32;

/**
 * The horizontal pass over one channel of a line. `starts` holds each output's first source sample. The
 * weights are in the order of use: for every four outputs, for every eight taps, the four outputs' vectors.
 */
export function filterByteLine(
  line: usize,
  starts: usize,
  weights: usize,
  taps: usize,
  width: usize,
  to: usize,
): void {
  const half = i32x4.splat(1 << (WEIGHT_BITS - 1));
  for (const end = to + width * 2; to < end; to += 8, starts += 16) {
    const a = line + <usize>load<u32>(starts) * 2;
    const b = line + <usize>load<u32>(starts, 4) * 2;
    const c = line + <usize>load<u32>(starts, 8) * 2;
    const d = line + <usize>load<u32>(starts, 12) * 2;
    let sumA = i32x4.dot_i16x8_s(v128.load(a), v128.load(weights));
    let sumB = i32x4.dot_i16x8_s(v128.load(b), v128.load(weights, 16));
    let sumC = i32x4.dot_i16x8_s(v128.load(c), v128.load(weights, 32));
    let sumD = i32x4.dot_i16x8_s(v128.load(d), v128.load(weights, 48));
    weights += 64;
    for (let tap: usize = 16; tap < taps * 2; tap += 16, weights += 64) {
      sumA = addDot(sumA, v128.load(a + tap), v128.load(weights));
      sumB = addDot(sumB, v128.load(b + tap), v128.load(weights, 16));
      sumC = addDot(sumC, v128.load(c + tap), v128.load(weights, 32));
      sumD = addDot(sumD, v128.load(d + tap), v128.load(weights, 48));
    }
    const ab = i32x4.add(zipLow32(sumA, sumB), zipHigh32(sumA, sumB));
    const cd = i32x4.add(zipLow32(sumC, sumD), zipHigh32(sumC, sumD));
    const sums = i32x4.shr_s(i32x4.add(i32x4.add(zipLow64(ab, cd), zipHigh64(ab, cd)), half), WEIGHT_BITS);
    v128.store64_lane(to, i16x8.narrow_i32x4_s(sums, sums), 0);
  }
}

/**
 * The horizontal pass of chroma upsampling: the triangle filter at twice the width, which is 3/4 of the
 * nearer sample and 1/4 of the other. The line has no overshoot, and room for a sample on either side.
 */
export function doubleByteLine(line: usize, width: usize, to: usize): void {
  store<i16>(line - 2, load<i16>(line));
  store<i16>(line + width * 2, load<i16>(line + width * 2 - 2));
  for (const end = line + width * 2; line < end; line += 16, to += 32) {
    const middle = v128.load(line);
    const left = i16x8.avgr_u(middle, i16x8.avgr_u(middle, v128.load(line - 2)));
    const right = i16x8.avgr_u(middle, i16x8.avgr_u(middle, v128.load(line, 2)));
    v128.store(to, zipLow16(left, right));
    v128.store(to, zipHigh16(left, right), 16);
  }
}

/** Sixteen samples of a line as bytes. */
// @inline
function rounded(line: usize, half: v128): v128 {
  const low = i16x8.shr_s(i16x8.add_sat_s(v128.load(line), half), LINE_BITS);
  const high = i16x8.shr_s(i16x8.add_sat_s(v128.load(line, 16), half), LINE_BITS);
  return i8x16.narrow_i16x8_u(low, high);
}

/** Four colour samples, divided by their alpha. */
// @inline
function divide(colour: v128, alpha: v128, full: v128, magic: v128): v128 {
  const ratio = f32x4.div(f32x4.convert_i32x4_s(colour), f32x4.convert_i32x4_s(alpha));
  // Adding 1.5 * 2^23 leaves the rounded integer in the low bits, sooner than a conversion does.
  return i32x4.sub(f32x4.add(f32x4.mul(ratio, full), magic), magic);
}

/** Eight premultiplied samples as plain 16-bit levels; 0 where the alpha rounds to 0. */
// @inline
function unpremultiplied(colour: v128, alpha: v128, half: v128, full: v128, magic: v128): v128 {
  const low = divide(i32x4.extend_low_i16x8_s(colour), i32x4.extend_low_i16x8_s(alpha), full, magic);
  const high = divide(i32x4.extend_high_i16x8_s(colour), i32x4.extend_high_i16x8_s(alpha), full, magic);
  return v128.and(i16x8.narrow_i32x4_s(low, high), i16x8.ge_s(alpha, half));
}

// @inline
function straight(colour: usize, alpha: usize, half: v128, full: v128, magic: v128): v128 {
  return i8x16.narrow_i16x8_u(
    unpremultiplied(v128.load(colour), v128.load(alpha), half, full, magic),
    unpremultiplied(v128.load(colour, 16), v128.load(alpha, 16), half, full, magic),
  );
}

/** Turns a line back into interleaved bytes with straight alpha. */
export function storeByteLine(
  line: usize,
  span: usize,
  width: usize,
  channels: i32,
  alpha: bool,
  to: usize,
): void {
  const half = i16x8.splat(LINE_HALF);
  const full = f32x4.splat(255);
  const magic = f32x4.splat(12582912);
  const mask = rgbMask();
  const next = span * 2;
  for (const end = line + width * 2; line < end; line += 32, to += <usize>channels * 16) {
    const last = line + <usize>(channels - 1) * next;
    const final = rounded(last, half);
    if (channels == 1) {
      v128.store(to, final);
    } else if (channels == 2) {
      const grey = straight(line, last, half, full, magic);
      v128.store(to, zipLow8(grey, final));
      v128.store(to, zipHigh8(grey, final), 16);
    } else if (channels == 3) {
      storeRgb(to, rounded(line, half), rounded(line + next, half), final, mask);
    } else if (alpha) {
      const red = straight(line, last, half, full, magic);
      const green = straight(line + next, last, half, full, magic);
      storeRgba(to, red, green, straight(line + 2 * next, last, half, full, magic), final);
    } else {
      storeRgba(to, rounded(line, half), rounded(line + next, half), rounded(line + 2 * next, half), final);
    }
  }
}
