// Undoes PNG's row filters. `step` is the bytes in a pixel, 1 to 8. The filters that look left go a pixel at a
// time in the low lanes of a vector; what the other lanes write is overwritten by the next pixel.
import { AVERAGE, mean, NONE, PAETH, paeth, SUB, UP } from './predict';

// @inline
function addAbove(from: usize, above: usize, to: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 16) {
    v128.store(to + at, i8x16.add(v128.load(from + at), v128.load(above + at)));
  }
}

function addLeft(from: usize, to: usize, count: usize, step: usize): void {
  let left = i8x16.splat(0);
  for (let at: usize = 0; at < count; at += step) {
    left = i8x16.add(left, v128.load64_zero(from + at));
    v128.store64_lane(to + at, left, 0);
  }
}

function addMean(from: usize, above: usize, to: usize, count: usize, step: usize): void {
  let left = i8x16.splat(0);
  for (let at: usize = 0; at < count; at += step) {
    left = i8x16.add(mean(left, v128.load64_zero(above + at)), v128.load64_zero(from + at));
    v128.store64_lane(to + at, left, 0);
  }
}

function addPaeth(from: usize, above: usize, to: usize, count: usize, step: usize): void {
  let left = i8x16.splat(0);
  let corner = left;
  for (let at: usize = 0; at < count; at += step) {
    const up = v128.load64_zero(above + at);
    left = i8x16.add(paeth(left, up, corner), v128.load64_zero(from + at));
    corner = up;
    v128.store64_lane(to + at, left, 0);
  }
}

/** `from` is a filter type and `count` bytes; `to` must be another row than `above`. False for an unknown type. */
export function unfilterRow(from: usize, above: usize, to: usize, count: usize, step: usize): bool {
  const type = <i32>load<u8>(from++);
  if (type == NONE) memory.copy(to, from, count);
  else if (type == SUB) addLeft(from, to, count, step);
  else if (type == UP) addAbove(from, above, to, count);
  else if (type == AVERAGE) addMean(from, above, to, count, step);
  else if (type == PAETH) addPaeth(from, above, to, count, step);
  return type <= PAETH;
}
