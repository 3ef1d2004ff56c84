// Undoes PNG's row filters. `step` is the bytes in a pixel, 1 to 8. The filters that look left go a pixel at a
// time in the low lanes of a vector; what the other lanes write is overwritten by the next pixel.
import { zipLow16, zipLow8 } from '../simd/lanes';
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

/** Moves each 32-bit lane up by one, and puts the last lane of `first` into the lowest. */
// @inline
function shiftLanes(first: v128, lanes: v128): v128 {
  return v128.shuffle<i32>(first, lanes, 3, 4, 5, 6);
}

/**
 * A pixel must wait for the one to its left, so four rows go at once, one in each 32-bit lane, and each a pixel
 * behind the row above. `step` is at most 4. With some neighbours masked to 0, Paeth's predictor gives those of
 * NONE, SUB and UP too. The lanes that are behind write up to 12 bytes before their rows.
 */
function unfilterFour(
  from: usize,
  types: v128,
  above: usize,
  to: usize,
  stride: usize,
  count: usize,
  step: usize,
): void {
  const isMean = i8x16.eq(types, i8x16.splat(<i8>AVERAGE));
  const isPaeth = i8x16.eq(types, i8x16.splat(<i8>PAETH));
  const usesLeft = v128.or(isPaeth, i8x16.eq(types, i8x16.splat(<i8>SUB)));
  const usesAbove = v128.or(isPaeth, i8x16.eq(types, i8x16.splat(<i8>UP)));
  const fromLane = count + 1 - step;
  const toLane = stride - step;
  let left = i8x16.splat(0);
  let corner = left;
  let begun = left;
  for (const end = from + count + 3 * step; from < end; from += step, above += step, to += step) {
    let residuals = v128.load32_lane(from + fromLane, v128.load32_zero(from), 1);
    residuals = v128.load32_lane(from + 3 * fromLane, v128.load32_lane(from + 2 * fromLane, residuals, 2), 3);
    begun = shiftLanes(i8x16.splat(-1), begun);
    const up = shiftLanes(v128.load32_splat(above), left);
    const rest = i8x16.add(v128.and(residuals, begun), v128.and(mean(left, up), isMean));
    left = i8x16.add(paeth(v128.and(left, usesLeft), v128.and(up, usesAbove), corner), rest);
    corner = v128.and(up, isPaeth);
    v128.store32_lane(to, left, 0);
    v128.store32_lane(to + toLane, left, 1);
    v128.store32_lane(to + 2 * toLane, left, 2);
    v128.store32_lane(to + 3 * toLane, left, 3);
  }
}

/** Unfilters `rows` rows that follow each other at `from` into the rows of a strip. False for an unknown type. */
export function unfilterRows(
  from: usize,
  above: usize,
  to: usize,
  stride: usize,
  rows: usize,
  count: usize,
  step: usize,
): bool {
  while (rows > 0) {
    let types: u32 = 0;
    let slowRows = 0;
    for (let row: usize = 0; row < min<usize>(rows, 4); row++) {
      const type = <i32>load<u8>(from + row * (count + 1));
      if (type > PAETH) return false;
      types |= type << (8 * <i32>row);
      slowRows += i32(type >= AVERAGE);
    }
    const done: usize = rows >= 4 && step <= 4 && slowRows >= 2 ? 4 : 1;
    const pairs = zipLow8(i32x4.splat(types), i32x4.splat(types));
    if (done == 4) unfilterFour(from + 1, zipLow16(pairs, pairs), above, to, stride, count, step);
    else unfilterRow(from, above, to, count, step);
    rows -= done;
    from += done * (count + 1);
    to += done * stride;
    above = to - stride;
  }
  return true;
}
