import type { Kernels } from '../../../../workspace/workspace.js';

export interface LossySettings {
  /** From 0 to 100, with any fraction. A result is about as large as libwebp's at the same quality. */
  readonly quality: number;
  /** From 0, the fastest, to 10, the smallest. */
  readonly effort: number;
  /** Whether it is a frame of an animation. */
  readonly moving?: boolean;
}

/** How hard modes are searched: see `Frame` in the kernels. */
export interface Search {
  readonly subblockTrials: number;
  readonly wholeTrials: number;
  readonly trialMargin: number;
}

/** The kernels' unit of cost is a 256th of a bit. */
const BIT = 256;

/**
 * For each effort: the trials of a subblock, those of a whole macroblock, their margin in bits, and a factor
 * for the step. That takes the gain of a better search in bytes, as it would otherwise go into looks.
 */
// prettier-ignore
const EFFORTS = [
  [0, 1, 0, 1.03], [1, 1, 0, 0.97], [2, 1, 2, 0.985], [2, 1, 4, 0.994], [3, 1, 4, 1], [3, 2, 5, 1.008],
  [4, 2, 6, 1.013], [5, 2, 8, 1.019], [6, 3, 10, 1.024], [8, 4, 16, 1.029], [10, 4, 32, 1.032],
];

export function searchFor(effort: number): Search {
  const [subblockTrials, wholeTrials, margin] = EFFORTS[effort];
  return { subblockTrials, wholeTrials, trialMargin: margin * BIT };
}

/** Qualities, and the step of smooth macroblocks that gives photos the size that libwebp does. */
// prettier-ignore
const STEPS = [
  [0, 156], [1, 136], [5, 96], [10, 75], [20, 55], [35, 37.5], [50, 28], [65, 22.4], [75, 18.9],
  [80, 14.8], [85, 11.4], [90, 7.4], [95, 4.1], [100, 1.6],
];

/** The steps suit a still, whose outlines can be studied. A frame that is soon replaced gets coarser ones. */
const MOVING_STEPS = 1.1;

function stepFor(quality: number): number {
  const above = Math.max(
    STEPS.findIndex(([known]) => known >= quality),
    1,
  );
  const [[lowQuality, lowStep], [highQuality, highStep]] = STEPS.slice(above - 1);
  return lowStep * (highStep / lowStep) ** ((quality - lowQuality) / (highQuality - lowQuality));
}

// What follows is fitted together with the weights in the kernels' activity.ts.

/** Smooth, ordinary and busy macroblocks. */
const SEGMENTS = [
  { steps: 1, leastWeight: 0.7 },
  { steps: 1.45, leastWeight: 0.44 },
  { steps: 2.13, leastWeight: 0 },
];
const ONLY_SEGMENT = [{ ...SEGMENTS[1], leastWeight: 0 }];
const SEGMENTS_IN_HEADER = 4;

/**
 * Chroma's DC cannot be much finer than its segment, and above `largestStep` it is too coarse for the hue of a
 * gradient. The smoothest macroblocks then get a segment of their own, with at least `leastSteps` of the usual step.
 */
const GRADIENTS = { largestStep: 28, leastSteps: 0.4, leastWeight: 0.9 };

function segmentsFor(step: number): typeof SEGMENTS {
  const { largestStep, leastSteps, leastWeight } = GRADIENTS;
  if (step <= largestStep) return SEGMENTS;
  return [{ steps: Math.max(largestStep / step, leastSteps), leastWeight }, ...SEGMENTS];
}

/** How far the quantiser indices of luma's DC, Y2's DC and AC, and chroma's DC and AC are from the segment's, in steps. */
const DELTAS = [-0.26, -0.38, -0.09, -0.6, 0.06];
const MAX_DELTA = 15;
const MAX_QUANTISER = 127;

const FILTER_LEVELS_PER_STEP = 0.28;
const MAX_FILTER_LEVEL = 63;

/** The bits that an error of one step is worth. Coarse steps need more, or too much is dropped altogether. */
const bitsPerSquaredStep = (step: number): number => 3.2 * step ** 0.34;

function nearestQuantiser(kernels: Kernels, step: number): number {
  let index = 0;
  while (index < MAX_QUANTISER && kernels.vp8AcStep(index) + kernels.vp8AcStep(index + 1) < 2 * step) index++;
  return index;
}

/** Sets the quantisers, filters and prices of a frame. Steps are whole numbers, but prices follow any fraction. */
export function setQuality(
  kernels: Kernels,
  frame: number,
  { quality, effort, moving }: LossySettings,
  segmented: boolean,
): void {
  const [, , , stepFactor] = EFFORTS[effort];
  const step = stepFor(quality) * stepFactor * (moving ? MOVING_STEPS : 1);
  const [lumaDc, y2Dc, y2Ac, chromaDc, chromaAc] = DELTAS.map((steps) =>
    Math.max(Math.round(steps * step), -MAX_DELTA),
  );
  const errorPrice = (BIT * bitsPerSquaredStep(step)) / step ** 2;
  kernels.vp8SetFidelity(frame, errorPrice, lumaDc, y2Dc, y2Ac, chromaDc, chromaAc);
  const segments = segmented ? segmentsFor(step) : ONLY_SEGMENT;
  for (let index = 0; index < SEGMENTS_IN_HEADER; index++) {
    const { steps, leastWeight } = segments[Math.min(index, segments.length - 1)];
    const filterLevel = Math.min(Math.round(FILTER_LEVELS_PER_STEP * steps * step), MAX_FILTER_LEVEL);
    kernels.vp8SetSegment(frame, index, nearestQuantiser(kernels, steps * step), filterLevel, leastWeight);
  }
}
