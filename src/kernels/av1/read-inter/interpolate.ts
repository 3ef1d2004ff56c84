// Prediction from a reference of the frame's own size (section 7.11.3.4), eight columns at a time.
import { zipHigh16, zipHigh32, zipLow16, zipLow32 } from '../../simd/lanes';
import { peakOf } from '../read/frame';
import { countOf, EightTaps, FourTaps, isOn, NoTaps, SixTaps } from '../variants';
import { clipped, splat } from '../samples';
import { SUBSAMPLE_FILTERS } from '../tables/interpolation';
import { BIAS } from './scratch';
import { extraBits, halfOf, loadEight, regionAt, source } from './source';

const SMOOTH = 1;
const SHARP = 2;
const BILINEAR = 3;
/** The taps are halved. */
export const TAP_BITS = 6;

/** The horizontal filter's results: each row interleaved with the next, in two vectors. */
const PAIRS = memory.data(32 * (128 + 8), 16);
/** The horizontal taps, a vector each, or for 16-bit samples a vector for each two. Then the filter's rounding. */
const TAPS = memory.data(9 * 16, 16);
const ROUNDING = TAPS + 8 * 16;
/** V8 would rebuild a constant vector at each use. */
const BIASES = memory.data<i16>([<i16>BIAS, <i16>BIAS, <i16>BIAS, <i16>BIAS], 8);

/** A side of at most 4 samples has filters of four taps. */
// @inline
export function filtersOf(kind: i32, side: i32): usize {
  const set: i32 = side > 4 || kind == BILINEAR ? kind : kind == SMOOTH ? 5 : 4;
  return SUBSAMPLE_FILTERS + 256 * <usize>set;
}

/** How many of the middle taps are not 0. */
// @inline
function tapCountOf(kind: i32, side: i32, phase: i32): i32 {
  return !phase ? 0 : side <= 4 ? 4 : kind == SHARP ? 8 : 6;
}

// @inline
function extraBitsOf<Sample>(): i32 {
  return sizeof<Sample>() == 1 ? 4 : extraBits();
}

// @inline
function spreadTaps<Sample>(taps: usize, count: i32): void {
  for (let at: usize = 0, to = TAPS; at < 2 * <usize>count; at += 2 * sizeof<Sample>(), to += 16)
    v128.store(to, sizeof<Sample>() == 1 ? v128.load16_splat(taps + at) : v128.load32_splat(taps + at));
  v128.store(ROUNDING, sizeof<Sample>() == 1 ? splat(2) : halfOf(TAP_BITS - extraBits()));
}

// prettier-ignore
// @inline
function weighedBytes<Taps>(from: usize): v128 {
  let early = i16x8.add(i16x8.mul(v128.load8x8_u(from), v128.load(TAPS)), v128.load(ROUNDING));
  let late = i16x8.mul(v128.load8x8_u(from, 1), v128.load(TAPS, 16));
  early = i16x8.add(early, i16x8.mul(v128.load8x8_u(from, 2), v128.load(TAPS, 32)));
  late = i16x8.add(late, i16x8.mul(v128.load8x8_u(from, 3), v128.load(TAPS, 48)));
  if (countOf<Taps>() > 4) {
    early = i16x8.add(early, i16x8.mul(v128.load8x8_u(from, 4), v128.load(TAPS, 64)));
    late = i16x8.add(late, i16x8.mul(v128.load8x8_u(from, 5), v128.load(TAPS, 80)));
  }
  if (countOf<Taps>() > 6) {
    early = i16x8.add(early, i16x8.mul(v128.load8x8_u(from, 6), v128.load(TAPS, 96)));
    late = i16x8.add(late, i16x8.mul(v128.load8x8_u(from, 7), v128.load(TAPS, 112)));
  }
  return i16x8.add(early, late);
}

/** For every other sample of eight. */
// @inline
function weighedWords<Taps>(from: usize): v128 {
  let sums = i32x4.add(i32x4.dot_i16x8_s(v128.load(from), v128.load(TAPS)), v128.load(ROUNDING));
  sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from, 4), v128.load(TAPS, 16)));
  if (countOf<Taps>() > 4) sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from, 8), v128.load(TAPS, 32)));
  if (countOf<Taps>() > 6)
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from, 12), v128.load(TAPS, 48)));
  return sums;
}

/** Filters eight samples of a row, with the first tap over `from`. The result has `extra` more bits. */
// @inline
function filteredRow<Sample, Taps>(from: usize, extra: i32): v128 {
  if (!countOf<Taps>()) return i16x8.shl(loadEight<Sample>(from), extra);
  if (sizeof<Sample>() == 1) return i16x8.shr_s(weighedBytes<Taps>(from), TAP_BITS - extra);
  const even = i32x4.shr_s(weighedWords<Taps>(from), TAP_BITS - extra);
  const odd = i32x4.shr_s(weighedWords<Taps>(from + 2), TAP_BITS - extra);
  return i16x8.narrow_i32x4_s(zipLow32(even, odd), zipHigh32(even, odd));
}

// @inline
function unfilteredDown<Sample, Taps, Compound>(from: usize, extra: i32, offset: v128, peak: v128): v128 {
  if (isOn<Compound>()) return i16x8.sub(filteredRow<Sample, Taps>(from, extra), offset);
  if (!countOf<Taps>()) return loadEight<Sample>(from);
  return clipped(i16x8.shr_s(i16x8.add_sat_s(filteredRow<Sample, Taps>(from, extra), offset), extra), peak);
}

/** Without a vertical filter. Heights are even. */
function filterAcross<Sample, Taps, Compound>(
  from: usize,
  width: i32,
  height: i32,
  to: usize,
  stride: usize,
): void {
  const extra = extraBitsOf<Sample>();
  const fromStride = source.regionStride;
  const offset = isOn<Compound>() ? v128.load32_splat(BIASES) : splat(1 << (extraBits() - 1));
  const peak = splat(peakOf());
  do {
    let at = from;
    let out = to;
    do {
      v128.store(out, unfilteredDown<Sample, Taps, Compound>(at, extra, offset, peak));
      v128.store(out + stride, unfilteredDown<Sample, Taps, Compound>(at + fromStride, extra, offset, peak));
      at += 8 * sizeof<Sample>();
    } while ((out += 16) < to + 2 * <usize>width);
    from += 2 * fromStride;
    to += 2 * stride;
  } while ((height -= 2) > 0);
}

function fillPairs<Sample, Taps>(from: usize, rows: i32): void {
  const extra = extraBitsOf<Sample>();
  const stride = source.regionStride;
  const end: usize = 32 * <usize>(rows - 1);
  let upper = filteredRow<Sample, Taps>(from, extra);
  let at: usize = 0;
  do {
    from += stride;
    const lower = filteredRow<Sample, Taps>(from, extra);
    v128.store(at, zipLow16(upper, lower), PAIRS);
    v128.store(at, zipHigh16(upper, lower), PAIRS + 16);
    upper = lower;
  } while ((at += 32) < end);
}

// prettier-ignore
function filterDown<Sample, Taps, Compound>(height: i32, taps: usize, to: usize, stride: usize): void {
  const shift = isOn<Compound>() ? TAP_BITS : TAP_BITS + extraBitsOf<Sample>();
  const offset = isOn<Compound>()
    ? i32x4.sub(halfOf(TAP_BITS), i32x4.shl(v128.load16x4_u(BIASES), TAP_BITS))
    : halfOf(TAP_BITS + extraBits());
  const peak = splat(peakOf());
  const first = v128.load32_splat(taps), second = v128.load32_splat(taps, 4);
  const third = v128.load32_splat(taps, 8), fourth = v128.load32_splat(taps, 12);
  const end: usize = 32 * <usize>height;
  let at: usize = 0;
  do {
    let low = i32x4.add(i32x4.dot_i16x8_s(v128.load(at, PAIRS), first), i32x4.dot_i16x8_s(v128.load(at, PAIRS + 64), second));
    let high = i32x4.add(i32x4.dot_i16x8_s(v128.load(at, PAIRS + 16), first), i32x4.dot_i16x8_s(v128.load(at, PAIRS + 80), second));
    if (countOf<Taps>() > 4) {
      low = i32x4.add(low, i32x4.dot_i16x8_s(v128.load(at, PAIRS + 128), third));
      high = i32x4.add(high, i32x4.dot_i16x8_s(v128.load(at, PAIRS + 144), third));
    }
    if (countOf<Taps>() > 6) {
      low = i32x4.add(low, i32x4.dot_i16x8_s(v128.load(at, PAIRS + 192), fourth));
      high = i32x4.add(high, i32x4.dot_i16x8_s(v128.load(at, PAIRS + 208), fourth));
    }
    const values = i16x8.narrow_i32x4_s(i32x4.shr_s(i32x4.add(low, offset), shift), i32x4.shr_s(i32x4.add(high, offset), shift));
    v128.store(to, isOn<Compound>() ? values : clipped(values, peak));
    to += stride;
  } while ((at += 32) < end);
}

/**
 * Predicts from the source at (x, y), which are in sixteenths. `filters` has the vertical kind, and the horizontal
 * in its second byte.
 */
export function interpolate<Sample, Compound>(
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  filters: i32,
  to: usize,
  stride: usize,
): void {
  const across = tapCountOf(filters >> 8, width, x & 15);
  const down = tapCountOf(filters & 0xff, height, y & 15);
  const rows = height + max(down - 1, 0);
  let from = regionAt<Sample>(
    (x >> 4) - max((across >> 1) - 1, 0),
    (y >> 4) - max((down >> 1) - 1, 0),
    width + max(across - 1, 0),
    rows,
  );
  if (across)
    spreadTaps<Sample>(filtersOf(filters >> 8, width) + <usize>(16 * (x & 15) + 8 - across), across);
  if (!down) {
    if (!across) filterAcross<Sample, NoTaps, Compound>(from, width, height, to, stride);
    else if (across == 4) filterAcross<Sample, FourTaps, Compound>(from, width, height, to, stride);
    else if (across == 6) filterAcross<Sample, SixTaps, Compound>(from, width, height, to, stride);
    else filterAcross<Sample, EightTaps, Compound>(from, width, height, to, stride);
    return;
  }
  const taps = filtersOf(filters & 0xff, height) + <usize>(16 * (y & 15) + 8 - down);
  for (const end = to + 2 * <usize>width; to < end; to += 16, from += 8 * sizeof<Sample>()) {
    if (!across) fillPairs<Sample, NoTaps>(from, rows);
    else if (across == 4) fillPairs<Sample, FourTaps>(from, rows);
    else if (across == 6) fillPairs<Sample, SixTaps>(from, rows);
    else fillPairs<Sample, EightTaps>(from, rows);
    if (down == 4) filterDown<Sample, FourTaps, Compound>(height, taps, to, stride);
    else if (down == 6) filterDown<Sample, SixTaps, Compound>(height, taps, to, stride);
    else filterDown<Sample, EightTaps, Compound>(height, taps, to, stride);
  }
}
