// Applies PNG's row filters. `step` is the bytes in a pixel. Rows lie as they do in a file, each after its type.
import { AVERAGE, mean, PAETH, paeth, SUB, UP } from './predict';

/** Loaded from 16 - n bytes in, it masks the first n lanes off. */
const RAMP = memory.data<u64>([0, 0, u64.MAX_VALUE, u64.MAX_VALUE], 16);

/** `inRow` masks off what lies to the left of the row. */
// @inline
function residual(type: i32, row: usize, above: usize, step: usize, inRow: v128): v128 {
  const bytes = v128.load(row);
  if (type == UP) return i8x16.sub(bytes, v128.load(above));
  const left = v128.and(v128.load(row - step), inRow);
  if (type == SUB) return i8x16.sub(bytes, left);
  if (type == AVERAGE) return i8x16.sub(bytes, mean(left, v128.load(above)));
  return i8x16.sub(bytes, paeth(left, v128.load(above), v128.and(v128.load(above - step), inRow)));
}

// @inline
function applyFilter(type: i32, row: usize, above: usize, count: usize, step: usize, to: usize): void {
  const all = v128.load(RAMP, 16);
  let inRow = v128.load(RAMP + 16 - step);
  for (let at: usize = 0; at < count; at += 16, inRow = all) {
    v128.store(to + at, residual(type, row + at, above + at, step, inRow));
  }
}

/** Bits grow with the logarithm of a residual, so one large residual must not outweigh many small ones. */
const COSTS = memory.data<u8>([0, 3, 4, 5, 6, 6, 7, 7, 8, 8, 8, 8, 9, 9, 9, 10], 16);

// @inline
function addCosts(sums: v128, residuals: v128, costs: v128, largest: v128): v128 {
  const bits = i8x16.swizzle(costs, i8x16.min_u(i8x16.abs(residuals), largest));
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bits)));
}

// @inline
function total(sums: v128): u32 {
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

function cheapestFilter(row: usize, above: usize, count: usize, step: usize): i32 {
  let same: usize = 0;
  while (same + 16 <= count && !v128.any_true(v128.xor(v128.load(row + same), v128.load(above + same))))
    same += 16;
  if (same + 16 > count) return UP;
  const costs = v128.load(COSTS);
  const largest = i8x16.splat(15);
  const all = v128.load(RAMP, 16);
  let sub = i32x4.splat(0);
  let up = sub;
  let average = sub;
  let nearest = sub;
  for (let at = step; at + 16 <= count; at += 16) {
    sub = addCosts(sub, residual(SUB, row + at, above + at, step, all), costs, largest);
    up = addCosts(up, residual(UP, row + at, above + at, step, all), costs, largest);
    average = addCosts(average, residual(AVERAGE, row + at, above + at, step, all), costs, largest);
    nearest = addCosts(nearest, residual(PAETH, row + at, above + at, step, all), costs, largest);
  }
  const least = min(min(total(sub), total(up)), min(total(average), total(nearest)));
  return total(up) == least ? UP : total(sub) == least ? SUB : total(nearest) == least ? PAETH : AVERAGE;
}

/** Filters unfiltered rows of `count` bytes, each as suits it best. The row above the first must precede it. */
export function filterRows(from: usize, rows: u32, count: usize, step: usize, to: usize): void {
  for (let row = from + 1; rows > 0; rows--, row += count + 1, to += count + 1) {
    const above = row - count - 1;
    const type = cheapestFilter(row, above, count, step);
    store<u8>(to, type);
    if (type == SUB) applyFilter(SUB, row, above, count, step, to + 1);
    else if (type == UP) applyFilter(UP, row, above, count, step, to + 1);
    else if (type == AVERAGE) applyFilter(AVERAGE, row, above, count, step, to + 1);
    else applyFilter(PAETH, row, above, count, step, to + 1);
  }
}
