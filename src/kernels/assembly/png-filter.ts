// Applies PNG's row filters. `step` is the bytes in a pixel, and that many zeros must precede `row` and `above`.
import { AVERAGE, mean, NONE, PAETH, paeth, SUB, UP } from './png/predict';

// @inline
function residual(type: i32, row: usize, above: usize, step: usize): v128 {
  const bytes = v128.load(row);
  if (type == NONE) return bytes;
  if (type == UP) return i8x16.sub(bytes, v128.load(above));
  const left = v128.load(row - step);
  if (type == SUB) return i8x16.sub(bytes, left);
  if (type == AVERAGE) return i8x16.sub(bytes, mean(left, v128.load(above)));
  return i8x16.sub(bytes, paeth(left, v128.load(above), v128.load(above - step)));
}

/** Writes the filter type and `count` bytes. */
export function filterRow(type: i32, row: usize, above: usize, count: usize, step: usize, to: usize): void {
  store<u8>(to, type);
  for (let at: usize = 0; at < count; at += 16) {
    v128.store(to + at, residual(type, row + at, above + at, step), 1);
  }
}

/** The filter that leaves the smallest residuals. */
export function chooseFilter(row: usize, above: usize, count: usize, step: usize): i32 {
  let best = NONE;
  let least = u32.MAX_VALUE;
  for (let type = NONE; type <= PAETH; type++) {
    let sums = i32x4.splat(0);
    for (let at: usize = 0; at + 16 <= count; at += 16) {
      const sizes = i8x16.abs(residual(type, row + at, above + at, step));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(sizes)));
    }
    const sum = <u32>(
      (i32x4.extract_lane(sums, 0) +
        i32x4.extract_lane(sums, 1) +
        i32x4.extract_lane(sums, 2) +
        i32x4.extract_lane(sums, 3))
    );
    if (sum < least) {
      least = sum;
      best = type;
    }
  }
  return best;
}
