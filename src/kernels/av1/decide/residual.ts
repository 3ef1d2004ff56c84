// From a prediction to a residual: the choice of a transform, in one piece or in parts.
import { block } from '../block';
import { search, shiftXOf, shiftYOf } from '../frame';
import { beyondPart } from '../partitions';
import { gatherEdges } from '../predict/gather';
import { predict } from '../predict/predict';
import { COPY, PALETTE, usualTypeOf } from '../predict/predictors';
import { residualsOf, startResiduals } from '../residuals';
import { ROW } from '../samples';
import { isLarge, MIN_LOG2, Shape, squareOf } from '../shapes';
import { mayHaveType, putType } from '../syntax/transforms';
import { forwardTransform, losslessTransform } from '../transform/forward';
import { ADST_ADST, DCT_DCT, H_DCT, IDENTITY, V_DCT } from '../transform/types';
import { estimateCost, estimatedEmpty } from './estimate';
import { chooseLevels, takeLevels } from './levels';
import { reconstruct } from './reconstruct';
import { isDrawn } from './traits';
import { aimAt, bestPrediction, coefficientsOf, Target, trialPrediction } from './trials';

/** How many times the lowest estimate another may be, for its exact cost to be worked out. */
const WORTH_EXACT: f32 = 1.06;

// @inline
export function transform(target: Target, prediction: usize, type: i32, coefficients: usize): void {
  if (block.lossless) losslessTransform(target.source, prediction, coefficients);
  else forwardTransform(target.source, prediction, target.shape, type, coefficients);
}

// @inline
function typeBitsOf(target: Target, predictor: i32, type: i32): f32 {
  return target.plane ? 0 : putType(false, target.shape, predictor, type);
}

/** The lowest estimate since `startPricing`, and whether the last residual that was priced is best left out. */
let leastEstimate: f32 = 0;
export let pricedEmpty = false;

/** Before the first of the residuals that compete for a target. */
// @inline
export function startPricing(): void {
  leastEstimate = f32.MAX_VALUE;
}

/**
 * Transforms what a prediction of luma misses into `coefficients`, and gives their cost with `modeBits`. In an exact
 * search that is what their levels cost, or infinite if a quick estimate is far behind another's.
 */
export function price(
  target: Target,
  prediction: usize,
  predictor: i32,
  type: i32,
  coefficients: usize,
  modeBits: f32,
): f32 {
  transform(target, prediction, type, coefficients);
  const typeBits = typeBitsOf(target, predictor, type);
  const estimate = modeBits + estimateCost(target, coefficients, type, typeBits);
  pricedEmpty = estimatedEmpty;
  if (!search.exact || block.lossless) return estimate;
  if (estimate > leastEstimate * WORTH_EXACT) return Infinity;
  leastEstimate = min(leastEstimate, estimate);
  const cost = modeBits + chooseLevels(target, coefficients, type, typeBits, 0, false);
  pricedEmpty = !residualsOf(target.plane).next.count;
  return cost;
}

/** Sets the next residual of the target's plane, and gives its cost. `hurdle` is as for `chooseLevels`. */
export function quantise(target: Target, predictor: i32, type: i32, coefficients: usize, hurdle: f32): f32 {
  if (!block.lossless)
    return chooseLevels(
      target,
      coefficients,
      type,
      typeBitsOf(target, predictor, type),
      hurdle,
      <bool>search.exact,
    );
  takeLevels(target, coefficients);
  return estimateCost(target, coefficients, DCT_DCT, 0);
}

/** The type to try at a turn from 1, after the DCT. Sharp edges suit those with the identity, and the rest an ADST. */
function typeAt(turn: i32, usual: i32, sharp: bool): i32 {
  const index = sharp ? (turn + 2) % 6 : turn - 1;
  if (index >= 3) return index == 3 ? IDENTITY : index == 4 ? V_DCT : H_DCT;
  return ADST_ADST + ((max(usual, ADST_ADST) - ADST_ADST + index) % 3);
}

/**
 * Sets luma's next residual in the best type, and gives its cost. The grid of the best prediction holds the DCT,
 * whose price with `modeBits` was `least`.
 */
export function quantiseInBestType(
  target: Target,
  prediction: usize,
  predictor: i32,
  modeBits: f32,
  least: f32,
  empty: bool,
  hurdle: f32,
): f32 {
  let best = coefficientsOf(bestPrediction(0));
  let spare = coefficientsOf(trialPrediction(0));
  let chosen = DCT_DCT;
  const isCrisp = predictor == PALETTE || predictor == COPY;
  const sharp = isCrisp || isDrawn();
  const usual = usualTypeOf(predictor, target.shape);
  for (let turn = 1; turn < search.transformTypes && (!empty || (isCrisp && turn == 1)); turn++) {
    const type = typeAt(turn, usual, sharp);
    if (!mayHaveType(target.shape, predictor, type)) continue;
    const cost = price(target, prediction, predictor, type, spare, modeBits);
    if (cost >= least) continue;
    least = cost;
    chosen = type;
    const beaten = best;
    best = spare;
    spare = beaten;
  }
  return quantise(target, predictor, chosen, best, hurdle);
}

/** The same from the start. Chroma in parts comes here too, as its shapes leave no choice of type. */
export function quantiseLuma(target: Target, prediction: usize, predictor: i32, hurdle: f32): f32 {
  const coefficients = coefficientsOf(bestPrediction(0));
  if (block.lossless || search.transformTypes == 1 || isLarge(target.shape)) {
    transform(target, prediction, DCT_DCT, coefficients);
    return quantise(target, predictor, DCT_DCT, coefficients, hurdle);
  }
  startPricing();
  const cost = price(target, prediction, predictor, DCT_DCT, coefficients, 0);
  return quantiseInBestType(target, prediction, predictor, 0, cost, pricedEmpty, hurdle);
}

/** The shape of the transforms of a lossless block. */
// @inline
export function losslessPart(): Shape {
  return squareOf(MIN_LOG2);
}

/**
 * Codes a plane of the block as several transforms, each predicted from the reconstruction of those before it,
 * and gives their cost. It stops once that is over `limit`. A palette or a copy must be the best prediction.
 */
export function codeInParts(plane: i32, predictor: i32, part: Shape, smooth: bool, limit: f32): f32 {
  const width = block.shape.width >> shiftXOf(plane);
  const height = block.shape.height >> shiftYOf(plane);
  let cost: f32 = 0;
  startResiduals(plane, part);
  for (let top = 0; top < height; top += part.height) {
    for (let left = 0; left < width; left += part.width) {
      const target = aimAt(
        plane,
        block.x + (left << shiftXOf(plane)),
        block.y + (top << shiftYOf(plane)),
        part,
        true,
      );
      let prediction = bestPrediction(plane) + <usize>top * ROW + 2 * <usize>left;
      if (predictor != PALETTE && predictor != COPY) {
        const beyond = beyondPart(
          block.beyond,
          !left,
          !top,
          left + part.width == width,
          top + part.height == height,
        );
        prediction = trialPrediction(plane);
        predict(gatherEdges(plane, target.x, target.y, part, beyond, smooth), predictor, prediction);
      }
      cost += quantiseLuma(target, prediction, predictor, 0);
      if (cost >= limit) return Infinity;
      reconstruct(target, prediction);
    }
  }
  return cost;
}
