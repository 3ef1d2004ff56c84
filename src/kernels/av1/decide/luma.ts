// A block's luma: the best few predictors are priced, and then the winner's transforms.
import { block } from '../block';
import { search } from '../frame';
import { edgesOf } from '../predict/edges';
import { gatherEdges } from '../predict/gather';
import { predict } from '../predict/predict';
import { isSmoothMode, PALETTE } from '../predict/predictors';
import { residualsOf, startResiduals, swapLumaResiduals } from '../residuals';
import { isSuperblock, MIN_LOG2, Shape, splitOf } from '../shapes';
import { lumaModeBits, lumaModeCdf } from '../syntax/modes';
import { cellAt } from '../syntax/neighbours';
import { hasTransformSize, putTransformSize } from '../syntax/transforms';
import { DCT_DCT } from '../transform/types';
import { leaveEmpty } from './levels';
import { fitPalette, paletteBits } from './palette';
import { rankPredictors } from './ranking';
import { reconstruct } from './reconstruct';
import {
  codeInParts,
  losslessPart,
  price,
  pricedEmpty,
  quantiseInBestType,
  quantiseLuma,
  startPricing,
} from './residual';
import { listed, listedCost, listedPredictor } from './shortlist';
import { mayHavePalette } from './traits';
import { acceptTrial, aimAt, bestPrediction, coefficientsOf, targetOf, trialPrediction } from './trials';

/** How many times the best cost a predictor may have, for it to be priced. */
const WORTH_PRICING: f32 = 1.15;
/** How many times the cost of one transform its parts may have with the DCT, for other types to be tried in them. */
const WORTH_TYPES: f32 = 1.08;
/** How many times the cost of alpha that was spoilt a palette may have. */
const WORTH_SPLITTING: f32 = 3;

let modeCdf: usize = 0;
let smooth = false;
/** Of the block as it was decided. */
let least: f32 = 0;

/** Makes a palette the block's predictor, if that costs less than `limit`. */
function takePalette(limit: f32): bool {
  const modeBits = lumaModeBits(modeCdf, PALETTE);
  if (fitPalette(trialPrediction(0), limit - modeBits) + modeBits >= limit) return false;
  acceptTrial();
  block.lumaPredictor = PALETTE;
  return true;
}

// @inline
function isFinalist(place: i32): bool {
  return place < listed && listedCost(place) <= listedCost(0) * WORTH_PRICING;
}

/** Chooses the predictor and the residual of a block with one transform, but does not reconstruct it. */
function chooseWhole(hurdle: f32): f32 {
  const target = targetOf(0);
  let cheapest = f32.MAX_VALUE;
  let modeBits: f32 = 0;
  let empty = false;
  startResiduals(0, block.shape);
  if (!isFinalist(1) && !mayHavePalette()) {
    block.lumaPredictor = listedPredictor(0);
    predict(edgesOf(0), block.lumaPredictor, bestPrediction(0));
    return (
      quantiseLuma(target, bestPrediction(0), block.lumaPredictor, hurdle) +
      lumaModeBits(modeCdf, block.lumaPredictor)
    );
  }
  startPricing();
  for (let place = 0; isFinalist(place); place++) {
    const predictor = listedPredictor(place);
    const bits = lumaModeBits(modeCdf, predictor);
    predict(edgesOf(0), predictor, trialPrediction(0));
    const cost = price(
      target,
      trialPrediction(0),
      predictor,
      DCT_DCT,
      coefficientsOf(trialPrediction(0)),
      bits,
    );
    if (cost >= cheapest) continue;
    cheapest = cost;
    modeBits = bits;
    empty = pricedEmpty;
    block.lumaPredictor = predictor;
    acceptTrial();
  }
  if (mayHavePalette() && takePalette(cheapest))
    return (
      quantiseLuma(target, bestPrediction(0), PALETTE, hurdle) + lumaModeBits(modeCdf, PALETTE) + paletteBits
    );
  return (
    quantiseInBestType(target, bestPrediction(0), block.lumaPredictor, modeBits, cheapest, empty, hurdle) +
    modeBits
  );
}

/** What a predictor costs in parts, if that is less than `limit`. */
function tryInParts(predictor: i32, part: Shape, limit: f32): f32 {
  const bits = lumaModeBits(modeCdf, predictor) + putTransformSize(false, part);
  return bits + codeInParts(0, predictor, part, smooth, limit - bits);
}

/**
 * Tries the block's predictor and then other finalists in parts, and the best of them in smaller parts too. If that
 * costs less than `least`, it is the block's. Where there are types to choose from, only the best is given them.
 */
function takeParts(first: Shape, predictors: i32): bool {
  const whole = block.lumaPredictor;
  const types = block.lossless ? 1 : search.transformTypes;
  const exact = search.exact;
  let cheapest = types > 1 ? least * WORTH_TYPES : least;
  let best = -1;
  let part = first;
  let isCurrent = false;
  search.transformTypes = 1;
  search.exact = 0;
  swapLumaResiduals();
  for (let place = -1; predictors > 0 && (place < 0 || isFinalist(place)); place++) {
    const predictor = place < 0 ? whole : listedPredictor(place);
    if (place >= 0 && predictor == whole) continue;
    predictors--;
    const cost = tryInParts(predictor, first, cheapest);
    isCurrent = cost < cheapest;
    if (!isCurrent) continue;
    cheapest = cost;
    best = predictor;
  }
  if (best >= 0 && first.longer > MIN_LOG2 && types > 1) {
    const cost = tryInParts(best, splitOf(first), cheapest);
    isCurrent = cost < cheapest;
    if (isCurrent) part = splitOf(first);
    cheapest = min(cheapest, cost);
  }
  search.transformTypes = types;
  search.exact = exact;
  if (best >= 0 && (types > 1 || !isCurrent)) cheapest = tryInParts(best, part, least);
  if (best < 0 || cheapest >= least) {
    swapLumaResiduals();
    return false;
  }
  least = cheapest;
  block.lumaPredictor = best;
  return true;
}

function codeLosslessParts(): f32 {
  least = f32.MAX_VALUE;
  block.lumaPredictor = listedPredictor(0);
  takeParts(losslessPart(), search.lumaFinalists);
  if (!mayHavePalette() || !takePalette(least)) return least;
  return (
    codeInParts(0, PALETTE, losslessPart(), smooth, Infinity) + lumaModeBits(modeCdf, PALETTE) + paletteBits
  );
}

/** Decides and reconstructs the luma of `block`, whose quantiser is set, and gives its cost. */
export function codeLuma(hurdle: f32): f32 {
  const x = block.x;
  const y = block.y;
  const shape = block.shape;
  smooth = isSmoothMode(cellAt(x, y - 1).lumaMode) || isSmoothMode(cellAt(x - 1, y).lumaMode);
  modeCdf = lumaModeCdf();
  gatherEdges(0, x, y, shape, block.beyond, smooth);
  aimAt(0, x, y, shape, false);
  rankPredictors(modeCdf);
  if (block.lossless && shape.longer > MIN_LOG2) return codeLosslessParts();
  least = chooseWhole(hurdle) + putTransformSize(false, shape);
  const maySplit = hasTransformSize() && block.lumaPredictor != PALETTE && residualsOf(0).next.count > 0;
  if (!maySplit || !search.transformSplits || !takeParts(splitOf(shape), search.transformSplits))
    reconstruct(targetOf(0), bestPrediction(0));
  return least;
}

/** Codes the block that `codeLuma` last had again, as a palette with no residual, unless that costs far more. */
export function codeAsPalette(): bool {
  if (isSuperblock(block.shape) || !takePalette(least * WORTH_SPLITTING)) return false;
  startResiduals(0, block.shape);
  leaveEmpty(targetOf(0));
  reconstruct(targetOf(0), bestPrediction(0));
  return true;
}

/** Gives the 4x4 block that `codeLuma` last had a residual that loses nothing. */
export function codeLosslessly(): void {
  block.lossless = true;
  startResiduals(0, block.shape);
  quantiseLuma(targetOf(0), bestPrediction(0), block.lumaPredictor, 0);
  reconstruct(targetOf(0), bestPrediction(0));
}
