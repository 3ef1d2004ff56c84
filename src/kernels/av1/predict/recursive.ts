// Recursive prediction (section 7.11.2.3): each 4x2 samples are filtered from the seven above and to their left.
import { clipped, splat } from '../samples';
import { ABOVE, edgeOf, Edges, LEFT } from './edges';

/** Intra_Filter_Taps: for each mode and each of the seven, its weight in the eight results. */
// prettier-ignore
const TAPS = memory.data<i8>([
  -6, -5, -3, -3, -4, -3, -3, -3, 10, 2, 1, 1, 6, 2, 2, 1, 0, 10, 1, 1, 0, 6, 2, 2, 0, 0, 10, 2, 0, 0, 6, 2,
  0, 0, 0, 10, 0, 0, 0, 6, 12, 9, 7, 5, 2, 2, 2, 3, 0, 0, 0, 0, 12, 9, 7, 5,
  -10, -6, -4, -2, -10, -6, -4, -2, 16, 0, 0, 0, 16, 0, 0, 0, 0, 16, 0, 0, 0, 16, 0, 0, 0, 0, 16, 0, 0, 0, 16, 0,
  0, 0, 0, 16, 0, 0, 0, 16, 10, 6, 4, 2, 0, 0, 0, 0, 0, 0, 0, 0, 10, 6, 4, 2,
  -8, -8, -8, -8, -4, -4, -4, -4, 8, 0, 0, 0, 4, 0, 0, 0, 0, 8, 0, 0, 0, 4, 0, 0, 0, 0, 8, 0, 0, 0, 4, 0,
  0, 0, 0, 8, 0, 0, 0, 4, 16, 16, 16, 16, 0, 0, 0, 0, 0, 0, 0, 0, 16, 16, 16, 16,
  -2, -1, -1, 0, -1, -1, -1, -1, 8, 3, 2, 1, 4, 3, 2, 2, 0, 8, 3, 2, 0, 4, 3, 2, 0, 0, 8, 3, 0, 0, 4, 3,
  0, 0, 0, 8, 0, 0, 0, 4, 10, 6, 4, 2, 3, 4, 4, 3, 0, 0, 0, 0, 10, 6, 4, 3,
  -12, -10, -9, -8, -10, -9, -8, -7, 14, 0, 0, 0, 12, 1, 0, 0, 0, 14, 0, 0, 0, 12, 0, 0, 0, 0, 14, 0, 0, 0, 12, 1,
  0, 0, 0, 14, 0, 0, 0, 12, 14, 12, 11, 10, 0, 0, 1, 1, 0, 0, 0, 0, 14, 12, 11, 9,
], 16);

/** Sums of 12-bit samples overflow, so those of their high and their low bits are made apart. */
const WHOLE = 0;
const HIGH_BITS = 1;
const LOW_BITS = 2;

// @inline
function tap(taps: usize, index: usize, at: usize, part: i32): v128 {
  const sample = v128.load16_splat(at);
  const bits =
    part == WHOLE ? sample : part == HIGH_BITS ? i16x8.shr_u(sample, 4) : v128.and(sample, splat(15));
  return i16x8.mul(v128.load8x8_s(taps + 8 * index), bits);
}

// @inline
function weighed(taps: usize, corner: usize, above: usize, upper: usize, lower: usize, part: i32): v128 {
  let sum = tap(taps, 0, corner, part);
  sum = i16x8.add(sum, i16x8.add(tap(taps, 1, above, part), tap(taps, 2, above + 2, part)));
  sum = i16x8.add(sum, i16x8.add(tap(taps, 3, above + 4, part), tap(taps, 4, above + 6, part)));
  return i16x8.add(sum, i16x8.add(tap(taps, 5, upper, part), tap(taps, 6, lower, part)));
}

export function predictRecursively(edges: Edges, mode: i32, to: usize, stride: usize): void {
  const taps = TAPS + 56 * <usize>mode;
  const left = edgeOf(edges, LEFT);
  const width: usize = 2 * <usize>edges.shape.width;
  const sixteenth = splat(1 << 11);
  const peak = splat(edges.peak);
  for (let y: usize = 0; y < <usize>edges.shape.height; y += 2, to += 2 * stride) {
    const above = y ? to - stride : edgeOf(edges, ABOVE);
    for (let x: usize = 0; x < width; x += 8) {
      const upper = x ? to + x - 2 : left + 2 * y;
      const lower = upper + (x ? stride : 2);
      const corner = x ? above + x - 2 : upper - 2;
      let samples: v128;
      if (edges.peak < 1 << 10)
        samples = i16x8.q15mulr_sat_s(weighed(taps, corner, above + x, upper, lower, WHOLE), sixteenth);
      else {
        const low = i16x8.q15mulr_sat_s(weighed(taps, corner, above + x, upper, lower, LOW_BITS), sixteenth);
        samples = i16x8.add(low, weighed(taps, corner, above + x, upper, lower, HIGH_BITS));
      }
      samples = clipped(samples, peak);
      v128.store64_lane(to + x, samples, 0);
      v128.store64_lane(to + x + stride, samples, 1);
    }
  }
}
