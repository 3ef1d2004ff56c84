// Prediction from a reference of the frame's own size (section 7.11.3.4), eight columns at a time.
import { zipHigh16, zipHigh32, zipLow16, zipLow32 } from '../../simd/lanes';
import { peakOf } from '../read/frame';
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
function weighedBytes(from: usize, taps: usize, index: usize): v128 {
  return i16x8.mul(v128.load8x8_u(from + index), v128.load16_splat(taps + 2 * index));
}

/** For every other sample of four. */
// @inline
function weighedPairs(from: usize, step: usize, taps: usize, count: i32): v128 {
  let sums = i32x4.dot_i16x8_s(v128.load(from), v128.load32_splat(taps));
  sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from + step), v128.load32_splat(taps, 4)));
  if (count > 4)
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from + 2 * step), v128.load32_splat(taps, 8)));
  if (count > 6)
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(from + 3 * step), v128.load32_splat(taps, 12)));
  return sums;
}

/** Filters eight samples of a row with `count` taps, the first of which is over `from`. The result has `extra` more bits. */
// @inline
function filteredRow<Sample>(from: usize, taps: usize, count: i32, extra: i32): v128 {
  if (!count) return i16x8.shl(loadEight<Sample>(from), extra);
  if (sizeof<Sample>() == 2) {
    const shift = TAP_BITS - extra;
    const even = i32x4.shr_s(i32x4.add(weighedPairs(from, 4, taps, count), halfOf(shift)), shift);
    const odd = i32x4.shr_s(i32x4.add(weighedPairs(from + 2, 4, taps, count), halfOf(shift)), shift);
    return i16x8.narrow_i32x4_s(zipLow32(even, odd), zipHigh32(even, odd));
  }
  let sums = i16x8.add(weighedBytes(from, taps, 0), weighedBytes(from, taps, 1));
  sums = i16x8.add(sums, i16x8.add(weighedBytes(from, taps, 2), weighedBytes(from, taps, 3)));
  if (count > 4) sums = i16x8.add(sums, i16x8.add(weighedBytes(from, taps, 4), weighedBytes(from, taps, 5)));
  if (count > 6) sums = i16x8.add(sums, i16x8.add(weighedBytes(from, taps, 6), weighedBytes(from, taps, 7)));
  return i16x8.shr_s(i16x8.add(sums, splat(2)), 2);
}

// @inline
function extraBitsOf<Sample>(): i32 {
  return sizeof<Sample>() == 1 ? 4 : extraBits();
}

/** Without a vertical filter. */
// @inline
function filterAcross<Sample>(
  from: usize,
  width: i32,
  height: i32,
  taps: usize,
  count: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  const extra = extraBitsOf<Sample>();
  const fromStride = source.regionStride;
  const factor = splat(1 << (15 - extra));
  const peak = splat(peakOf());
  const bias = splat(BIAS);
  for (; height > 0; height--, from += fromStride, to += stride) {
    for (let x: usize = 0; x < <usize>width; x += 8) {
      const at = from + x * sizeof<Sample>();
      if (isCompound) v128.store(to + 2 * x, i16x8.sub(filteredRow<Sample>(at, taps, count, extra), bias));
      else if (!count) v128.store(to + 2 * x, loadEight<Sample>(at));
      else
        v128.store(
          to + 2 * x,
          clipped(i16x8.q15mulr_sat_s(filteredRow<Sample>(at, taps, count, extra), factor), peak),
        );
    }
  }
}

// @inline
function fillPairs<Sample>(from: usize, rows: i32, taps: usize, count: i32): void {
  const extra = extraBitsOf<Sample>();
  const stride = source.regionStride;
  let upper = filteredRow<Sample>(from, taps, count, extra);
  for (let at = PAIRS, end = at + 32 * <usize>(rows - 1); at < end; at += 32) {
    from += stride;
    const lower = filteredRow<Sample>(from, taps, count, extra);
    v128.store(at, zipLow16(upper, lower));
    v128.store(at, zipHigh16(upper, lower), 16);
    upper = lower;
  }
}

// @inline
function filterDown<Sample>(
  height: i32,
  taps: usize,
  count: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  const shift = isCompound ? TAP_BITS : TAP_BITS + extraBitsOf<Sample>();
  const offset = i32x4.splat((1 << (shift - 1)) - (isCompound ? BIAS << TAP_BITS : 0));
  const least = splat(isCompound ? -0x8000 : 0);
  const most = splat(isCompound ? 0x7fff : peakOf());
  for (let at = PAIRS, end = at + 32 * <usize>height; at < end; at += 32, to += stride) {
    const low = i32x4.shr_s(i32x4.add(weighedPairs(at, 64, taps, count), offset), shift);
    const high = i32x4.shr_s(i32x4.add(weighedPairs(at + 16, 64, taps, count), offset), shift);
    v128.store(to, i16x8.min_s(i16x8.max_s(i16x8.narrow_i32x4_s(low, high), least), most));
  }
}

/** Predicts from the source at (x, y), which are in sixteenths. `filters` has the vertical kind, and the horizontal in its second byte. */
export function interpolate<Sample>(
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  filters: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  const across = tapCountOf(filters >> 8, width, x & 15);
  const down = tapCountOf(filters & 0xff, height, y & 15);
  const acrossTaps = filtersOf(filters >> 8, width) + <usize>(16 * (x & 15) + 8 - across);
  const downTaps = filtersOf(filters & 0xff, height) + <usize>(16 * (y & 15) + 8 - down);
  const rows = height + max(down - 1, 0);
  let from = regionAt<Sample>(
    (x >> 4) - max((across >> 1) - 1, 0),
    (y >> 4) - max((down >> 1) - 1, 0),
    width + max(across - 1, 0),
    rows,
  );
  if (!down) {
    if (!across) filterAcross<Sample>(from, width, height, acrossTaps, 0, to, stride, isCompound);
    else if (across == 4) filterAcross<Sample>(from, width, height, acrossTaps, 4, to, stride, isCompound);
    else if (across == 6) filterAcross<Sample>(from, width, height, acrossTaps, 6, to, stride, isCompound);
    else filterAcross<Sample>(from, width, height, acrossTaps, 8, to, stride, isCompound);
    return;
  }
  for (const end = to + 2 * <usize>width; to < end; to += 16, from += 8 * sizeof<Sample>()) {
    if (!across) fillPairs<Sample>(from, rows, acrossTaps, 0);
    else if (across == 4) fillPairs<Sample>(from, rows, acrossTaps, 4);
    else if (across == 6) fillPairs<Sample>(from, rows, acrossTaps, 6);
    else fillPairs<Sample>(from, rows, acrossTaps, 8);
    if (down == 4) filterDown<Sample>(height, downTaps, 4, to, stride, isCompound);
    else if (down == 6) filterDown<Sample>(height, downTaps, 6, to, stride, isCompound);
    else filterDown<Sample>(height, downTaps, 8, to, stride, isCompound);
  }
}
