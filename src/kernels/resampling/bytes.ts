// Resampling of 8-bit rows in fixed point: vertically first, and with no clamping between the passes.
//
// A *pair* holds two source rows as 16-bit samples with 7 fraction bits, interleaved (upper, lower, upper,
// ...) so that one dot product applies two taps. Channels are separated, `span` samples apart, and alpha is
// premultiplied. A *line* holds one row as 16-bit samples with 6 fraction bits, which leaves room for
// overshoot. Weights have 14 fraction bits. `span` is a multiple of 32.
import {
  ZERO,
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

const PAIR_BITS = 7;
const LINE_BITS = 6;
const WEIGHT_BITS = 14;
const LINE_HALF: i16 = 32;

/** Picks one channel of four pixels into the low bytes of 32-bit lanes. */
// @inline
function channelMask(channels: i32, channel: i32): v128 {
  const zeros = i32x4.splat(<i32>ZERO * 0x01010100);
  return v128.or(zeros, i32x4(channel, channels + channel, 2 * channels + channel, 3 * channels + channel));
}

/** One channel of four pixels of two rows, as the 16-bit lanes of a pair, not yet scaled. */
// @inline
function pick(upper: v128, lower: v128, mask: v128): v128 {
  return v128.or(i8x16.swizzle(upper, mask), i32x4.shl(i8x16.swizzle(lower, mask), 16));
}

/** sample * alpha / 255 with 7 fraction bits; exact for an alpha of 255. */
// @inline
function premultiply(sample: v128, alpha: v128): v128 {
  const product = i16x8.mul(sample, alpha);
  return i16x8.avgr_u(product, i16x8.shr_u(product, 8));
}

function loadPlanePair(upper: usize, lower: usize, width: usize, to: usize): void {
  for (let x: usize = 0; x < width; x += 16, to += 64) {
    const a = v128.load(upper + x);
    const b = v128.load(lower + x);
    const low = zipLow8(a, b);
    const high = zipHigh8(a, b);
    v128.store(to, i16x8.shl(i16x8.extend_low_i8x16_u(low), PAIR_BITS));
    v128.store(to, i16x8.shl(i16x8.extend_high_i8x16_u(low), PAIR_BITS), 16);
    v128.store(to, i16x8.shl(i16x8.extend_low_i8x16_u(high), PAIR_BITS), 32);
    v128.store(to, i16x8.shl(i16x8.extend_high_i8x16_u(high), PAIR_BITS), 48);
  }
}

export function loadBytePair(
  upper: usize,
  lower: usize,
  width: usize,
  channels: i32,
  alpha: bool,
  to: usize,
  span: usize,
): void {
  if (channels == 1) return loadPlanePair(upper, lower, width, to);
  const alphaMask = channelMask(channels, channels - 1);
  const step = <usize>channels * 4;
  for (let channel = 0; channel < channels; channel++, to += span * 4) {
    const mask = channelMask(channels, channel);
    const end = to + width * 4;
    if (alpha && channel < channels - 1) {
      for (let at = to, x: usize = 0; at < end; at += 16, x += step) {
        const a = v128.load(upper + x);
        const b = v128.load(lower + x);
        v128.store(at, premultiply(pick(a, b, mask), pick(a, b, alphaMask)));
      }
    } else {
      for (let at = to, x: usize = 0; at < end; at += 16, x += step) {
        v128.store(at, i16x8.shl(pick(v128.load(upper + x), v128.load(lower + x), mask), PAIR_BITS));
      }
    }
  }
}

// @inline
function addDot(sum: v128, samples: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(samples, weights));
}

// @inline
function toLine(a: v128, b: v128): v128 {
  const shift = PAIR_BITS + WEIGHT_BITS - LINE_BITS;
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
}

/**
 * The vertical pass: weighs `count` pairs of a ring, from the one at `first`. It starts from the 32-bit
 * sums at `carry` if that is not 0, and writes a line if `finish`, else such sums.
 */
export function sumBytePairs(
  ring: usize,
  ringBytes: usize,
  pairBytes: usize,
  first: usize,
  count: usize,
  weights: usize,
  samples: usize,
  carry: usize,
  to: usize,
  finish: bool,
): void {
  const half = i32x4.splat(1 << (PAIR_BITS + WEIGHT_BITS - LINE_BITS - 1));
  const weightsEnd = weights + count * 4;
  for (let x: usize = 0; x < samples * 4; x += 128) {
    let s0 = half, s1 = half, s2 = half, s3 = half, s4 = half, s5 = half, s6 = half, s7 = half; // prettier-ignore
    if (carry) {
      s0 = v128.load(carry + x);
      s1 = v128.load(carry + x, 16);
      s2 = v128.load(carry + x, 32);
      s3 = v128.load(carry + x, 48);
      s4 = v128.load(carry + x, 64);
      s5 = v128.load(carry + x, 80);
      s6 = v128.load(carry + x, 96);
      s7 = v128.load(carry + x, 112);
    }
    for (let at = first + x, weight = weights; weight < weightsEnd; weight += 4) {
      const both = v128.load32_splat(weight);
      s0 = addDot(s0, v128.load(at), both);
      s1 = addDot(s1, v128.load(at, 16), both);
      s2 = addDot(s2, v128.load(at, 32), both);
      s3 = addDot(s3, v128.load(at, 48), both);
      s4 = addDot(s4, v128.load(at, 64), both);
      s5 = addDot(s5, v128.load(at, 80), both);
      s6 = addDot(s6, v128.load(at, 96), both);
      s7 = addDot(s7, v128.load(at, 112), both);
      at += pairBytes;
      at = select(at - ringBytes, at, at >= ring + ringBytes);
    }
    if (finish) {
      const line = to + (x >> 1);
      v128.store(line, toLine(s0, s1));
      v128.store(line, toLine(s2, s3), 16);
      v128.store(line, toLine(s4, s5), 32);
      v128.store(line, toLine(s6, s7), 48);
    } else {
      v128.store(to + x, s0);
      v128.store(to + x, s1, 16);
      v128.store(to + x, s2, 32);
      v128.store(to + x, s3, 48);
      v128.store(to + x, s4, 64);
      v128.store(to + x, s5, 80);
      v128.store(to + x, s6, 96);
      v128.store(to + x, s7, 112);
    }
  }
}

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
