// The levels that are written.
//
// Going down the scan, the contexts of each level are known, so it is lowered by one if the bits saved are
// worth more than the error; and all after it are dropped if the block is better off ending there.
import { levelOf, Residual, residualsOf } from '../residuals';
import { kindOf } from '../syntax/cdfs';
import { bitsOf } from '../syntax/costs';
import {
  allZeroCdf,
  BASE_LIMIT,
  baseContextOf,
  clearMarks,
  markOf,
  MARKS,
  nearMarks,
  RANGE_LIMIT,
  rangeContextOf,
} from '../syntax/residual';
import { scanOf, stepOf } from '../transform/scans';
import { DCT_DCT } from '../transform/types';
import { energy, MAGNITUDES, markRoughly, measureMagnitudes } from './estimate';
import { quantiserOf, stepAt } from './quantiser';
import { baseRate, baseRatesOf, costToEarlier, endingRate, rangeRate, rangeRatesOf } from './rates';
import { Target } from './trials';
import { INVERSE, weightingOf } from './weightings';

/** Once the levels that are kept gain this many bits, no earlier end can beat them. */
const SAFE_GAIN: f32 = 4;
/** In steps: no smaller coefficient is tried as the last. */
const LEAST_LAST: f32 = 0.6;
/** In steps: a coefficient must be this far past a level to get the next. */
const LEAST_RAISED: f32 = 0.4;
/** Where two levels differ by fewer bits than this, their effect on other levels may decide. */
const CLOSE_CALL: f32 = 3;

// @inline
function keep(residual: Residual, place: usize, level: i32, negative: bool): void {
  const kept = levelOf(residual, residual.count);
  kept.place = <u16>place;
  kept.value = <i16>select(-level, level, negative);
  store<u16>(place, markOf(level), MARKS);
  residual.count += <u16>(level != 0);
}

function dropAll(residual: Residual): void {
  for (let index = 0; index < <i32>residual.count; index++)
    store<u16>(levelOf(residual, index).place, 0, MARKS);
  residual.count = 0;
}

/** Starts the next residual of the target's plane. It joins the list when it is reconstructed. */
export function leaveEmpty(target: Target): Residual {
  const residual = residualsOf(target.plane).next;
  residual.end = residual.count = 0;
  residual.contexts = <u16>target.contexts;
  residual.type = <u16>DCT_DCT;
  return residual;
}

/**
 * Sets the next residual from a grid of coefficients, and gives its cost. `typeBits` are spent only if it is not
 * empty, and for that it must also gain as much as `hurdle`. If it `foresees`, a level also pays for the contexts that
 * it gives to those before it in the scan.
 */
export function chooseLevels(
  target: Target,
  coefficients: usize,
  type: i32,
  typeBits: f32,
  hurdle: f32,
  foresees: bool,
): f32 {
  const residual = leaveEmpty(target);
  const shape = target.shape;
  const scan = scanOf(shape, type);
  const quantiser = quantiserOf(target.plane);
  const weighting = weightingOf(target.plane, shape, type);
  const scale = <f32>(1 << shape.scaleShift);
  const plainStep = <f32>quantiser.acStep / scale;
  const start = max(
    measureMagnitudes(coefficients, shape, scan, weighting, <i32>(LEAST_LAST * plainStep)),
    1,
  );
  const negligible = <i32>(plainStep / 2);
  const kind = kindOf(target.plane, shape);
  const baseRates = baseRatesOf(kind);
  const rangeRates = rangeRatesOf(kind);
  const errorCost = quantiser.errorCost;
  if (foresees) markRoughly(scan, start, <i32>(plainStep + 0.5));
  else clearMarks(scan, start);
  residual.type = <u16>type;

  // Costs are reckoned from that of the error with no residual at all.
  let total = f32.MAX_VALUE;
  for (let index = start - 1; index >= 0; index--) {
    const at = stepOf(scan.steps, index);
    const place = <usize>at.place;
    const near = nearMarks(place, scan.third);
    const baseContext = at.baseContext
      ? at.baseContext + baseContextOf(place, near, scan.fourth, scan.fifth)
      : 0;
    if (load<i16>(MAGNITUDES + place) <= negligible && index) {
      total += baseRate(baseRates, baseContext, 0);
      store<u16>(place, 0, MARKS);
      continue;
    }
    const coefficient = <i32>load<i16>(coefficients + place);
    const step = <f32>stepAt(quantiser, weighting, place);
    const exact = (<f32>abs(coefficient) * scale) / step;
    const stepError = step + (step * <f32>load<i16>(weighting + place, INVERSE)) / 32768;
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
    let margin = lowerCost - upperCost;
    if (foresees && lower < BASE_LIMIT && abs(margin) < CLOSE_CALL && exact - <f32>lower > LEAST_RAISED) {
      store<u16>(place, markOf(lower), MARKS);
      margin -= costToEarlier(scan, baseRates, place);
    }
    const raised = margin > 0 && exact - <f32>lower > LEAST_RAISED;
    let level = lower + <i32>raised;
    const mayEnd = total > -SAFE_GAIN;
    total += raised ? upperCost : lowerCost;
    if (mayEnd) {
      const last = max(level, 1);
      const ending =
        (last == lower ? lowerRest : upperRest) + endingRate(kind, shape, scan, index, min(last, BASE_LIMIT));
      if (ending < total) {
        dropAll(residual);
        residual.end = <u16>(index + 1);
        total = ending;
        level = last;
      }
    }
    if (level > RANGE_LIMIT) total += 2 * (31 - <f32>clz<i32>(level - RANGE_LIMIT + 1));
    keep(residual, place, level, coefficient < 0);
  }
  const allZero = allZeroCdf(shape, target.contexts);
  const coded = total + typeBits + bitsOf(allZero, 0);
  if (coded + hurdle >= bitsOf(allZero, 1)) residual.count = 0;
  return errorCost * scale * scale * energy + (residual.count ? coded : bitsOf(allZero, 1));
}

/** Sets the next residual to a 4x4 grid of levels as they are. */
export function takeLevels(target: Target, levels: usize): void {
  const residual = leaveEmpty(target);
  const steps = scanOf(target.shape, DCT_DCT).steps;
  for (let index = 15; index >= 0; index--) {
    const place = <usize>stepOf(steps, index).place;
    const level = <i32>load<i16>(levels + place);
    if (level && !residual.end) residual.end = <u16>(index + 1);
    keep(residual, place, abs(level), level < 0);
  }
}
