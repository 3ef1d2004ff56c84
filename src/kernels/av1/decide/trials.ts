// The source of the unit in hand, a square whose blocks are being decided. Each plane also has two
// places for a prediction with its coefficients: the best so far, and the one on trial.
import { frame, sampleAt, shiftXOf, shiftYOf, strideOf } from '../frame';
import { BLOCK_BYTES, loadBlock, ROW } from '../samples';
import { PLACE_BYTES, PLACES, SOURCES } from '../scratch';
import { Shape } from '../shapes';
import { residualContexts } from '../syntax/neighbours';

/** What is being transformed in a plane: the block, or a part of it. Its place is in luma. */
export class Target {
  plane: i32;
  x: i32;
  y: i32;
  shape: Shape;
  source: usize;
  /** From `residualContexts`. */
  contexts: i32;
}

const TARGETS = memory.data(4 * offsetof<Target>(), 16);

let best: usize = 0;

/** A plane's source under the luma sample (x, y) of the unit. */
// @inline
export function sourceAt(plane: i32, x: i32, y: i32): usize {
  const row = <usize>((y & 63) >> shiftYOf(plane));
  return (
    frame.scratch +
    SOURCES +
    <usize>plane * BLOCK_BYTES +
    row * ROW +
    2 * <usize>((x & 63) >> shiftXOf(plane))
  );
}

export function loadUnit(x: i32, y: i32, log2: i32): void {
  for (let plane = 0; plane < frame.planes; plane++) {
    const width: usize = 1 << (log2 - shiftXOf(plane));
    loadBlock(
      sampleAt(plane, x, y),
      strideOf(plane),
      width,
      1 << (log2 - shiftYOf(plane)),
      sourceAt(plane, x, y),
    );
  }
}

/** That of a plane's whole block. */
// @inline
export function targetOf(plane: i32): Target {
  return changetype<Target>(TARGETS + <usize>plane * offsetof<Target>());
}

/** Sets the target of a plane's whole block, or the one that all parts share. */
export function aimAt(plane: i32, x: i32, y: i32, shape: Shape, isPart: bool): Target {
  const target = targetOf(isPart ? 3 : plane);
  target.plane = plane;
  target.x = x;
  target.y = y;
  target.shape = shape;
  target.source = sourceAt(plane, x, y);
  target.contexts = residualContexts(plane, x, y, shape, isPart);
  return target;
}

// @inline
export function bestPrediction(plane: i32): usize {
  return frame.scratch + PLACES + (2 * <usize>plane + best) * PLACE_BYTES;
}

// @inline
export function trialPrediction(plane: i32): usize {
  return frame.scratch + PLACES + (2 * <usize>plane + (best ^ 1)) * PLACE_BYTES;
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
