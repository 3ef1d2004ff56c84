// The steps of the block in hand, and what its errors cost. All costs are in bits: an error is worth as many
// as would be well spent to avoid it.
import { frame } from '../frame';
import { MAX_LOG2, MIN_LOG2 } from '../samples';
import { CHROMA_MATRICES, LUMA_MATRICES } from '../tables/matrices';
import { AC_STEPS, DC_STEPS } from '../tables/steps';
import { gridOf, placeOf, TABLE_BYTES } from '../transform/grid';
import { IDENTITY } from '../transform/types';

/** A matrix's entry for the plain step. */
export const UNIT = 32;

/** What an error of one step is worth, in luma and in chroma, and a `satd` of one step. */
const LUMA_STEP_COST: f32 = 11;
const CHROMA_STEP_COST: f32 = 10;
const SATD_STEP_COST: f32 = 3;

/**
 * A weighting is two tables: the quantiser matrix, and `UNIT` over it, less 1, in 15 bits. The second brings
 * a coefficient to the scale of the plain step, on which errors count alike at all frequencies.
 */
export const INVERSE: usize = TABLE_BYTES;
const LUMA_WEIGHTING = memory.data(2 * <i32>TABLE_BYTES, 16);
const CHROMA_WEIGHTING = memory.data(2 * <i32>TABLE_BYTES, 16);
const FLAT_WEIGHTING = memory.data(2 * <i32>TABLE_BYTES, 16);

function setWeight(at: usize, step: i32): void {
  store<i16>(at, step);
  store<i16>(at, (UNIT << 15) / step - (1 << 15), INVERSE);
}

function buildWeighting(weighting: usize, matrices: usize): void {
  for (let log2 = MIN_LOG2; log2 <= MAX_LOG2; log2++) {
    for (let row = 0; row < 1 << log2; row++) {
      for (let column = 0; column <= row; column++) {
        const step = matrices ? <i32>load<u8>(matrices++) : UNIT;
        setWeight(gridOf(weighting, log2) + placeOf(row, column), step);
        setWeight(gridOf(weighting, log2) + placeOf(column, row), step);
      }
    }
  }
}

buildWeighting(LUMA_WEIGHTING, LUMA_MATRICES);
buildWeighting(CHROMA_WEIGHTING, CHROMA_MATRICES);
buildWeighting(FLAT_WEIGHTING, 0);

// @inline
export function weightingOf(plane: i32, log2: i32, type: i32): usize {
  if (!frame.matrices || type == IDENTITY) return gridOf(FLAT_WEIGHTING, log2);
  return gridOf(plane ? CHROMA_WEIGHTING : LUMA_WEIGHTING, log2);
}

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
  const ratio = <f32>stepOf(AC_STEPS, indexOf(segment)) / frame.finestStep;
  const factor = ratio * ratio * weight;
  return max(factor, 1 / factor);
}

export function segmentFor(weight: f32): i32 {
  const squaredStep = (frame.finestStep * frame.finestStep) / weight;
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

export function setQuantiser(plane: i32, segment: i32, weight: f32): void {
  const quantiser = quantiserOf(plane);
  const index = indexOf(segment) + (plane == 0 ? 0 : plane == 1 ? frame.cbOffset : frame.crOffset);
  quantiser.acStep = stepOf(AC_STEPS, index);
  quantiser.dcStep = stepOf(DC_STEPS, plane ? index : index + frame.lumaDcOffset);
  const fineness = <f32>stepOf(AC_STEPS, indexOf(segment)) / <f32>quantiser.acStep;
  const perStep = (sqrt(weight) * fineness) / frame.finestStep;
  quantiser.errorCost = (plane ? CHROMA_STEP_COST : LUMA_STEP_COST) * perStep * perStep;
  quantiser.satdCost = SATD_STEP_COST * perStep;
}
