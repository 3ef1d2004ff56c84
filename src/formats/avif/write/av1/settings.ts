import type { Kernels } from '../../../../workspace/workspace.js';
import { EFFORTS, HIGHEST_FOR_ALPHA, LEAST_WITH_DRAFTS, type Effort } from './efforts.js';
import type { FrameFormat } from './format.js';
import { historyRowsFor } from './history.js';
import { quantisersFor, stepFor, type Quantisers } from './quantisers.js';

/** What the headers allow blocks to use. Each costs a few bits even where it is not used. */
export interface Tools {
  readonly allTransforms: boolean;
  readonly splitTransforms: boolean;
  readonly recursivePrediction: boolean;
  /** How far up a block may find another to copy, or 0 if none does. A frame with copies has no filters. */
  readonly historyRows: number;
}

/** The filters that a decoder is asked to run. Prediction does not see them, so the encoder never runs them. */
export interface Filters {
  /** From 0 to 63. */
  readonly deblocking: readonly [luma: number, chroma: number];
  /** CDEF's damping, and its primary and secondary strength for luma and for chroma. */
  readonly deringing?: {
    readonly damping: number;
    readonly strengths: readonly (readonly [primary: number, secondary: number])[];
  };
}

export const NO_FILTERS: Filters = { deblocking: [0, 0] };

export interface FrameRequest extends FrameFormat {
  /** From 1 to 100, with any fraction. */
  readonly quality: number;
  readonly effort: number;
  /** Whether the picture is mostly text and line art. */
  readonly drawn: boolean;
}

export interface FrameSettings extends FrameFormat {
  readonly drawn: boolean;
  readonly effort: Effort;
  readonly tools: Tools;
  readonly quantisers: Quantisers;
  readonly filters: Filters;
}

/** Mild ones: both smooth away real texture as well. */
function filtersFor(step: number): Filters {
  const strength = (perStep: number, most: number): number => Math.min(most, Math.floor(step * perStep));
  const strengths = [
    [strength(0.031, 15), strength(0.011, 2)],
    [strength(0.045, 15), strength(0.008, 2)],
  ] as const;
  const dering = strengths.flat().some((value) => value > 0);
  return {
    deblocking: [strength(0.078, 63), strength(0.058, 63)],
    deringing: dering ? { damping: step < 300 ? 4 : 5, strengths } : undefined,
  };
}

/** Drafts take four times as long, which a larger picture cannot afford unless its effort is above the default. */
const MAX_DRAFTED_PIXELS = 2_500_000;

function effortFor({ kind, lossless, drawn, effort, width, height }: FrameRequest): Effort {
  if (kind === 'alpha' && !lossless) return EFFORTS[Math.min(effort, HIGHEST_FOR_ALPHA)];
  const leastForDrafts = width * height <= MAX_DRAFTED_PIXELS ? 2 : 3;
  const wantsDrafts = lossless || (drawn && effort >= leastForDrafts);
  return wantsDrafts && !EFFORTS[effort].draft ? LEAST_WITH_DRAFTS : EFFORTS[effort];
}

export function settingsFor(request: FrameRequest, kernels: Kernels): FrameSettings {
  const { kind, width, height, lossless } = request;
  const drawn = request.drawn && kind !== 'alpha';
  const effort = effortFor(request);
  const { breadth, transformTypes, transformSplits } = effort.search;
  const step = stepFor(request.quality);
  return {
    ...{ kind, width, height, lossless, drawn, effort },
    tools: {
      allTransforms: transformTypes > 5,
      splitTransforms: transformSplits > 0,
      recursivePrediction: breadth > 2,
      historyRows: drawn ? historyRowsFor(request) : 0,
    },
    quantisers: quantisersFor({ kind, lossless, drawn }, step, kernels),
    filters: kind === 'alpha' || lossless || drawn ? NO_FILTERS : filtersFor(step),
  };
}
