// What the survey says of the block in hand.
import { block } from '../block';
import { DIRECTIONS, NOMINAL } from '../predict/predictors';
import { isRoomy, isSuperblock } from '../shapes';
import { cellIn, patchAt } from './patches';
import { HIDDEN_WEIGHT } from './visibility';

export class Traits {
  /** The structure tensor as a vector, at twice the angle between the edges and the rising diagonal. */
  cosine: f32;
  sine: f32;
  /** How many samples are the same as the one to their right and the one below. */
  repeats: f32;
  /** The largest in any of its patches. */
  peakVariance: f32;
  /** The same of the variance within cells. */
  peakGrain: f32;
  weight: f32;
  chromaWeight: f32;
}

export const traits = changetype<Traits>(memory.data(offsetof<Traits>(), 16));

/** Photographs seldom repeat a sample exactly unless they are flat there. */
const LEAST_REPEATS: f32 = 0.25;
const LEAST_VARIANCE: f32 = 30;

/** An error spreads over its whole block, so a block weighs the mean of its patches, and a flat one counts most. */
export function gatherTraits(): void {
  const shape = block.shape;
  let cells = f32x4.splat(0);
  let weight: f32 = 0;
  let chromaWeight: f32 = 0;
  let shown: f32 = 0;
  let peak: f32 = 0;
  let grain: f32 = 0;
  for (let y = block.y; y < block.y + shape.height; y += 8) {
    for (let x = block.x; x < block.x + shape.width; x += 8) {
      const patch = patchAt(x, y);
      for (let row = y; row < y + min(shape.height, 8); row += 4) {
        cells = f32x4.add(cells, v128.load(cellIn(patch, x, row)));
        if (shape.width > 4) cells = f32x4.add(cells, v128.load(cellIn(patch, 4, row)));
      }
      peak = patch.variance > peak ? patch.variance : peak;
      grain = patch.grain > grain ? patch.grain : grain;
      if (patch.weight == HIDDEN_WEIGHT) continue;
      weight += patch.weight;
      chromaWeight += patch.chromaWeight;
      shown++;
    }
  }
  v128.store(changetype<usize>(traits), cells);
  traits.peakVariance = peak;
  traits.peakGrain = grain;
  traits.weight = shown ? weight / shown : HIDDEN_WEIGHT;
  traits.chromaWeight = shown ? chromaWeight / shown : HIDDEN_WEIGHT;
}

// @inline
export function repeatsOften(): bool {
  return traits.repeats >= LEAST_REPEATS * <f32>(1 << block.shape.log2Area);
}

/** Whether the block looks like text or line art. */
// @inline
export function isDrawn(): bool {
  return repeatsOften() && traits.peakVariance > LEAST_VARIANCE;
}

/** A superblock is never given a palette. */
// @inline
export function mayHavePalette(): bool {
  return isRoomy(block.shape) && !isSuperblock(block.shape) && isDrawn();
}

/** The direction that the block's edges mostly have. */
export function mainDirection(): i32 {
  const quarter = <f32>(DIRECTIONS / 4);
  // The way round a diamond is within a few degrees of the angle.
  const along = quarter * (1 - traits.cosine / (abs(traits.cosine) + abs(traits.sine) + 1));
  const steps = <i32>nearest(traits.sine < 0 ? <f32>DIRECTIONS - along : along);
  return (steps + NOMINAL) % DIRECTIONS;
}
