import type { Size } from '../../../../image/picture.js';
import type { Kernels } from '../../../../workspace/workspace.js';

/** What a frame holds. Alpha is coded as grey is, but keeps every 0 and 255. */
export type FrameKind = '420' | '444' | 'grey' | 'alpha';

export interface FrameFormat extends Size {
  readonly kind: FrameKind;
}

export const hasChroma = ({ kind }: FrameFormat): boolean => kind === '420' || kind === '444';

/** How hard the encoder searches. */
export interface Effort {
  /** The logarithm of the smallest block that is tried. */
  readonly smallestLog2: number;
  /** From 0 to 3: how many predictors are ranked. */
  readonly breadth: number;
  /** How many of the best are then priced, up to 8. */
  readonly lumaFinalists: number;
  readonly chromaFinalists: number;
  /** Up to 5. */
  readonly transformTypes: number;
}

export const EFFORTS: readonly Effort[] = [
  { smallestLog2: 3, breadth: 0, lumaFinalists: 1, chromaFinalists: 1, transformTypes: 1 },
  { smallestLog2: 3, breadth: 1, lumaFinalists: 1, chromaFinalists: 1, transformTypes: 2 },
  { smallestLog2: 2, breadth: 2, lumaFinalists: 3, chromaFinalists: 2, transformTypes: 4 },
  { smallestLog2: 2, breadth: 3, lumaFinalists: 8, chromaFinalists: 4, transformTypes: 5 },
];

/** The filters that a decoder is asked to run. Prediction does not see them, so the encoder never runs them. */
export interface Filters {
  /** From 0 to 63. */
  readonly deblocking: number;
  /** CDEF's damping, and its primary and secondary strength for luma and for chroma. */
  readonly deringing?: {
    readonly damping: number;
    readonly strengths: readonly (readonly [primary: number, secondary: number])[];
  };
}

export const NO_FILTERS: Filters = { deblocking: 0 };

export interface Quantisers {
  /** The step that suits a flat block. */
  readonly finestStep: number;
  readonly baseIndex: number;
  /** The index of each segment. 0 is lossless. */
  readonly segments: readonly number[];
  /** Whether steps grow with frequency. */
  readonly matrices: boolean;
  /** Added to a segment's index. */
  readonly lumaDcOffset: number;
  readonly cbOffset: number;
  readonly crOffset: number;
}

export interface FrameSettings extends FrameFormat {
  readonly effort: Effort;
  readonly quantisers: Quantisers;
  readonly filters: Filters;
}

/** The step at every tenth quality from 0 to 100. They give about the looks that libaom has at that quality. */
const STEPS = [1400, 690, 400, 260, 165, 102, 63, 46, 31, 15, 4];

/** The step that suits a flat block, for any quality from 1 to 100. Steps are in eighths of a level. */
export function stepFor(quality: number): number {
  const below = Math.min(Math.floor(quality / 10), STEPS.length - 2);
  return STEPS[below] * (STEPS[below + 1] / STEPS[below]) ** (quality / 10 - below);
}

/** Steps as multiples of that: of the segments, and of luma's DC, Cb and Cr in the first. */
const SEGMENT_STEPS = [1.1, 1.43, 1.86, 2.42, 3.14];
const OFFSET_STEPS = { '420': [0.94, 0.66, 0.88], '444': [0.94, 1.1, 1.4], grey: [0.94, 1, 1] };
const ALPHA_STEP = 1.6;
const MAX_OFFSET = 63;
/** Whoever asks for a finer step wants every sample close, and not only the looks. */
const FINEST_WITH_MATRICES = 7;

function quantisersFor(kind: FrameKind, step: number, kernels: Kernels): Quantisers {
  const indexOf = (factor: number): number => kernels.av1QuantiserIndex(step * factor);
  if (kind === 'alpha') {
    const baseIndex = indexOf(ALPHA_STEP);
    const offsets = { lumaDcOffset: 0, cbOffset: 0, crOffset: 0 };
    return {
      finestStep: step * ALPHA_STEP,
      baseIndex,
      segments: [baseIndex, 0],
      matrices: false,
      ...offsets,
    };
  }
  const segments = SEGMENT_STEPS.map(indexOf);
  const [lumaDcOffset, cbOffset, crOffset] = OFFSET_STEPS[kind].map((factor) =>
    Math.max(-MAX_OFFSET, Math.min(MAX_OFFSET, indexOf(factor) - segments[0])),
  );
  const matrices = step >= FINEST_WITH_MATRICES;
  return { finestStep: step, baseIndex: segments[0], segments, matrices, lumaDcOffset, cbOffset, crOffset };
}

/** Mild ones: both smooth away real texture as well. */
function filtersFor(step: number): Filters {
  const strength = (perStep: number, most: number): number => Math.min(most, Math.floor(step * perStep));
  const strengths = [
    [strength(0.015, 15), strength(0.006, 2)],
    [strength(0.03, 15), strength(0.008, 2)],
  ] as const;
  const dering = strengths.flat().some((value) => value > 0);
  return {
    deblocking: strength(0.085, 63),
    deringing: dering ? { damping: step < 300 ? 4 : 5, strengths } : undefined,
  };
}

export function settingsFor(
  format: FrameFormat,
  quality: number,
  effort: number,
  kernels: Kernels,
): FrameSettings {
  const step = stepFor(quality);
  return {
    ...format,
    effort: EFFORTS[Math.min(effort, EFFORTS.length - 1)],
    quantisers: quantisersFor(format.kind, step, kernels),
    filters: format.kind === 'alpha' ? NO_FILTERS : filtersFor(step),
  };
}
