// Where to split. This looks at luma only, with few predictors, and predicts from the source where the
// reconstruction is still to come. So it changes nothing but the nodes, and need undo nothing.
import { frame } from '../frame';
import { ABOVE_RIGHT, BELOW_LEFT, gatherEdges } from '../predict/edges';
import { predict } from '../predict/predict';
import { DC, nominalOf } from '../predict/predictors';
import { MAX_LOG2, MIN_LOG2 } from '../samples';
import { forwardTransform } from '../transform/forward';
import { DCT_DCT } from '../transform/types';
import { directionOf, Node, nodeAt } from './activity';
import { estimateCost, estimatedEmpty } from './estimate';
import { fitPalette, mayHavePalette } from './palette';
import { ERROR_SCALE, quantiserOf, segmentFor, setQuantiser } from './quantiser';
import { satd } from './satd';
import { bestPrediction, coefficientsOf, loadSource, sourceOf, trialPrediction } from './trials';

/** Rough bits: for a block's flags and modes, for a direction over DC, and for a transform type. */
const BLOCK_BITS: f32 = 3;
const DIRECTION_BITS: f32 = 3;
const TYPE_BITS: f32 = 2;
/** A speck's loss costs more than this, and more for each sample of its 8x8 than grain that is rightly left out. */
const SPECK_BITS: f32 = 40;
const SPECK_SAMPLE_BITS: f32 = 1.5;
/** For each size, what is left of the cost after the closer search that follows. Small blocks gain most by it. */
const AFTER_SEARCH = memory.data<f32>([0.96, 0.98, 1, 1.01]);
/** For each size, the cost below which splitting is not tried. */
const LEAST_TO_SPLIT = memory.data<f32>([0, 100, 50, 50]);

/** Which blocks beyond its corners come before a quarter of a block, given the same of the whole. */
// @inline
export function beyondPart(part: i32, beyond: i32): i32 {
  if (part == 0) return ABOVE_RIGHT | BELOW_LEFT;
  if (part == 1) return beyond & ABOVE_RIGHT;
  return part == 2 ? ABOVE_RIGHT | (beyond & BELOW_LEFT) : 0;
}

/** Whether the block just estimated needs no residual, and not because a speck vanishes in a large transform. */
function isPlain(node: Node, cost: f32): bool {
  if (!estimatedEmpty) return false;
  return cost < SPECK_BITS || node.peakVariance * ERROR_SCALE * quantiserOf(0).errorCost < SPECK_SAMPLE_BITS;
}

function costAsOne(x: i32, y: i32, log2: i32, beyond: i32): f32 {
  const node = nodeAt(x, y, log2);
  const edges = gatherEdges(0, x, y, log2, beyond, false);
  const source = sourceOf(0);
  loadSource(0, x, y, log2);
  setQuantiser(0, segmentFor(node.weight), node.weight);
  const flat = bestPrediction(0);
  const directed = trialPrediction(0);
  predict(edges, DC, flat);
  predict(edges, log2 == MIN_LOG2 ? nominalOf(directionOf(node)) : directionOf(node), directed);
  const gain = quantiserOf(0).satdCost * <f32>(satd(source, flat, log2) - satd(source, directed, log2));
  const hasDirection = gain > DIRECTION_BITS;

  forwardTransform(source, hasDirection ? directed : flat, log2, DCT_DCT, coefficientsOf(flat));
  let cost = estimateCost(0, coefficientsOf(flat), log2, DCT_DCT, log2 == MAX_LOG2 ? 0 : TYPE_BITS);
  cost = cost * load<f32>(AFTER_SEARCH + 4 * <usize>(log2 - MIN_LOG2)) + (hasDirection ? DIRECTION_BITS : 0);
  if (!isPlain(node, cost) && mayHavePalette(node, log2))
    cost = min(cost, fitPalette(x, y, log2, flat, cost));
  return cost + BLOCK_BITS;
}

/** Decides a block's node and those below it, and gives its cost. */
export function choosePartition(x: i32, y: i32, log2: i32, beyond: i32): f32 {
  const node = nodeAt(x, y, log2);
  const whole = costAsOne(x, y, log2, beyond);
  node.split = false;
  if (
    log2 <= frame.smallestLog2 ||
    isPlain(node, whole) ||
    whole < load<f32>(LEAST_TO_SPLIT + 4 * <usize>(log2 - MIN_LOG2))
  )
    return whole;
  const half = 1 << (log2 - 1);
  let parts: f32 = 0;
  for (let part = 0; part < 4 && parts < whole; part++)
    parts += choosePartition(
      x + (part & 1) * half,
      y + (part >> 1) * half,
      log2 - 1,
      beyondPart(part, beyond),
    );
  node.split = parts < whole;
  return min(parts, whole);
}
