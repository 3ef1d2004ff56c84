import type { Shape } from '../../image/picture.js';
import { coarseShape, GRID_VARIANCE, grow, shrink } from './coarse-grid.js';
import { convolve } from './convolve.js';
import { chainLines, premultiplied, type LaggingFilter } from './lines.js';

/** Below this, a neighbour's weight is less than one level of 16 bits. */
export const MIN_SIGMA = 0.2;

const SIGMAS_IN_RADIUS = 4;

/** Cells up to this many sigmas wide keep the error of the coarse grid under half a level of 8 bits. */
const CELL_SIGMAS = 0.6;
/** These keep it under a level, which does for planes that are about to be quantised. */
export const LOSSY_CELL_SIGMAS = 0.8;

/** A bell that is cut short has a step at its rim, which the grid blurs unless it has this many cells to the radius. */
const MIN_CELLS_IN_CUT_RADIUS = 48;

/** Weights from the centre outwards, as far as `reach`, which may end within a tap. */
function bell(sigma: number, reach: number): number[] {
  return Array.from(
    { length: Math.ceil(reach + 0.5) },
    (_, distance) => Math.exp(-(distance ** 2) / (2 * sigma ** 2)) * Math.min(reach + 0.5 - distance, 1),
  );
}

/** Blurs lines with straight alpha. A wide bell works on a coarse grid, so the cost does not grow with sigma. */
export function gaussian(
  shape: Shape,
  sigma: number,
  radius = Infinity,
  cellSigmas = CELL_SIGMAS,
): LaggingFilter {
  const full = Math.ceil(SIGMAS_IN_RADIUS * sigma);
  const finest = radius < full ? radius / MIN_CELLS_IN_CUT_RADIUS : Infinity;
  const factor = Math.max(1, Math.floor(Math.min(cellSigmas * sigma, finest)));
  const reach = (Math.min(radius, full) + 0.5) / factor;
  if (factor === 1) {
    const weights = bell(sigma, reach);
    return { ...premultiplied(shape, convolve(shape, weights)), lag: weights.length - 1 };
  }
  const weights = bell(Math.sqrt((sigma / factor) ** 2 - GRID_VARIANCE), reach);
  const filter = chainLines(
    shrink(shape, factor),
    convolve(coarseShape(shape, factor), weights),
    grow(shape, factor),
  );
  return { ...premultiplied(shape, filter), lag: (weights.length + 2) * factor };
}
