// What a grid of coefficients will cost, by a plain dead zone: quick enough to compare candidates with.
import { zipHigh64 } from '../../simd/lanes';
import { splat, sumOfFloats, sumOfLanes } from '../samples';
import { isSuperblock, Shape } from '../shapes';
import { kindOf } from '../syntax/cdfs';
import { bitsOf } from '../syntax/costs';
import {
  allZeroCdf,
  BASE_LIMIT,
  baseContextOf,
  clearMarks,
  MARKS,
  nearMarks,
  RANGE_LIMIT,
  rangeContextOf,
} from '../syntax/residual';
import { LOST_ENERGY } from '../transform/forward';
import { GRID_BYTES, GRID_ROW, placeOf } from '../transform/grid';
import { columnsReached, rowsReached, Scan, scanOf, stepOf } from '../transform/scans';
import { quantiserOf } from './quantiser';
import { baseRate, baseRatesOf, endingRate, rangeRate, rangeRatesOf } from './rates';
import { Target } from './trials';
import { INVERSE, weightingOf } from './weightings';

/** A grid of the coefficients' sizes, on the scale of the plain step. */
export const MAGNITUDES = memory.data(<i32>GRID_BYTES, 16);

/** In steps: what is added before rounding down, and how large the last coefficient must be. */
const ROUNDING: f32 = 0.38;
const LEAST_LAST: f32 = 0.76;

/** The squared error of leaving out all that `measureMagnitudes` last saw. */
export let energy: f32 = 0;

/** Whether the last estimate was of leaving the residual out. */
export let estimatedEmpty = false;

// @inline
function squaredErrors(errors: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(errors, errors));
}

/** Fills `MAGNITUDES`, and gives the length of the scan up to the last that is above `threshold`. */
export function measureMagnitudes(
  coefficients: usize,
  shape: Shape,
  scan: Scan,
  weighting: usize,
  threshold: i32,
): i32 {
  const counts = scan.counts;
  const width: usize = 2 * <usize>shape.coded.width;
  const limit = splat(threshold);
  let ends = i16x8.splat(0);
  let squares = ends;
  for (let row: usize = 0, end = <usize>shape.coded.height * GRID_ROW; row < end; row += GRID_ROW) {
    for (let place = row; place < row + width; place += 16) {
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
  if (isSuperblock(shape)) {
    // What is lost counts as the highest frequency along an axis that is kept.
    const factor: f32 = 1 + <f32>load<i16>(weighting + placeOf(0, 31), INVERSE) / 32768;
    energy += factor * factor * load<f32>(coefficients, LOST_ENERGY);
  }
  ends = i16x8.max_s(ends, zipHigh64(ends, ends));
  ends = i16x8.max_s(ends, i64x2.shr_u(ends, 32));
  return max<i32>(i16x8.extract_lane_u(ends, 0), i16x8.extract_lane_u(ends, 1));
}

let golombBits = 0;

/** Quantises the first `end` magnitudes into `MARKS`, and gives how much that takes off the energy. */
export function markRoughly(scan: Scan, end: i32, step: i32): f32 {
  const counts = scan.counts;
  const shift = 31 - clz(step);
  const reciprocal = splat(min(((1 << 15) << shift) / step, 0x7fff));
  const rounding = splat(<i32>nearest(ROUNDING * <f32>(1 << shift)));
  const steps = splat(step);
  const beyond = splat(end + 1);
  const baseLimit = splat(BASE_LIMIT);
  const rangeLimit = splat(RANGE_LIMIT);
  const width: usize = 2 * columnsReached(scan, end);
  clearMarks(scan, end);
  let saved = f32x4.splat(0);
  let escapes = saved;
  for (let row: usize = 0, last = rowsReached(scan, end) * GRID_ROW; row < last; row += GRID_ROW) {
    for (let place = row; place < row + width; place += 16) {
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

/** It is given the offsets of the scan, which are constants for the usual one. */
// @inline
function rateOfMarks(
  kind: i32,
  shape: Shape,
  scan: Scan,
  end: i32,
  third: usize,
  fourth: usize,
  fifth: usize,
): f32 {
  const baseRates = baseRatesOf(kind);
  const rangeRates = rangeRatesOf(kind);
  const steps = scan.steps;
  const last = stepOf(steps, end - 1);
  let base = endingRate(kind, shape, scan, end - 1, max<i32>(load<u8>(MARKS + last.place), 1));
  let range = rangeRate(rangeRates, last.rangeContext, load<u8>(MARKS + last.place, 1));
  for (let index = end - 2; index >= 0; index--) {
    const step = stepOf(steps, index);
    const place = <usize>step.place;
    const near = nearMarks(place, third);
    const first = <i32>step.baseContext;
    const level = <i32>load<u8>(place, MARKS);
    base += baseRate(baseRates, first ? first + baseContextOf(place, near, fourth, fifth) : 0, level);
    range += rangeRate(rangeRates, step.rangeContext + rangeContextOf(near), load<u8>(place, MARKS + 1));
  }
  return base + range + <f32>golombBits;
}

/** Bits and error together. `typeBits` are spent only if the residual is not empty. */
export function estimateCost(target: Target, coefficients: usize, type: i32, typeBits: f32): f32 {
  const shape = target.shape;
  const quantiser = quantiserOf(target.plane);
  const step = (quantiser.acStep + shape.scaleShift) >> shape.scaleShift;
  const errorCost = quantiser.errorCost * <f32>(1 << (2 * shape.scaleShift));
  const scan = scanOf(shape, type);
  const allZero = allZeroCdf(shape, target.contexts);
  const end = measureMagnitudes(
    coefficients,
    shape,
    scan,
    weightingOf(target.plane, shape, type),
    <i32>(LEAST_LAST * <f32>step),
  );
  const empty = errorCost * energy + bitsOf(allZero, 1);
  estimatedEmpty = true;
  if (!end) return empty;
  const error = errorCost * (energy - markRoughly(scan, end, step));
  const kind = kindOf(target.plane, shape);
  const rate = scan.ways
    ? rateOfMarks(kind, shape, scan, end, scan.third, scan.fourth, scan.fifth)
    : rateOfMarks(kind, shape, scan, end, placeOf(1, 1), placeOf(0, 2), placeOf(2, 0));
  const coded = error + bitsOf(allZero, 0) + typeBits + rate;
  estimatedEmpty = empty <= coded;
  return min(empty, coded);
}
