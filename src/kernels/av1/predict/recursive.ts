// Recursive prediction (section 7.11.2.3): each 4x2 samples are filtered from the seven above and to their left.
import { ROW, splat } from '../samples';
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

// @inline
function tap(taps: usize, index: usize, sample: usize): v128 {
  return i16x8.mul(v128.load8x8_s(taps + 8 * index), v128.load16_splat(sample));
}

export function predictRecursively(edges: Edges, mode: i32, to: usize): void {
  const taps = TAPS + 56 * <usize>mode;
  const left = edgeOf(edges, LEFT);
  const width: usize = 2 * <usize>edges.shape.width;
  const sixteenth = splat(1 << 11);
  for (let y: usize = 0; y < <usize>edges.shape.height; y += 2, to += 2 * ROW) {
    const above = y ? to - ROW : edgeOf(edges, ABOVE);
    for (let x: usize = 0; x < width; x += 8) {
      const beside = x ? to + x - 2 : left + 2 * y;
      let sum = tap(taps, 0, x ? above + x - 2 : beside - 2);
      sum = i16x8.add(sum, i16x8.add(tap(taps, 1, above + x), tap(taps, 2, above + x + 2)));
      sum = i16x8.add(sum, i16x8.add(tap(taps, 3, above + x + 4), tap(taps, 4, above + x + 6)));
      sum = i16x8.add(sum, i16x8.add(tap(taps, 5, beside), tap(taps, 6, beside + (x ? ROW : 2))));
      const samples = i16x8.extend_low_i8x16_u(
        i8x16.narrow_i16x8_u(i16x8.q15mulr_sat_s(sum, sixteenth), sum),
      );
      v128.store64_lane(to + x, samples, 0);
      v128.store64_lane(to + x + ROW, samples, 1);
    }
  }
}
