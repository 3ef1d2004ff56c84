// The levels that are written, and the reconstruction that they give.
//
// Going down the scan, the contexts of each level are known, so it is lowered by one if the bits saved are
// worth more than the error; and all after it are dropped if the block is better off ending there.
import { sampleAt, strideOf } from '../frame';
import { MAX_LOG2, MIN_LOG2, storeBlock } from '../samples';
import { bitsOf, kindOf } from '../syntax/cdfs';
import {
  allZeroCdf,
  BASE_LIMIT,
  baseContextOf,
  levelOf,
  markOf,
  marksOf,
  nearMarks,
  RANGE_LIMIT,
  rangeContextOf,
  Residual,
  residualOf,
} from '../syntax/residual';
import { scanStep } from '../transform/grid';
import { inverseTransform, setCoefficient } from '../transform/inverse';
import { clearMarks, MAGNITUDES, measureMagnitudes, reachOf } from './estimate';
import { Quantiser, quantiserOf, UNIT, weightingOf } from './quantiser';
import { baseRate, baseRatesOf, endingRate, rangeRate, rangeRatesOf } from './rates';

/** Once the levels that are kept gain this many bits, no earlier end can beat them. */
const SAFE_GAIN: f32 = 4;
/** In steps: no smaller coefficient is tried as the last. */
const LEAST_LAST: f32 = 0.6;

// @inline
function stepAt(quantiser: Quantiser, weighting: usize, place: usize): i32 {
  return ((place ? quantiser.acStep : quantiser.dcStep) * load<i16>(weighting + place) + UNIT / 2) >> 5;
}

// @inline
function keep(residual: Residual, place: usize, level: i32, negative: bool): void {
  const kept = levelOf(residual, residual.count);
  kept.place = <u16>place;
  kept.value = <i16>select(-level, level, negative);
  store<u16>(marksOf(residual) + place, markOf(level));
  residual.count += <i32>(level != 0);
}

function dropAll(residual: Residual): void {
  for (let index = 0; index < residual.count; index++)
    store<u16>(marksOf(residual) + levelOf(residual, index).place, 0);
  residual.count = 0;
}

/** Sets a plane's residual from a grid of coefficients. `typeBits` are spent only if it is not empty. */
export function chooseLevels(plane: i32, coefficients: usize, log2: i32, type: i32, typeBits: f32): void {
  const residual = residualOf(plane);
  const quantiser = quantiserOf(plane);
  const weighting = weightingOf(plane, log2, type);
  const scale = <f32>(log2 == MAX_LOG2 ? 2 : 1);
  const plainStep = <f32>quantiser.acStep / scale;
  const start = max(measureMagnitudes(coefficients, log2, weighting, <i32>(LEAST_LAST * plainStep)), 1);
  const negligible = <i32>(plainStep / 2);
  const kind = kindOf(plane, log2);
  const baseRates = baseRatesOf(kind);
  const rangeRates = rangeRatesOf(kind);
  const errorCost = quantiser.errorCost;
  clearMarks(marksOf(residual), reachOf(start, log2));
  residual.count = 0;

  // Costs are reckoned from that of the error with no residual at all.
  let total = f32.MAX_VALUE;
  for (let index = start - 1; index >= 0; index--) {
    const at = scanStep(log2, index);
    const place = <usize>at.place;
    const mark = marksOf(residual) + place;
    const near = nearMarks(mark);
    const baseContext = index ? at.baseContext + baseContextOf(mark, near) : 0;
    if (load<i16>(MAGNITUDES + place) <= negligible && index) {
      total += baseRate(baseRates, baseContext, 0);
      continue;
    }
    const coefficient = <i32>load<i16>(coefficients + place);
    const step = <f32>stepAt(quantiser, weighting, place);
    const exact = (<f32>abs(coefficient) * scale) / step;
    const stepError = (step * <f32>UNIT) / <f32>load<i16>(weighting + place);
    const stepCost = errorCost * stepError * stepError;
    const rangeContext = at.rangeContext + rangeContextOf(near);

    const lower = <i32>exact;
    const upper = lower + 1;
    const lowerRest =
      stepCost * <f32>lower * (<f32>lower - 2 * exact) +
      rangeRate(rangeRates, rangeContext, min(lower, RANGE_LIMIT));
    const upperRest =
      stepCost * <f32>upper * (<f32>upper - 2 * exact) +
      rangeRate(rangeRates, rangeContext, min(upper, RANGE_LIMIT));
    const lowerCost = lowerRest + baseRate(baseRates, baseContext, min(lower, BASE_LIMIT));
    const upperCost = upperRest + baseRate(baseRates, baseContext, min(upper, BASE_LIMIT));
    const raised = upperCost < lowerCost && exact - <f32>lower > 0.5;
    let level = lower + <i32>raised;
    const mayEnd = total > -SAFE_GAIN;
    total += raised ? upperCost : lowerCost;
    if (mayEnd) {
      const last = max(level, 1);
      const ending =
        (last == lower ? lowerRest : upperRest) + endingRate(kind, log2, index, min(last, BASE_LIMIT));
      if (ending < total) {
        dropAll(residual);
        residual.end = index + 1;
        total = ending;
        level = last;
      }
    }
    keep(residual, place, level, coefficient < 0);
  }
  const allZero = allZeroCdf(log2, residual.contexts);
  if (!residual.count || total + typeBits + bitsOf(allZero, 0) >= bitsOf(allZero, 1)) residual.end = 0;
}

/** Sets luma's residual to a 4x4 grid of levels as they are. */
export function takeLevels(levels: usize): void {
  const residual = residualOf(0);
  clearMarks(marksOf(residual), 4);
  residual.count = residual.end = 0;
  for (let index = 15; index >= 0; index--) {
    const place = <usize>scanStep(MIN_LOG2, index).place;
    const level = <i32>load<i16>(levels + place);
    if (level && !residual.end) residual.end = index + 1;
    keep(residual, place, abs(level), level < 0);
  }
}

/** Replaces a plane's block under the luma sample (x, y) with its prediction and residual. */
export function reconstruct(plane: i32, x: i32, y: i32, log2: i32, type: i32, prediction: usize): void {
  const residual = residualOf(plane);
  if (!residual.end) {
    storeBlock(prediction, log2, sampleAt(plane, x, y), strideOf(plane));
    return;
  }
  const weighting = weightingOf(plane, log2, type);
  for (let index = 0; index < residual.count; index++) {
    const level = levelOf(residual, index);
    const value = <i32>level.value;
    const size =
      (abs(value) * stepAt(quantiserOf(plane), weighting, level.place)) >> (<i32>(log2 == MAX_LOG2));
    setCoefficient(level.place, min(max(select(-size, size, value < 0), -0x8000), 0x7fff));
  }
  inverseTransform(prediction, log2, type, sampleAt(plane, x, y), strideOf(plane));
}
