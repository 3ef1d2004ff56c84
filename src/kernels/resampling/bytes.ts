// Resampling of 8-bit rows in fixed point: vertically first, and with no clamping between the passes.
//
// A *pair* holds two source rows as 16-bit samples with 7 fraction bits, interleaved (upper, lower, upper,
// ...) so that one dot product applies two taps. Channels are separated, `span` samples apart, and alpha is
// premultiplied. A *line* holds one row as 16-bit samples with 6 fraction bits, which leaves room for
// overshoot. Weights have 14 fraction bits. `span` is a multiple of 32.
//
// Without alpha, a pair is *narrow*: the two rows' bytes as they are, interleaved. Its channels are separated
// after the vertical pass, when there are fewer rows.
import { ZERO, zipHigh32, zipHigh64, zipHigh8, zipLow16, zipLow32, zipLow64, zipLow8 } from '../simd/lanes';

const PAIR_BITS = 7;
export const LINE_BITS = 6;
export const WEIGHT_BITS = 14;
/** In memory, so that it takes up no register. */
const NARROW_HALF = memory.data<i32>([1 << (WEIGHT_BITS - LINE_BITS - 1)]);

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

/** Makes a narrow pair of `count` samples a row. */
export function loadNarrowPair(upper: usize, lower: usize, count: usize, to: usize): void {
  for (let x: usize = 0; x < count; x += 16, to += 32) {
    const a = v128.load(upper + x);
    const b = v128.load(lower + x);
    v128.store(to, zipLow8(a, b));
    v128.store(to, zipHigh8(a, b), 16);
  }
}

/** Makes a pair from pixels whose last channel is alpha. */
export function loadAlphaPair(
  upper: usize,
  lower: usize,
  width: usize,
  channels: i32,
  to: usize,
  span: usize,
): void {
  const alphaMask = channelMask(channels, channels - 1);
  const step = <usize>channels * 4;
  for (let channel = 0; channel < channels; channel++, to += span * 4) {
    const mask = channelMask(channels, channel);
    const end = to + width * 4;
    if (channel < channels - 1) {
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
export function addDot(sum: v128, samples: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(samples, weights));
}

// @inline
function toLine(a: v128, b: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
}

/** The 32-bit sums of four samples to start from. */
// @inline
function startingSums(carry: usize, offset: usize, half: v128): v128 {
  return carry ? v128.load(carry + offset) : half;
}

/** Sixteen sums, as they are or as samples of a line. `x` is their offset as sums. */
// @inline
function storeSums(to: usize, x: usize, a: v128, b: v128, c: v128, d: v128, shift: i32, finish: bool): void {
  if (finish) {
    v128.store(to + (x >> 1), toLine(a, b, shift));
    v128.store(to + (x >> 1), toLine(c, d, shift), 16);
  } else {
    v128.store(to + x, a);
    v128.store(to + x, b, 16);
    v128.store(to + x, c, 32);
    v128.store(to + x, d, 48);
  }
}

/**
 * The vertical pass: weighs `count` pairs of a ring, from the one at `first`. It starts from the 32-bit
 * sums at `carry` if that is not 0, and writes a line if `finish`, else such sums.
 */
export function sumAlphaPairs(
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
  const shift = PAIR_BITS + WEIGHT_BITS - LINE_BITS;
  const half = i32x4.splat(1 << (shift - 1));
  for (let x: usize = 0; x < samples * 4; x += 64) {
    let s0 = startingSums(carry, x, half);
    let s1 = startingSums(carry, x + 16, half);
    let s2 = startingSums(carry, x + 32, half);
    let s3 = startingSums(carry, x + 48, half);
    for (let at = first + x, weight = weights; weight < weights + count * 4; weight += 4) {
      const both = v128.load32_splat(weight);
      s0 = addDot(s0, v128.load(at), both);
      s1 = addDot(s1, v128.load(at, 16), both);
      s2 = addDot(s2, v128.load(at, 32), both);
      s3 = addDot(s3, v128.load(at, 48), both);
      at += pairBytes;
      at = select(at - ringBytes, at, at >= ring + ringBytes);
    }
    storeSums(to, x, s0, s1, s2, s3, shift, finish);
  }
}

/** The same for narrow pairs. V8 does a turn's loads first, so eight sums leave registers for only four. */
export function sumNarrowPairs(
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
  const shift = WEIGHT_BITS - LINE_BITS;
  const zero = i32x4.splat(0);
  for (let x: usize = 0; x < samples * 4; x += 128) {
    const half = v128.load32_splat(NARROW_HALF);
    let s0 = startingSums(carry, x, half);
    let s1 = startingSums(carry, x + 16, half);
    let s2 = startingSums(carry, x + 32, half);
    let s3 = startingSums(carry, x + 48, half);
    let s4 = startingSums(carry, x + 64, half);
    let s5 = startingSums(carry, x + 80, half);
    let s6 = startingSums(carry, x + 96, half);
    let s7 = startingSums(carry, x + 112, half);
    for (let at = first + (x >> 1), weight = weights; weight < weights + count * 4; weight += 4) {
      const both = v128.load32_splat(weight);
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      s0 = addDot(s0, zipLow8(a, zero), both);
      s1 = addDot(s1, zipHigh8(a, zero), both);
      s2 = addDot(s2, zipLow8(b, zero), both);
      s3 = addDot(s3, zipHigh8(b, zero), both);
      s4 = addDot(s4, zipLow8(c, zero), both);
      s5 = addDot(s5, zipHigh8(c, zero), both);
      s6 = addDot(s6, zipLow8(d, zero), both);
      s7 = addDot(s7, zipHigh8(d, zero), both);
      at += pairBytes;
      at = select(at - ringBytes, at, at >= ring + ringBytes);
    }
    storeSums(to, x, s0, s1, s2, s3, shift, finish);
    storeSums(to, x + 64, s4, s5, s6, s7, shift, finish);
  }
}

/** Separates the 2 to 4 channels of a line that was summed from narrow pairs. */
export function separateLine(from: usize, width: usize, channels: usize, to: usize, span: usize): void {
  const pixel = channels * 2;
  const next = span * 2;
  for (const end = to + width * 2; to < end; to += 16, from += 8 * pixel) {
    const p01 = zipLow16(v128.load64_zero(from), v128.load64_zero(from + pixel));
    const p23 = zipLow16(v128.load64_zero(from + 2 * pixel), v128.load64_zero(from + 3 * pixel));
    const p45 = zipLow16(v128.load64_zero(from + 4 * pixel), v128.load64_zero(from + 5 * pixel));
    const p67 = zipLow16(v128.load64_zero(from + 6 * pixel), v128.load64_zero(from + 7 * pixel));
    v128.store(to, zipLow64(zipLow32(p01, p23), zipLow32(p45, p67)));
    v128.store(to + next, zipHigh64(zipLow32(p01, p23), zipLow32(p45, p67)));
    if (channels > 2) v128.store(to + 2 * next, zipLow64(zipHigh32(p01, p23), zipHigh32(p45, p67)));
    if (channels > 3) v128.store(to + 3 * next, zipHigh64(zipHigh32(p01, p23), zipHigh32(p45, p67)));
  }
}
