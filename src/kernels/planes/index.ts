// Conversions between a JPEG's planes and interleaved bytes, one row at a time, with JFIF's matrices.
import { ZERO } from '../simd/lanes';
import { rgbMask, storeRgb, storeRgba } from '../simd/pixels';

/** Levels carry this many fraction bits on their way to RGB. */
const FRACTION_BITS = 6;
const MATRIX_BITS = 15;

/** A factor for `q15mulr`, halved so that it stays below 1. Chroma has one more fraction bit to match. */
// @inline
function halved(factor: f64): v128 {
  return i16x8.splat(<i16>nearest(factor * 16384));
}

// @inline
function widen(bytes: usize, bits: i32, offset: v128): v128 {
  return i16x8.add(i16x8.shl(v128.load8x8_u(bytes), bits), offset);
}

// @inline
function addScaled(sum: v128, chroma: v128, factor: v128): v128 {
  return i16x8.add(sum, i16x8.q15mulr_sat_s(chroma, factor));
}

// @inline
function toBytes(low: v128, high: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_s(low, FRACTION_BITS), i16x8.shr_s(high, FRACTION_BITS));
}

/**
 * Interleaves three planes, or four if `fourth` is not 0. With `ycbcr` the first three are converted to
 * RGB. Each byte of `invert` is then XORed into its channel.
 */
export function joinPlanes(
  first: usize,
  second: usize,
  third: usize,
  fourth: usize,
  ycbcr: bool,
  invert: i32,
  width: usize,
  to: usize,
): void {
  const half = i16x8.shl(i16x8.splat(1), FRACTION_BITS - 1);
  const centre = i16x8.shl(i16x8.splat(-128), FRACTION_BITS + 1);
  const redFromCr = halved(1.402);
  const greenFromCb = halved(-0.344136);
  const greenFromCr = halved(-0.714136);
  const blueFromCb = halved(1.772);
  const mask = rgbMask();
  for (let x: usize = 0; x < width; x += 16) {
    let red = v128.load(first + x);
    let green = v128.load(second + x);
    let blue = v128.load(third + x);
    if (ycbcr) {
      const y0 = widen(first + x, FRACTION_BITS, half);
      const y1 = widen(first + x + 8, FRACTION_BITS, half);
      const cb0 = widen(second + x, FRACTION_BITS + 1, centre);
      const cb1 = widen(second + x + 8, FRACTION_BITS + 1, centre);
      const cr0 = widen(third + x, FRACTION_BITS + 1, centre);
      const cr1 = widen(third + x + 8, FRACTION_BITS + 1, centre);
      red = toBytes(addScaled(y0, cr0, redFromCr), addScaled(y1, cr1, redFromCr));
      green = toBytes(
        addScaled(addScaled(y0, cb0, greenFromCb), cr0, greenFromCr),
        addScaled(addScaled(y1, cb1, greenFromCb), cr1, greenFromCr),
      );
      blue = toBytes(addScaled(y0, cb0, blueFromCb), addScaled(y1, cb1, blueFromCb));
    }
    if (fourth) storeRgba(to + x * 4, red, green, blue, v128.load(fourth + x));
    else storeRgb(to + x * 3, red, green, blue, mask);
  }
  if (!invert) return;
  // Only four-channel images are ever inverted, so the pattern repeats with the vector.
  const pattern = i32x4.splat(invert);
  for (let at = to; at < to + width * 4; at += 16) v128.store(at, v128.xor(v128.load(at), pattern));
}

// prettier-ignore
const RED_GREEN = memory.data<u8>([0, ZERO, 1, ZERO, 3, ZERO, 4, ZERO, 6, ZERO, 7, ZERO, 9, ZERO, 10, ZERO], 16);
// prettier-ignore
const BLUE_GREEN = memory.data<u8>([2, ZERO, 1, ZERO, 5, ZERO, 4, ZERO, 8, ZERO, 7, ZERO, 11, ZERO, 10, ZERO], 16);

/** The weights of red, green, blue and nothing in Y, Cb and Cr, with MATRIX_BITS fraction bits. */
// prettier-ignore
const YCBCR = memory.data<i16>([9798, 19234, 3736, 0, -5529, -10855, 16384, 0, 16384, -13720, -2664, 0], 16);
/** One half, for rounding; and that plus chroma's 128. */
const OFFSETS = memory.data<i32>([1 << (MATRIX_BITS - 1), 257 << (MATRIX_BITS - 1)], 16);

// @inline
function factors(first: f64, second: f64): v128 {
  const scale = <f64>(1 << MATRIX_BITS);
  return i32x4.splat(((<i32>nearest(first * scale)) & 0xffff) | ((<i32>nearest(second * scale)) << 16));
}

// @inline
function weigh(redGreen: v128, blueGreen: v128, forRed: v128, forBlue: v128, offset: v128): v128 {
  const sum = i32x4.add(i32x4.dot_i16x8_s(redGreen, forRed), i32x4.dot_i16x8_s(blueGreen, forBlue));
  return i32x4.shr_s(i32x4.add(sum, offset), MATRIX_BITS);
}

// @inline
function storeLevels(to: usize, low: v128, high: v128): void {
  const levels = i16x8.narrow_i32x4_s(low, high);
  v128.store64_lane(to, i8x16.narrow_i16x8_u(levels, levels), 0);
}

export function splitToYcbcr(rgb: usize, width: usize, luma: usize, cb: usize, cr: usize): void {
  const redGreen = v128.load(RED_GREEN);
  const blueGreen = v128.load(BLUE_GREEN);
  const yRed = v128.load32_splat(YCBCR);
  const yBlue = v128.load32_splat(YCBCR, 4);
  const cbRed = v128.load32_splat(YCBCR, 8);
  const cbBlue = v128.load32_splat(YCBCR, 12);
  const crRed = v128.load32_splat(YCBCR, 16);
  const crBlue = v128.load32_splat(YCBCR, 20);
  const black = v128.load32_splat(OFFSETS);
  const neutral = v128.load32_splat(OFFSETS, 4);
  for (let x: usize = 0; x < width; x += 8, rgb += 24) {
    const red0 = i8x16.swizzle(v128.load(rgb), redGreen);
    const blue0 = i8x16.swizzle(v128.load(rgb), blueGreen);
    const red1 = i8x16.swizzle(v128.load(rgb, 12), redGreen);
    const blue1 = i8x16.swizzle(v128.load(rgb, 12), blueGreen);
    storeLevels(luma + x, weigh(red0, blue0, yRed, yBlue, black), weigh(red1, blue1, yRed, yBlue, black));
    storeLevels(
      cb + x,
      weigh(red0, blue0, cbRed, cbBlue, neutral),
      weigh(red1, blue1, cbRed, cbBlue, neutral),
    );
    storeLevels(
      cr + x,
      weigh(red0, blue0, crRed, crBlue, neutral),
      weigh(red1, blue1, crRed, crBlue, neutral),
    );
  }
}

/** Grey from an RGB row, with the given weights, each below 1. */
export function rgbToGrey(rgb: usize, width: usize, to: usize, red: f64, green: f64, blue: f64): void {
  const redGreen = v128.load(RED_GREEN);
  const blueGreen = v128.load(BLUE_GREEN);
  const forRed = factors(red, green);
  const forBlue = factors(blue, 0);
  const black = v128.load32_splat(OFFSETS);
  for (const end = to + width; to < end; to += 8, rgb += 24) {
    const a = v128.load(rgb);
    const b = v128.load(rgb, 12);
    storeLevels(
      to,
      weigh(i8x16.swizzle(a, redGreen), i8x16.swizzle(a, blueGreen), forRed, forBlue, black),
      weigh(i8x16.swizzle(b, redGreen), i8x16.swizzle(b, blueGreen), forRed, forBlue, black),
    );
  }
}

/** Averages 2x2 samples of two rows, which may be the same one. Repeats each row's last sample past its end. */
export function halveRows(upper: usize, lower: usize, width: usize, to: usize): void {
  store<u8>(upper + width, load<u8>(upper + width - 1));
  store<u8>(lower + width, load<u8>(lower + width - 1));
  // Rounding halves down and up in turn keeps the mean.
  const bias = i32x4.splat(0x00020001);
  for (let x: usize = 0; x < width; x += 16) {
    const sums = i16x8.add(
      i16x8.extadd_pairwise_i8x16_u(v128.load(upper + x)),
      i16x8.extadd_pairwise_i8x16_u(v128.load(lower + x)),
    );
    const means = i16x8.shr_u(i16x8.add(sums, bias), 2);
    v128.store64_lane(to + (x >> 1), i8x16.narrow_i16x8_u(means, means), 0);
  }
}

/** Stretches video's levels to JFIF's: luma from 16..235, or chroma from 16..240 about 128. */
export function widenRange(from: usize, to: usize, width: usize, chroma: bool): void {
  const origin = i16x8.splat(chroma ? 128 : 16);
  const target = i16x8.splat(chroma ? 128 : 0);
  // What the factor has over 1, for `q15mulr`.
  const excess = i16x8.splat(<i16>nearest((255.0 / (chroma ? 224 : 219) - 1) * 32768));
  for (let x: usize = 0; x < width; x += 16) {
    const low = i16x8.sub(v128.load8x8_u(from + x), origin);
    const high = i16x8.sub(v128.load8x8_u(from + x, 8), origin);
    v128.store(
      to + x,
      i8x16.narrow_i16x8_u(
        addScaled(i16x8.add(low, target), low, excess),
        addScaled(i16x8.add(high, target), high, excess),
      ),
    );
  }
}
