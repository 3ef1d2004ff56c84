// A block's chroma. Both planes share a predictor, and it implies their transform.
import { frame } from '../frame';
import { edgesOf, gatherEdges } from '../predict/edges';
import { fitAlpha, gatherLuma, MAX_ALPHA, predictFromLuma } from '../predict/from-luma';
import { predict } from '../predict/predict';
import {
  DC,
  FROM_LUMA,
  HORIZONTAL,
  isSmoothMode,
  PAETH,
  PALETTE,
  SMOOTH,
  usualTypeOf,
  VERTICAL,
} from '../predict/predictors';
import { alphaBits, block, chromaModeCdf, predictorBits } from '../syntax/block';
import { cellAt, residualContexts } from '../syntax/neighbours';
import { residualOf } from '../syntax/residual';
import { forwardTransform } from '../transform/forward';
import { estimateCost } from './estimate';
import { chooseLevels, reconstruct } from './levels';
import { quantiserOf } from './quantiser';
import { satd } from './satd';
import { isNew, listed, listedCost, listedPredictor, offer, startList } from './shortlist';
import { acceptTrial, bestPrediction, coefficientsOf, loadSource, sourceOf, trialPrediction } from './trials';

/** How many times the best cost a predictor may have, for it to be priced. */
const WORTH_PRICING: f32 = 1.2;

/** Predicts both planes for a trial, and gives the bits that it takes to say so. */
function predictBoth(predictor: i32): f32 {
  for (let plane = 1; plane < 3; plane++) {
    const edges = edgesOf(plane);
    if (predictor != FROM_LUMA) predict(edges, predictor, trialPrediction(plane));
    else
      predictFromLuma(
        edges.mean,
        plane == 1 ? block.cbAlpha : block.crAlpha,
        edges.log2,
        trialPrediction(plane),
      );
  }
  const bits = predictorBits(chromaModeCdf(), predictor, block.log2);
  return predictor == FROM_LUMA ? bits + alphaBits(block.cbAlpha, block.crAlpha) : bits;
}

function rank(predictor: i32, log2: i32): void {
  if (!isNew(predictor)) return;
  let cost = predictBoth(predictor);
  for (let plane = 1; plane < 3; plane++)
    cost += quantiserOf(plane).satdCost * <f32>satd(sourceOf(plane), trialPrediction(plane), log2);
  offer(predictor, cost);
}

function alphaFor(plane: i32, log2: i32): i32 {
  const fitted = fitAlpha(sourceOf(plane), edgesOf(plane).mean, log2);
  return min(max(<i32>nearest(fitted), -MAX_ALPHA), MAX_ALPHA);
}

function rankPredictors(log2: i32): void {
  startList(frame.chromaFinalists);
  rank(DC, log2);
  gatherLuma(block.chromaX, block.chromaY, log2);
  block.cbAlpha = alphaFor(1, log2);
  block.crAlpha = alphaFor(2, log2);
  if (block.cbAlpha | block.crAlpha) rank(FROM_LUMA, log2);
  if (frame.breadth > 0 && block.lumaPredictor != PALETTE) rank(block.lumaPredictor, log2);
  if (frame.breadth > 1) rank(SMOOTH, log2);
  if (frame.breadth > 2) {
    rank(VERTICAL, log2);
    rank(HORIZONTAL, log2);
    rank(PAETH, log2);
  }
}

function chooseAmongFinalists(log2: i32): void {
  let finalists = 1;
  while (finalists < listed && listedCost(finalists) <= listedCost(0) * WORTH_PRICING) finalists++;
  let least = f32.MAX_VALUE;
  for (let place = 0; place < finalists; place++) {
    const predictor = listedPredictor(place);
    const type = usualTypeOf(predictor, log2);
    let cost = predictBoth(predictor);
    for (let plane = 1; plane < 3 && cost < least; plane++) {
      const coefficients = coefficientsOf(trialPrediction(plane));
      forwardTransform(sourceOf(plane), trialPrediction(plane), log2, type, coefficients);
      if (finalists > 1) cost += estimateCost(plane, coefficients, log2, type, 0);
    }
    if (cost >= least) continue;
    least = cost;
    block.chromaPredictor = predictor;
    acceptTrial();
  }
}

/** Decides and reconstructs the chroma of `block`, whose luma is done and whose quantisers are set. */
export function codeChroma(beyond: i32): void {
  const x = block.chromaX;
  const y = block.chromaY;
  const log2 = block.chromaAreaLog2 - frame.chromaShift;
  const smooth = isSmoothMode(cellAt(x, y - 1).chromaMode) || isSmoothMode(cellAt(x - 1, y).chromaMode);
  for (let plane = 1; plane < 3; plane++) {
    gatherEdges(plane, x, y, block.chromaAreaLog2, beyond, smooth);
    loadSource(plane, x, y, log2);
    residualOf(plane).contexts = residualContexts(plane, x, y, block.chromaAreaLog2);
  }
  rankPredictors(log2);
  chooseAmongFinalists(log2);
  const type = usualTypeOf(block.chromaPredictor, log2);
  for (let plane = 1; plane < 3; plane++) {
    chooseLevels(plane, coefficientsOf(bestPrediction(plane)), log2, type, 0);
    reconstruct(plane, x, y, log2, type, bestPrediction(plane));
  }
}
