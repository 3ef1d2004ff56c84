// The steps of the block in hand, and what its errors cost. All costs are in bits: an error is worth as many
// as would be well spent to avoid it.
import { frame } from '../frame';
import { AC_STEPS, DC_STEPS } from '../tables/steps';
import { traits } from './traits';
import { UNIT } from './weightings';

/** What an error of one step is worth, and a `satd` of one step. */
const STEP_COST: f32 = 10;
const SATD_STEP_COST: f32 = 3;
/** Where nothing may be lost: more than any level costs, and about what a level more does. */
const LOSSLESS_ERROR_COST: f32 = 64;
const LOSSLESS_SATD_COST: f32 = 0.04;

// @inline
function stepOf(table: usize, index: i32): i32 {
  return load<u16>(table + 2 * <usize>min(max(index, 0), 255));
}

/** The quantiser index whose step is nearest, but not 0, which would make a segment lossless. */
export function av1QuantiserIndex(step: f32): i32 {
  let index = 1;
  while (index < 255 && <f32>(stepOf(AC_STEPS, index) * stepOf(AC_STEPS, index + 1)) < step * step) index++;
  return index;
}

// @inline
function indexOf(segment: i32): i32 {
  return load<u8>(frame.segments + <usize>segment);
}

/** By what factor a segment's squared step is too large or too small for a block of this weight. */
// @inline
export function misfitOf(segment: i32, weight: f32): f32 {
  const ratio = <f32>stepOf(AC_STEPS, indexOf(segment)) / frame.lumaStep;
  const factor = ratio * ratio * weight;
  return max(factor, 1 / factor);
}

export function segmentFor(weight: f32): i32 {
  const squaredStep = (frame.lumaStep * frame.lumaStep) / weight;
  const last = frame.alpha ? 0 : frame.segmentCount - 1;
  let segment = 0;
  for (let next = 1; next <= last; next++)
    segment += <i32>(
      (<f32>(stepOf(AC_STEPS, indexOf(next - 1)) * stepOf(AC_STEPS, indexOf(next))) < squaredStep)
    );
  return segment;
}

/** From a squared error in samples to one in coefficients, which are 8 times as large. */
export const ERROR_SCALE: f32 = 64;

export class Quantiser {
  dcStep: i32;
  acStep: i32;
  /** Of a squared error of 1 in a coefficient. */
  errorCost: f32;
  /** Of 1 in a `satd`. */
  satdCost: f32;
}

const QUANTISERS = memory.data(3 * offsetof<Quantiser>(), 16);

// @inline
export function quantiserOf(plane: i32): Quantiser {
  return changetype<Quantiser>(QUANTISERS + <usize>plane * offsetof<Quantiser>());
}

/** For a block with the `traits` that have been gathered. */
export function setQuantiser(plane: i32, segment: i32): void {
  const quantiser = quantiserOf(plane);
  if (frame.lossless) {
    quantiser.acStep = quantiser.dcStep = 1;
    quantiser.errorCost = LOSSLESS_ERROR_COST;
    quantiser.satdCost = LOSSLESS_SATD_COST;
    return;
  }
  const index = indexOf(segment) + (plane == 0 ? 0 : plane == 1 ? frame.cbOffset : frame.crOffset);
  quantiser.acStep = stepOf(AC_STEPS, index);
  quantiser.dcStep = stepOf(
    DC_STEPS,
    indexOf(segment) + (plane == 0 ? frame.lumaDcOffset : plane == 1 ? frame.cbDcOffset : frame.crDcOffset),
  );
  const step = plane == 0 ? frame.lumaStep : plane == 1 ? frame.cbStep : frame.crStep;
  const perStep = sqrt(plane ? traits.chromaWeight : traits.weight) / step;
  quantiser.errorCost = STEP_COST * perStep * perStep;
  quantiser.satdCost = SATD_STEP_COST * perStep;
}

/** The step of the coefficient at a place. */
// @inline
export function stepAt(quantiser: Quantiser, weighting: usize, place: usize): i32 {
  return ((place ? quantiser.acStep : quantiser.dcStep) * load<i16>(weighting + place) + UNIT / 2) >> 5;
}
