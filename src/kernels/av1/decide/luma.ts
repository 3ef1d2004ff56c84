// A block's luma: predictors are ranked by SATD, the best few are priced, and then the winner's transforms.
import { frame } from '../frame';
import { edgesOf, gatherEdges } from '../predict/edges';
import { predict } from '../predict/predict';
import {
  DC,
  DELTAS,
  DIRECTIONS,
  HORIZONTAL,
  isSmoothMode,
  NOMINAL,
  nominalOf,
  PAETH,
  PALETTE,
  SMOOTH,
  SMOOTH_HORIZONTAL,
  SMOOTH_VERTICAL,
  turned,
  usualTypeOf,
  VERTICAL,
} from '../predict/predictors';
import { MAX_LOG2, MIN_LOG2 } from '../samples';
import { block, lumaModeCdf, predictorBits, transformTypeCdf } from '../syntax/block';
import { bitsOf } from '../syntax/cdfs';
import { cellAt, residualContexts } from '../syntax/neighbours';
import { residualOf } from '../syntax/residual';
import { forwardTransform, losslessTransform } from '../transform/forward';
import { ADST_ADST, DCT_DCT, IDENTITY } from '../transform/types';
import { directionOf, Node } from './activity';
import { estimateCost, estimatedEmpty } from './estimate';
import { chooseLevels, reconstruct, takeLevels } from './levels';
import { fitPalette, mayHavePalette } from './palette';
import { quantiserOf } from './quantiser';
import { satd } from './satd';
import { isNew, listed, listedCost, listedPredictor, offer, startList } from './shortlist';
import { acceptTrial, bestPrediction, coefficientsOf, loadSource, sourceOf, trialPrediction } from './trials';

/** How many times the best cost a predictor may have, for its angle to be refined and for it to be priced. */
const WORTH_TURNING: f32 = 1.1;
const WORTH_PRICING: f32 = 1.3;
/** How many times the cost of alpha that was spoilt a palette may have. */
const WORTH_SPLITTING: f32 = 3;

let modeCdf: usize = 0;
/** Of the block as it was decided. */
let least: f32 = 0;
let bestDirection = 0;
let bestDirectionCost: f32 = 0;

function rank(wanted: i32): void {
  const log2 = block.log2;
  const predictor = log2 == MIN_LOG2 ? nominalOf(wanted) : wanted;
  if (!isNew(predictor)) return;
  predict(edgesOf(0), predictor, trialPrediction(0));
  const error = quantiserOf(0).satdCost * <f32>satd(sourceOf(0), trialPrediction(0), log2);
  const cost = error + predictorBits(modeCdf, predictor, log2);
  offer(predictor, cost);
  if (predictor >= DIRECTIONS || cost >= bestDirectionCost) return;
  bestDirection = predictor;
  bestDirectionCost = cost;
}

/** Turns the best direction by `steps` either way for as long as that helps. */
function refineDirection(steps: i32): void {
  for (let centre = -1; centre != bestDirection;) {
    centre = bestDirection;
    rank(turned(centre, steps));
    if (centre == bestDirection) rank(turned(centre, -steps));
  }
}

function rankPredictors(node: Node): void {
  const breadth = frame.breadth;
  startList(frame.lumaFinalists);
  bestDirectionCost = f32.MAX_VALUE;
  rank(DC);
  rank(SMOOTH);
  rank(directionOf(node));
  if (breadth < 1) return;
  rank(VERTICAL);
  rank(HORIZONTAL);
  rank(PAETH);
  if (breadth > 1) {
    rank(SMOOTH_VERTICAL);
    rank(SMOOTH_HORIZONTAL);
  }
  if (breadth > 2) {
    for (let direction = NOMINAL; direction < DIRECTIONS; direction += DELTAS) rank(direction);
  }
  if (bestDirectionCost > listedCost(0) * WORTH_TURNING) return;
  if (block.log2 == MIN_LOG2) refineDirection(DELTAS);
  else {
    if (breadth > 1) refineDirection(2);
    refineDirection(1);
  }
}

// @inline
function typeBitsOf(predictor: i32, type: i32): f32 {
  return block.log2 == MAX_LOG2 ? 0 : bitsOf(transformTypeCdf(block.log2, predictor), type);
}

// @inline
function price(prediction: usize, predictor: i32, type: i32, coefficients: usize): f32 {
  forwardTransform(sourceOf(0), prediction, block.log2, type, coefficients);
  const residual = estimateCost(0, coefficients, block.log2, type, typeBitsOf(predictor, type));
  return residual + predictorBits(modeCdf, predictor, block.log2);
}

/** Makes a palette the block's predictor, if that costs less than `limit`. */
function takePalette(limit: f32): bool {
  const modeBits = predictorBits(modeCdf, PALETTE, block.log2);
  if (fitPalette(block.x, block.y, block.log2, trialPrediction(0), limit) + modeBits >= limit) return false;
  acceptTrial();
  block.lumaPredictor = PALETTE;
  block.lumaType = block.log2 == MAX_LOG2 ? DCT_DCT : IDENTITY;
  return true;
}

/** Sets the block's predictor and type, and gives the grid that has their coefficients. */
function chooseAmongFinalists(node: Node): usize {
  least = f32.MAX_VALUE;
  let empty = false;
  block.lumaType = DCT_DCT;
  for (let place = 0; place < listed && listedCost(place) <= listedCost(0) * WORTH_PRICING; place++) {
    const predictor = listedPredictor(place);
    predict(edgesOf(0), predictor, trialPrediction(0));
    const cost = price(trialPrediction(0), predictor, DCT_DCT, coefficientsOf(trialPrediction(0)));
    if (cost >= least) continue;
    least = cost;
    empty = estimatedEmpty;
    block.lumaPredictor = predictor;
    acceptTrial();
  }

  if (mayHavePalette(node, block.log2) && takePalette(least)) {
    forwardTransform(
      sourceOf(0),
      bestPrediction(0),
      block.log2,
      block.lumaType,
      coefficientsOf(bestPrediction(0)),
    );
    return coefficientsOf(bestPrediction(0));
  }

  let best = coefficientsOf(bestPrediction(0));
  let spare = coefficientsOf(trialPrediction(0));
  if (block.log2 == MAX_LOG2 || empty) return best;
  const usual = usualTypeOf(block.lumaPredictor, block.log2);
  const second = usual == DCT_DCT ? ADST_ADST : usual;
  for (let turn = 1; turn < frame.transformTypes; turn++) {
    // The other two with an ADST come next, and the identity last.
    const type = turn == 4 ? IDENTITY : ADST_ADST + ((second - ADST_ADST + turn - 1) % 3);
    const cost = price(bestPrediction(0), block.lumaPredictor, type, spare);
    if (cost >= least) continue;
    least = cost;
    block.lumaType = type;
    const beaten = best;
    best = spare;
    spare = beaten;
  }
  return best;
}

/** Decides and reconstructs the luma of `block`, whose quantiser is set. */
export function codeLuma(node: Node, beyond: i32): void {
  const x = block.x;
  const y = block.y;
  const log2 = block.log2;
  gatherEdges(
    0,
    x,
    y,
    log2,
    beyond,
    isSmoothMode(cellAt(x, y - 1).lumaMode) || isSmoothMode(cellAt(x - 1, y).lumaMode),
  );
  loadSource(0, x, y, log2);
  residualOf(0).contexts = residualContexts(0, x, y, log2);
  modeCdf = lumaModeCdf(x, y);
  rankPredictors(node);
  const coefficients = chooseAmongFinalists(node);
  chooseLevels(0, coefficients, log2, block.lumaType, typeBitsOf(block.lumaPredictor, block.lumaType));
  reconstruct(0, x, y, log2, block.lumaType, bestPrediction(0));
}

/** Codes the block that `codeLuma` last had again, as a palette with no residual, unless that costs far more. */
export function codeAsPalette(): bool {
  if (!takePalette(least * WORTH_SPLITTING)) return false;
  residualOf(0).end = 0;
  reconstruct(0, block.x, block.y, block.log2, DCT_DCT, bestPrediction(0));
  return true;
}

/** Gives the 4x4 block that `codeLuma` last had a residual that loses nothing. */
export function codeLosslessly(): void {
  const levels = coefficientsOf(bestPrediction(0));
  losslessTransform(sourceOf(0), bestPrediction(0), levels);
  takeLevels(levels);
}
