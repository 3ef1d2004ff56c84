// The CDEF direction process of section 7.15.2. Along a direction, lines of samples are summed, and the sums'
// squares are weighed by the lines' lengths. A slanting line is made by adding rows that are each shifted further.
import { ROW, sumOfLanes, transpose } from '../av1/samples';

/** The block's rows and then its columns, `ROW` bytes apart. What lies between them stays zero, to be shifted in. */
const ROWS = memory.data(<i32>(ROW * 17), 16) + ROW;
const COLUMNS = ROWS + 8 * ROW;
const COSTS = memory.data(8 * 4, 16);

/** 840 over the length of each line: for a diagonal, for half its slope, and for none. */
// prettier-ignore
const WEIGHTS = memory.data<i32>([
  840, 420, 280, 210, 168, 140, 120, 105, 120, 140, 168, 210, 280, 420, 840, 0,
  420, 210, 140, 105, 105, 105, 105, 105, 140, 210, 420, 0, 0, 0, 0, 0,
  105, 105, 105, 105, 105, 105, 105, 105, 0, 0, 0, 0, 0, 0, 0, 0,
], 16);
const DIAGONAL: u32 = 0;
const HALF_SLOPE: u32 = 1;
const STRAIGHT: u32 = 2;

// @inline
function weighedSquares(sums: v128, weights: usize): v128 {
  const low = i32x4.mul(i32x4.extmul_low_i16x8_s(sums, sums), v128.load(weights));
  return i32x4.add(low, i32x4.mul(i32x4.extmul_high_i16x8_s(sums, sums), v128.load(weights, 16)));
}

// @inline
function shiftedRow(first: usize, step: isize, slope: u32, index: isize): v128 {
  return v128.load(first + index * step - (slope == STRAIGHT ? 0 : 2 * (index >> slope)));
}

// @inline
function shiftedPair(first: usize, step: isize, slope: u32, index: isize): v128 {
  return i16x8.add(shiftedRow(first, step, slope, index), shiftedRow(first, step, slope, index + 1));
}

// @inline
function shiftedSum(first: usize, step: isize, slope: u32): v128 {
  const early = i16x8.add(shiftedPair(first, step, slope, 0), shiftedPair(first, step, slope, 2));
  return i16x8.add(early, i16x8.add(shiftedPair(first, step, slope, 4), shiftedPair(first, step, slope, 6)));
}

/** `step` leads from one of the eight rows to the next, up or down. */
// @inline
function costOf(row: usize, step: isize, slope: u32): i32 {
  const low = shiftedSum(row, step, slope);
  const high = shiftedSum(row + 16, step, slope);
  const weights = WEIGHTS + 64 * slope;
  return sumOfLanes(i32x4.add(weighedSquares(low, weights), weighedSquares(high, weights + 32)));
}

/** Gives the direction of 8x8 samples, and stores their variance across it. */
export function findDirection(from: usize, stride: usize, variance: usize): i32 {
  const middle = i16x8.splat(128);
  for (let y: usize = 0; y < 8; y++)
    v128.store(ROWS + y * ROW, i16x8.sub(v128.load8x8_u(from + y * stride), middle));
  transpose(ROWS, ROW, COLUMNS);
  const down = <isize>ROW;
  store<i32>(COSTS, costOf(ROWS, down, DIAGONAL));
  store<i32>(COSTS, costOf(COLUMNS, down, HALF_SLOPE), 4);
  store<i32>(COSTS, costOf(COLUMNS, down, STRAIGHT), 8);
  store<i32>(COSTS, costOf(COLUMNS + 7 * ROW, -down, HALF_SLOPE), 12);
  store<i32>(COSTS, costOf(ROWS + 7 * ROW, -down, DIAGONAL), 16);
  store<i32>(COSTS, costOf(ROWS + 7 * ROW, -down, HALF_SLOPE), 20);
  store<i32>(COSTS, costOf(ROWS, down, STRAIGHT), 24);
  store<i32>(COSTS, costOf(ROWS, down, HALF_SLOPE), 28);
  let best = 0;
  let most = 0;
  for (let direction = 0; direction < 8; direction++) {
    const cost = load<i32>(COSTS + 4 * direction);
    best = select(direction, best, cost > most);
    most = max(most, cost);
  }
  store<i32>(variance, (most - load<i32>(COSTS + 4 * (best ^ 4))) >> 10);
  return best;
}
