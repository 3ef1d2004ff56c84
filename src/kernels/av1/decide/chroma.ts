// A block's chroma. Both planes share a predictor, and it implies their transform.
import { block } from '../block';
import { frame, search } from '../frame';
import { edgesOf } from '../predict/edges';
import { gatherEdges } from '../predict/gather';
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
import { startResiduals } from '../residuals';
import { isRoomy, isSuperblock, LARGE_LOG2, MIN_LOG2, squareOf } from '../shapes';
import { chromaModeBits, mayPredictFromLuma } from '../syntax/modes';
import { cellAt } from '../syntax/neighbours';
import { chromaPaletteBits, fitChromaPalette } from './chroma-palette';
import { estimateCost } from './estimate';
import { quantiserOf } from './quantiser';
import { reconstruct } from './reconstruct';
import { codeInParts, losslessPart, quantise, transform } from './residual';
import { satd } from './satd';
import { isNew, listed, listedCost, listedPredictor, offer, startList } from './shortlist';
import { repeatsOften } from './traits';
import { acceptTrial, aimAt, bestPrediction, coefficientsOf, targetOf, trialPrediction } from './trials';

/** How many times the best cost a predictor may have, for it to be priced. */
const WORTH_PRICING: f32 = 1.2;
/** Where DC prediction is ranked under so much a sample, and the least that another mode costs, no other is tried. */
const NEGLIGIBLE: f32 = 0.3;
const LEAST_MODE_BITS: f32 = 4;
/** No palette costs less. */
const LEAST_PALETTE_BITS: f32 = 30;

/** Predicts both planes for a trial, and gives the bits that it takes to say so. */
function predictBoth(predictor: i32): f32 {
  for (let plane = 1; plane < 3; plane++) {
    const edges = edgesOf(plane);
    if (predictor != FROM_LUMA) predict(edges, predictor, trialPrediction(plane));
    else
      predictFromLuma(
        edges.mean,
        plane == 1 ? block.cbAlpha : block.crAlpha,
        edges.shape,
        trialPrediction(plane),
      );
  }
  return chromaModeBits(predictor);
}

function rank(predictor: i32): void {
  if (!isNew(predictor)) return;
  let cost = predictBoth(predictor);
  for (let plane = 1; plane < 3; plane++)
    cost +=
      quantiserOf(plane).satdCost *
      <f32>satd(targetOf(plane).source, trialPrediction(plane), block.chromaShape);
  offer(predictor, cost);
}

function alphaFor(plane: i32): i32 {
  const fitted = fitAlpha(targetOf(plane).source, edgesOf(plane).mean, block.chromaShape);
  return min(max(<i32>nearest(fitted), -MAX_ALPHA), MAX_ALPHA);
}

function rankPredictors(): void {
  startList(search.chromaFinalists);
  rank(DC);
  if (
    search.breadth < 3 &&
    listedCost(0) < NEGLIGIBLE * <f32>(1 << block.chromaShape.log2Area) + LEAST_MODE_BITS
  )
    return;
  if (mayPredictFromLuma()) {
    gatherLuma(block.chromaX, block.chromaY, block.chromaShape);
    block.cbAlpha = alphaFor(1);
    block.crAlpha = alphaFor(2);
    if (block.cbAlpha | block.crAlpha) rank(FROM_LUMA);
  }
  if (search.breadth > 0 && block.lumaPredictor < PALETTE) rank(block.lumaPredictor);
  if (search.breadth > 1) rank(SMOOTH);
  if (search.breadth > 2) {
    rank(VERTICAL);
    rank(HORIZONTAL);
    rank(PAETH);
  }
}

// @inline
function mayHaveChromaPalette(): bool {
  return (
    (frame.drawn || frame.lossless) &&
    !frame.shiftX &&
    isRoomy(block.shape) &&
    !isSuperblock(block.shape) &&
    repeatsOften()
  );
}

/** Makes a palette the block's predictor, if that costs less than `limit`. */
function takePalette(limit: f32): bool {
  if (limit < LEAST_PALETTE_BITS || fitChromaPalette(limit) + chromaModeBits(PALETTE) >= limit) return false;
  block.chromaPredictor = PALETTE;
  acceptTrial();
  return true;
}

/** Sets the block's predictor, whose prediction and coefficients are then the best. */
function chooseAmongFinalists(): void {
  const withPalette = mayHaveChromaPalette();
  let finalists = 1;
  while (finalists < listed && listedCost(finalists) <= listedCost(0) * WORTH_PRICING) finalists++;
  let least = f32.MAX_VALUE;
  for (let place = 0; place < finalists; place++) {
    const predictor = listedPredictor(place);
    const type = usualTypeOf(predictor, block.chromaShape);
    let cost = predictBoth(predictor);
    for (let plane = 1; plane < 3 && cost < least; plane++) {
      const coefficients = coefficientsOf(trialPrediction(plane));
      transform(targetOf(plane), trialPrediction(plane), type, coefficients);
      if (finalists > 1 || withPalette) cost += estimateCost(targetOf(plane), coefficients, type, 0);
    }
    if (cost >= least) continue;
    least = cost;
    block.chromaPredictor = predictor;
    acceptTrial();
  }
  if (!withPalette || !takePalette(least)) return;
  const type = usualTypeOf(PALETTE, block.chromaShape);
  for (let plane = 1; plane < 3; plane++)
    transform(targetOf(plane), bestPrediction(plane), type, coefficientsOf(bestPrediction(plane)));
}

function predictorBits(): f32 {
  return chromaModeBits(block.chromaPredictor) + (block.chromaPredictor == PALETTE ? chromaPaletteBits : 0);
}

function codeBothInParts(smooth: bool): f32 {
  let cost = predictorBits();
  for (let plane = 1; plane < 3; plane++)
    cost += codeInParts(
      plane,
      block.chromaPredictor,
      block.lossless ? losslessPart() : squareOf(LARGE_LOG2),
      smooth,
      Infinity,
    );
  return cost;
}

/** Decides and reconstructs the chroma of `block`, whose luma is done and whose quantisers are set, and gives its cost. */
export function codeChroma(hurdle: f32): f32 {
  const x = block.chromaX;
  const y = block.chromaY;
  const shape = block.chromaShape;
  const smooth = isSmoothMode(cellAt(x, y - 1).chromaMode) || isSmoothMode(cellAt(x - 1, y).chromaMode);
  for (let plane = 1; plane < 3; plane++) {
    gatherEdges(plane, x, y, shape, block.chromaBeyond, smooth);
    aimAt(plane, x, y, shape, false);
  }
  rankPredictors();
  if (shape.longer > (block.lossless ? MIN_LOG2 : LARGE_LOG2)) {
    block.chromaPredictor = listedPredictor(0);
    const inParts = codeBothInParts(smooth);
    return mayHaveChromaPalette() && takePalette(inParts) ? codeBothInParts(smooth) : inParts;
  }
  chooseAmongFinalists();
  const type = usualTypeOf(block.chromaPredictor, shape);
  let cost = predictorBits();
  for (let plane = 1; plane < 3; plane++) {
    startResiduals(plane, shape);
    cost += quantise(
      targetOf(plane),
      block.chromaPredictor,
      type,
      coefficientsOf(bestPrediction(plane)),
      hurdle,
    );
    reconstruct(targetOf(plane), bestPrediction(plane));
  }
  return cost;
}
