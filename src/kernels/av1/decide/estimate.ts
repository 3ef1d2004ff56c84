// What a grid of coefficients will cost, by a plain dead zone: quick enough to compare candidates with.
import { zipHigh64 } from '../../simd/lanes';
import { MAX_LOG2, splat, sumOfFloats, sumOfLanes } from '../samples';
import { bitsOf, kindOf } from '../syntax/cdfs';
import {
  allZeroCdf,
  BASE_LIMIT,
  baseContextOf,
  nearMarks,
  RANGE_LIMIT,
  rangeContextOf,
  residualOf,
} from '../syntax/residual';
import { GRID_BYTES, GRID_ROW, gridOf, SCAN_COUNTS, scanStep } from '../transform/grid';
import { INVERSE, quantiserOf, weightingOf } from './quantiser';
import { baseRate, baseRatesOf, endingRate, rangeRate, rangeRatesOf } from './rates';

/** A grid of the coefficients' sizes, on the scale of the plain step. */
export const MAGNITUDES = memory.data(<i32>GRID_BYTES, 16);
const MARKS = memory.data(<i32>GRID_BYTES, 16);

/** In steps: what is added before rounding down, and how large the last coefficient must be. */
const ROUNDING: f32 = 0.38;
const LEAST_LAST: f32 = 0.76;

/** The squared error of leaving out all that `measureMagnitudes` last saw. */
let energy: f32 = 0;

/** Whether the last estimate was of leaving the residual out. */
export let estimatedEmpty = false;

// @inline
function squaredErrors(errors: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(errors, errors));
}

/** Fills `MAGNITUDES`, and gives the length of the scan up to the last that is above `threshold`. */
export function measureMagnitudes(coefficients: usize, log2: i32, weighting: usize, threshold: i32): i32 {
  const counts = gridOf(SCAN_COUNTS, log2);
  const limit = splat(threshold);
  let ends = i16x8.splat(0);
  let squares = ends;
  for (let row: usize = 0; row < GRID_ROW << log2; row += GRID_ROW) {
    for (let place = row; place < row + <usize>(2 << log2); place += 16) {
      const plain = i16x8.abs(v128.load(coefficients + place));
      const scaled = i16x8.add_sat_s(
        plain,
        i16x8.q15mulr_sat_s(plain, v128.load(weighting + place, INVERSE)),
      );
      v128.store(MAGNITUDES + place, scaled);
      ends = i16x8.max_s(ends, v128.and(i16x8.gt_s(scaled, limit), v128.load(counts + place)));
      squares = f32x4.add(squares, squaredErrors(scaled));
    }
  }
  energy = sumOfFloats(squares);
  ends = i16x8.max_s(ends, zipHigh64(ends, ends));
  ends = i16x8.max_s(ends, i64x2.shr_u(ends, 32));
  return max<i32>(i16x8.extract_lane_u(ends, 0), i16x8.extract_lane_u(ends, 1));
}

/** How many rows and columns the first `end` steps of a scan can touch. */
// @inline
export function reachOf(end: i32, log2: i32): usize {
  return <usize>min(<i32>sqrt(2 * <f32>end) + 1, 1 << log2);
}

/** Zeroes what the contexts of a grid's first rows and columns look at. */
export function clearMarks(marks: usize, reach: usize): void {
  const zero = i16x8.splat(0);
  for (const end = marks + (reach + 2) * GRID_ROW; marks < end; marks += GRID_ROW) {
    for (let at: usize = 0; at < 2 * (reach + 2); at += 16) v128.store(marks + at, zero);
  }
}

let golombBits = 0;

/** Quantises the first `end` magnitudes into `MARKS`, and gives how much that takes off the energy. */
function quantise(log2: i32, end: i32, step: i32): f32 {
  const counts = gridOf(SCAN_COUNTS, log2);
  const shift = 31 - clz(step);
  const reciprocal = splat(min(((1 << 15) << shift) / step, 0x7fff));
  const rounding = splat(<i32>nearest(ROUNDING * <f32>(1 << shift)));
  const steps = splat(step);
  const beyond = splat(end + 1);
  const baseLimit = splat(BASE_LIMIT);
  const rangeLimit = splat(RANGE_LIMIT);
  const reach = reachOf(end, log2);
  clearMarks(MARKS, reach);
  let saved = f32x4.splat(0);
  let escapes = saved;
  for (let row: usize = 0; row < reach * GRID_ROW; row += GRID_ROW) {
    for (let place = row; place < row + 2 * reach; place += 16) {
      const magnitudes = v128.load(MAGNITUDES + place);
      const rounded = i16x8.shr_u(i16x8.add(i16x8.q15mulr_sat_s(magnitudes, reciprocal), rounding), shift);
      const levels = v128.and(rounded, i16x8.gt_s(beyond, v128.load(counts + place)));
      const ranges = i16x8.min_s(levels, rangeLimit);
      v128.store(MARKS + place, v128.or(i16x8.min_s(levels, baseLimit), i16x8.shl(ranges, 8)));
      escapes = i16x8.add(escapes, i16x8.min_s(i16x8.sub(levels, ranges), rangeLimit));
      const errors = i16x8.sub(magnitudes, i16x8.mul(levels, steps));
      saved = f32x4.add(saved, f32x4.sub(squaredErrors(magnitudes), squaredErrors(errors)));
    }
  }
  golombBits = sumOfLanes(i32x4.extadd_pairwise_i16x8_u(escapes)) >> 1;
  return sumOfFloats(saved);
}

function rateOfMarks(kind: i32, log2: i32, end: i32): f32 {
  const baseRates = baseRatesOf(kind);
  const rangeRates = rangeRatesOf(kind);
  const last = scanStep(log2, end - 1);
  let base = endingRate(kind, log2, end - 1, max<i32>(load<u8>(MARKS + last.place), 1));
  let range = rangeRate(rangeRates, last.rangeContext, load<u8>(MARKS + last.place, 1));
  for (let index = end - 2; index >= 0; index--) {
    const step = scanStep(log2, index);
    const mark = MARKS + step.place;
    const near = nearMarks(mark);
    base += baseRate(baseRates, index ? step.baseContext + baseContextOf(mark, near) : 0, load<u8>(mark));
    range += rangeRate(rangeRates, step.rangeContext + rangeContextOf(near), load<u8>(mark, 1));
  }
  return base + range + <f32>golombBits;
}

/** Bits and error together. `typeBits` are spent only if the residual is not empty. */
export function estimateCost(plane: i32, coefficients: usize, log2: i32, type: i32, typeBits: f32): f32 {
  const quantiser = quantiserOf(plane);
  const halved = <i32>(log2 == MAX_LOG2);
  const step = (quantiser.acStep + halved) >> halved;
  const errorCost = quantiser.errorCost * <f32>(1 << (2 * halved));
  const weighting = weightingOf(plane, log2, type);
  const allZero = allZeroCdf(log2, residualOf(plane).contexts);
  const end = measureMagnitudes(coefficients, log2, weighting, <i32>(LEAST_LAST * <f32>step));
  const empty = errorCost * energy + bitsOf(allZero, 1);
  estimatedEmpty = true;
  if (!end) return empty;
  const error = errorCost * (energy - quantise(log2, end, step));
  const coded = error + bitsOf(allZero, 0) + typeBits + rateOfMarks(kindOf(plane, log2), log2, end);
  estimatedEmpty = empty <= coded;
  return min(empty, coded);
}
