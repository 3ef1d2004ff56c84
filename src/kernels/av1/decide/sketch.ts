// A quick guess at what a block will cost. It looks at luma only, with few predictors, and predicts from the
// source where the reconstruction is still to come. So it changes nothing, and need undo nothing.
import { block } from '../block';
import { gatherEdges } from '../predict/gather';
import { predict } from '../predict/predict';
import { DC, nominalOf } from '../predict/predictors';
import { isLarge, isRoomy } from '../shapes';
import { forwardTransform } from '../transform/forward';
import { DCT_DCT } from '../transform/types';
import { estimateCost, estimatedEmpty } from './estimate';
import { fitPalette } from './palette';
import { ERROR_SCALE, quantiserOf, segmentFor, setQuantiser } from './quantiser';
import { satd } from './satd';
import { gatherTraits, mainDirection, mayHavePalette, traits } from './traits';
import { bestPrediction, coefficientsOf, sourceAt, targetOf, trialPrediction } from './trials';

/** Rough bits: for a block's flags and modes, for a direction over DC, for a transform type, and for having a palette. */
const BLOCK_BITS: f32 = 3;
const DIRECTION_BITS: f32 = 3;
const TYPE_BITS: f32 = 2;
const PALETTE_BITS: f32 = 3;
/** A direction is tried only where DC prediction is ranked at more than this. */
const WORTH_DIRECTING: f32 = 12;
/** Small blocks gain most by the closer search that follows: this much for each halving of the area. */
const AFTER_SEARCH: f32 = 0.01;
/** A speck's loss costs more than this, and more for each sample of its 8x8 than grain that is rightly left out. */
const SPECK_BITS: f32 = 40;
const SPECK_SAMPLE_BITS: f32 = 1.5;

/** Whether a block without a residual has lost no speck in a large transform. */
// @inline
export function losesNoSpeck(cost: f32): bool {
  return (
    cost < SPECK_BITS || traits.peakVariance * ERROR_SCALE * quantiserOf(0).errorCost < SPECK_SAMPLE_BITS
  );
}

export function sketchBlock(): f32 {
  const shape = block.shape;
  const edges = gatherEdges(0, block.x, block.y, shape, block.beyond, false);
  const target = targetOf(0);
  const source = sourceAt(0, block.x, block.y);
  target.shape = shape;
  target.source = source;
  gatherTraits();
  setQuantiser(0, segmentFor(traits.weight));
  const flat = bestPrediction(0);
  const directed = trialPrediction(0);
  predict(edges, DC, flat);
  const flatCost = quantiserOf(0).satdCost * <f32>satd(source, flat, shape);
  let hasDirection = flatCost > WORTH_DIRECTING;
  if (hasDirection) {
    predict(edges, isRoomy(shape) ? mainDirection() : nominalOf(mainDirection()), directed);
    hasDirection = flatCost - quantiserOf(0).satdCost * <f32>satd(source, directed, shape) > DIRECTION_BITS;
  }

  forwardTransform(source, hasDirection ? directed : flat, shape, DCT_DCT, coefficientsOf(flat));
  let cost = estimateCost(target, coefficientsOf(flat), DCT_DCT, isLarge(shape) ? 0 : TYPE_BITS);
  cost = cost * (1 + AFTER_SEARCH * <f32>(shape.log2Area - 8)) + (hasDirection ? DIRECTION_BITS : 0);
  if (mayHavePalette() && !(estimatedEmpty && losesNoSpeck(cost)))
    cost = min(cost, fitPalette(flat, cost) + PALETTE_BITS);
  return cost + BLOCK_BITS;
}
