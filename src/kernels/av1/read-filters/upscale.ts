// Super-resolution (section 7.16), and the margins that it and loop restoration read.
import { sumsOfFour } from '../read/sums';
import { clipped, splat } from '../samples';
import { UPSCALING_FILTERS } from '../tables/upscaling';

const POSITION_BITS = 14;
const PHASE_SHIFT = 8;

/** Repeats the first and the last sample of each row eight times beyond it. */
export function av1ExtendRows(first: usize, stride: usize, width: usize, rows: i32): void {
  for (; rows > 0; rows--, first += stride) {
    v128.store(first - 16, v128.load16_splat(first));
    v128.store(first + 2 * width, v128.load16_splat(first + 2 * width - 2));
  }
}

// @inline
function products(row: usize, position: i32): v128 {
  const taps = UPSCALING_FILTERS + 16 * <usize>((position >> PHASE_SHIFT) & 63);
  return i32x4.dot_i16x8_s(v128.load(row + 2 * <usize>((position >> POSITION_BITS) - 4)), v128.load(taps));
}

/** Stretches extended rows of `width` samples to `toWidth`, and makes the columns from `left` to `right` of that. */
export function av1Upscale(
  from: usize,
  to: usize,
  stride: usize,
  rows: i32,
  width: i32,
  toWidth: i32,
  left: i32,
  right: i32,
  bitDepth: i32,
): void {
  const step = ((width << POSITION_BITS) + toWidth / 2) / toWidth;
  const error = toWidth * step - (width << POSITION_BITS);
  const centring = (toWidth / 2 - ((toWidth - width) << (POSITION_BITS - 1))) / toWidth;
  const start = (centring + (1 << (PHASE_SHIFT - 1)) - error / 2) & ((1 << POSITION_BITS) - 1);
  const peak = splat((1 << bitDepth) - 1);
  for (; rows > 0; rows--, from += stride, to += stride) {
    for (let x = left, at = start + left * step; x < min(right, toWidth); x += 4, at += 4 * step) {
      const sums = sumsOfFour(
        products(from, at),
        products(from, at + step),
        products(from, at + 2 * step),
        products(from, at + 3 * step),
      );
      const values = i32x4.shr_s(i32x4.add(sums, i32x4.splat(64)), 7);
      v128.store64_lane(to + 2 * <usize>x, clipped(i16x8.narrow_i32x4_s(values, values), peak), 0);
    }
  }
}
