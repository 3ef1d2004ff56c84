// Ranks the predictors of a block's luma by SATD, into the shortlist.
import { block } from '../block';
import { frame, search } from '../frame';
import { edgesOf } from '../predict/edges';
import { predict } from '../predict/predict';
import {
  DC,
  DELTAS,
  DIRECTIONS,
  HORIZONTAL,
  NOMINAL,
  nominalOf,
  PAETH,
  RECURSIVE,
  RECURSIVE_MODES,
  SMOOTH,
  SMOOTH_HORIZONTAL,
  SMOOTH_VERTICAL,
  turned,
  VERTICAL,
} from '../predict/predictors';
import { isRoomy, isSuperblock } from '../shapes';
import { lumaModeBits } from '../syntax/modes';
import { quantiserOf } from './quantiser';
import { satd } from './satd';
import { isNew, listedCost, offer, startList } from './shortlist';
import { mainDirection } from './traits';
import { targetOf, trialPrediction } from './trials';

/** How many times the best cost a direction may have, for its angle to be refined. */
const WORTH_TURNING: f32 = 1.1;

let modeCdf: usize = 0;
let bestDirection = 0;
let bestDirectionCost: f32 = 0;

// @inline
function offerPredictor(predictor: i32): f32 {
  predict(edgesOf(0), predictor, trialPrediction(0));
  const error = quantiserOf(0).satdCost * <f32>satd(targetOf(0).source, trialPrediction(0), block.shape);
  const cost = error + lumaModeBits(modeCdf, predictor);
  offer(predictor, cost);
  return cost;
}

function rank(wanted: i32): void {
  const predictor = isRoomy(block.shape) ? wanted : nominalOf(wanted);
  if (!isNew(predictor)) return;
  const cost = offerPredictor(predictor);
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

/** The block's edges and target must be set. `cdf` is `lumaModeCdf`. */
export function rankPredictors(cdf: usize): void {
  modeCdf = cdf;
  const breadth = search.breadth;
  startList(search.lumaFinalists);
  bestDirectionCost = f32.MAX_VALUE;
  rank(DC);
  rank(SMOOTH);
  rank(mainDirection());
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
    for (
      let mode = 0;
      frame.recursivePrediction && !isSuperblock(block.shape) && mode < RECURSIVE_MODES;
      mode++
    )
      offerPredictor(RECURSIVE + mode);
  }
  if (bestDirectionCost > listedCost(0) * WORTH_TURNING) return;
  if (!isRoomy(block.shape)) refineDirection(DELTAS);
  else {
    if (breadth > 1) refineDirection(2);
    refineDirection(1);
  }
}
