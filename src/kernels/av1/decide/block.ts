// Decides the block in hand: its segment, and whether it is a copy or is predicted from its edges.
import { block } from '../block';
import { findMatch, matchBits, predictCopy } from '../copy/match';
import { frame } from '../frame';
import { COPY } from '../predict/predictors';
import { firstOf, residualsOf, startResiduals } from '../residuals';
import { isSuperblock, MIN_LOG2 } from '../shapes';
import { isSkipped, putOpening } from '../syntax/block';
import { copyFlagBits } from '../syntax/modes';
import { predictedSegment } from '../syntax/neighbours';
import { putUnsplit } from '../syntax/transforms';
import { DCT_DCT } from '../transform/types';
import { codeChroma } from './chroma';
import { codeLuma } from './luma';
import { misfitOf, segmentFor, setQuantiser } from './quantiser';
import { reconstruct } from './reconstruct';
import { codeInParts, losslessPart, quantise, quantiseLuma, transform } from './residual';
import { gatherTraits, traits } from './traits';
import { aimAt, bestPrediction, coefficientsOf } from './trials';

/** For each area of block from 16 samples, up to 256 and more. */
const BEARABLE_MISFITS = memory.data<f32>([3, 2.1, 1.7, 1.5, 1.35]);
/** The first residual pays this share of what skipping would save, since a later one may have had to. */
const HURDLE_SHARE: f32 = 0.5;
/** A block with less variance in every patch is predicted well from its edges. */
const LEAST_TO_COPY: f32 = 10;

/** The neighbours' segment is cheaper to name, which counts for more in a small block. */
function chooseSegment(): i32 {
  if (frame.alpha || frame.segmentCount == 1) return 0;
  const predicted = predictedSegment(block.x, block.y);
  const bearable = load<f32>(BEARABLE_MISFITS + 4 * <usize>(min(block.shape.log2Area, 8) - 4));
  return misfitOf(predicted, traits.weight) < bearable ? predicted : segmentFor(traits.weight);
}

// @inline
function planesOfBlock(): i32 {
  return block.hasChroma ? 3 : 1;
}

/** What is left to pay once the residuals are known. */
function openingBits(): f32 {
  if (!isSkipped()) return putOpening(false, false);
  let bits = putOpening(false, true);
  for (let plane = 0; plane < planesOfBlock(); plane++) bits -= residualsOf(plane).emptyBits;
  return bits;
}

/** Chroma takes the type of luma's transform. */
function codeCopiedPlane(plane: i32, hurdle: f32): f32 {
  const shape = plane ? block.chromaShape : block.shape;
  const prediction = bestPrediction(plane);
  predictCopy(plane, shape, prediction);
  if (block.lossless) return codeInParts(plane, COPY, losslessPart(), false, Infinity);
  const target = aimAt(plane, block.x, block.y, shape, false);
  let cost: f32;
  startResiduals(plane, shape);
  if (plane) {
    const type = residualsOf(0).coded ? <i32>firstOf(residualsOf(0)).type : DCT_DCT;
    transform(target, prediction, type, coefficientsOf(prediction));
    cost = quantise(target, COPY, type, coefficientsOf(prediction), residualsOf(0).coded ? 0 : hurdle);
  } else cost = quantiseLuma(target, prediction, COPY, hurdle);
  reconstruct(target, prediction);
  return cost;
}

function codeCopy(hurdle: f32): f32 {
  let cost = matchBits + copyFlagBits(true);
  block.lumaPredictor = block.chromaPredictor = COPY;
  for (let plane = 0; plane < planesOfBlock(); plane++) cost += codeCopiedPlane(plane, hurdle);
  return cost + openingBits() + (isSkipped() ? 0 : putUnsplit(false));
}

/**
 * Decides and reconstructs `block`, which has been placed, and gives its cost. If that would be over `limit`, it may
 * leave the block unfinished and give the limit.
 */
export function decideBlock(limit: f32): f32 {
  gatherTraits();
  block.segment = chooseSegment();
  block.lossless = <bool>frame.lossless;
  for (let plane = 0; plane < planesOfBlock(); plane++) setQuantiser(plane, block.segment);
  const hurdle = HURDLE_SHARE * max<f32>(0, putOpening(false, false) - putOpening(false, true));
  block.vector =
    frame.history &&
    block.shape.shorter > MIN_LOG2 &&
    !isSuperblock(block.shape) &&
    traits.peakVariance > LEAST_TO_COPY
      ? findMatch()
      : 0;
  const asCopy = block.vector ? codeCopy(hurdle) : f32.MAX_VALUE;

  let cost = copyFlagBits(false) + codeLuma(hurdle);
  if (cost >= min(asCopy, limit)) return asCopy < limit ? codeCopy(hurdle) : limit;
  if (block.hasChroma) cost += codeChroma(residualsOf(0).coded ? 0 : hurdle);
  cost += openingBits();
  return cost <= asCopy ? cost : codeCopy(hurdle);
}
