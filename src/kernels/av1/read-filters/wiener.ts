// The Wiener filter (section 7.17.4): seven symmetric taps along the rows, and then down the columns.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { frame, peakOf } from '../read/frame';
import { TAPS } from '../read/restoration-units';
import { isOn, Off, On } from '../variants';
import { ROW, splat } from '../samples';

const TAP_BITS = 7;
/** The rows' results, for up to 64x70 samples. They are centred on 0, so that the sum of two fits 16 bits. */
const BETWEEN = memory.data(70 * <i32>ROW, 16);

// @inline
function pairOf(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | (second << 16));
}

/** Filters `rows` of samples along the axis in which neighbours are `step` bytes apart. */
// @inline
function filter(
  taps: usize,
  from: usize,
  fromStride: usize,
  step: usize,
  to: usize,
  toStride: usize,
  width: usize,
  rows: i32,
  offset: i32,
  shift: i32,
  least: i32,
  most: i32,
): void {
  const outerSum = <i32>load<i8>(taps) + <i32>load<i8>(taps, 1) + <i32>load<i8>(taps, 2);
  const outerTaps = pairOf(load<i8>(taps), load<i8>(taps, 1));
  const innerTaps = pairOf(load<i8>(taps, 2), (1 << TAP_BITS) - 2 * outerSum);
  const offsets = i32x4.splat(offset + (1 << (shift - 1)));
  const floor = splat(least);
  const ceiling = splat(most);
  for (from -= 3 * step; rows > 0; rows--, from += fromStride, to += toStride) {
    for (let x: usize = 0; x < 2 * width; x += 16) {
      const at = from + x;
      const third = i16x8.add(v128.load(at), v128.load(at + 6 * step));
      const second = i16x8.add(v128.load(at + step), v128.load(at + 5 * step));
      const first = i16x8.add(v128.load(at + 2 * step), v128.load(at + 4 * step));
      const centre = v128.load(at + 3 * step);
      const low = i32x4.add(
        i32x4.dot_i16x8_s(zipLow16(third, second), outerTaps),
        i32x4.dot_i16x8_s(zipLow16(first, centre), innerTaps),
      );
      const high = i32x4.add(
        i32x4.dot_i16x8_s(zipHigh16(third, second), outerTaps),
        i32x4.dot_i16x8_s(zipHigh16(first, centre), innerTaps),
      );
      const values = i16x8.narrow_i32x4_s(
        i32x4.shr_s(i32x4.add(low, offsets), shift),
        i32x4.shr_s(i32x4.add(high, offsets), shift),
      );
      v128.store(to + x, i16x8.min_s(i16x8.max_s(values, floor), ceiling));
    }
  }
}

function filterBoth<Twelve>(
  unit: usize,
  from: usize,
  to: usize,
  stride: usize,
  width: usize,
  rows: i32,
): void {
  const firstShift = isOn<Twelve>() ? 5 : 3;
  const middle = 1 << (frame.bitDepth + TAP_BITS - firstShift - 1);
  filter(
    unit + TAPS + 3,
    from - 3 * stride,
    stride,
    2,
    BETWEEN,
    ROW,
    width,
    rows + 6,
    -middle << firstShift,
    firstShift,
    -2 * middle,
    2 * middle - 1,
  );
  filter(
    unit + TAPS,
    BETWEEN + 3 * ROW,
    ROW,
    ROW,
    to,
    stride,
    width,
    rows,
    middle << TAP_BITS,
    2 * TAP_BITS - firstShift,
    0,
    peakOf(),
  );
}

/** For up to 64x64 samples. */
export function filterWiener(
  unit: usize,
  from: usize,
  to: usize,
  stride: usize,
  width: usize,
  rows: i32,
): void {
  if (frame.bitDepth == 12) filterBoth<On>(unit, from, to, stride, width, rows);
  else filterBoth<Off>(unit, from, to, stride, width, rows);
}
