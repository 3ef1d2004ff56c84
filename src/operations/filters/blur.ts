import { integerArgument, numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { PixelStep } from '../step.js';
import { gaussian, LOSSY_CELL_SIGMAS, MIN_SIGMA } from './gaussian.js';
import { filterLines } from './lines.js';
import { filterPlane } from './plane.js';

/** A narrower bell is too coarse on halved chroma, and a wider one would keep too many rows of a plane waiting. */
const SIGMAS_ON_PLANES = { least: 1.2, most: 64 };

function onPlanes(sigma: number): PixelStep['onPlane'] {
  if (sigma < SIGMAS_ON_PLANES.least || sigma > SIGMAS_ON_PLANES.most) return undefined;
  return (plane) =>
    filterPlane(plane, (lines) => gaussian(lines, sigma / plane.stepX, Infinity, LOSSY_CELL_SIGMAS));
}

export const blur = defineOperation({
  name: 'blur',
  summary: 'Applies a Gaussian blur, repeating the pixels at the edges.',
  example: '3',
  args: {
    sigma: numberArgument(0, 1000).describe('The standard deviation, in pixels.'),
    radius: integerArgument(0, 4000)
      .optional()
      .describe('Cuts the bell short at this distance. Without it, or at 0, the bell reaches 4 sigma.'),
  },
  plan(input, { sigma, radius }) {
    if (sigma < MIN_SIGMA) return [];
    const step = filterLines(input, (lines) => gaussian(lines, sigma, radius || undefined));
    return { ...step, onPlane: radius ? undefined : onPlanes(sigma) };
  },
});
