// Each plane has the source of the block in hand, and two places for a prediction with its coefficients:
// the best so far, and the one on trial.
import { sampleAt, strideOf } from '../frame';
import { BLOCK_BYTES, loadBlock } from '../samples';
import { GRID_BYTES } from '../transform/grid';

const PLACE_BYTES: usize = BLOCK_BYTES + GRID_BYTES;
const SOURCES = memory.data(3 * <i32>BLOCK_BYTES, 64);
const PLACES = memory.data(6 * <i32>PLACE_BYTES, 64);

let best: usize = 0;

// @inline
export function sourceOf(plane: i32): usize {
  return SOURCES + <usize>plane * BLOCK_BYTES;
}

/** Reads a plane's block from under the luma sample (x, y). */
// @inline
export function loadSource(plane: i32, x: i32, y: i32, log2: i32): void {
  loadBlock(sampleAt(plane, x, y), strideOf(plane), log2, sourceOf(plane));
}

// @inline
export function bestPrediction(plane: i32): usize {
  return PLACES + (2 * <usize>plane + best) * PLACE_BYTES;
}

// @inline
export function trialPrediction(plane: i32): usize {
  return PLACES + (2 * <usize>plane + (best ^ 1)) * PLACE_BYTES;
}

// @inline
export function coefficientsOf(prediction: usize): usize {
  return prediction + BLOCK_BYTES;
}

/** The trial becomes the best, in all planes. */
// @inline
export function acceptTrial(): void {
  best ^= 1;
}
