import type { Kernels } from '../../../../workspace/workspace.js';
import type { FrameFormat } from './format.js';

export interface Quantisers {
  /** For each plane, the step by which errors in a flat block are priced. */
  readonly steps: readonly number[];
  readonly baseIndex: number;
  /** The index of each segment. 0 is lossless. */
  readonly segments: readonly number[];
  /** The levels of the matrices by which steps grow with frequency. The kernels hold only those that are named here. */
  readonly matrices?: { readonly luma: number; readonly chroma: number };
  /** Added to a segment's index: for luma's DC, and then for the DC and the rest of Cb and of Cr. */
  readonly offsets: readonly number[];
}

/** The step at every tenth quality from 0 to 100. They give about the looks that libaom has at that quality. */
const STEPS = [1400, 690, 400, 260, 165, 102, 63, 46, 31, 15, 4];

/** The step that suits a flat block, for any quality from 1 to 100. Steps are in eighths of a level. */
export function stepFor(quality: number): number {
  const below = Math.min(Math.floor(quality / 10), STEPS.length - 2);
  return STEPS[below] * (STEPS[below + 1] / STEPS[below]) ** (quality / 10 - below);
}

/** How a kind of picture is quantised. All were fitted to SSIMULACRA2 and butteraugli together. */
interface Profile {
  /** The step that errors are priced by, and those of the segments, as multiples of `stepFor`. */
  readonly priced: number;
  readonly segments: readonly number[];
  /** As multiples of a segment's step. */
  readonly lumaDc: number;
  readonly fullChroma: readonly [cb: number, cr: number];
  readonly halvedChroma: readonly [cb: number, cr: number];
  /** Errors of chroma are priced by a step this much larger than its own. */
  readonly chromaSlack: number;
  readonly matrices: NonNullable<Quantisers['matrices']>;
}

const PHOTO: Profile = {
  priced: 1.03,
  segments: [1.22, 1.56, 1.99, 2.54],
  lumaDc: 0.925,
  fullChroma: [1.87, 1.44],
  halvedChroma: [0.64, 0.71],
  chromaSlack: 1.5,
  matrices: { luma: 2, chroma: 0 },
};

/** Sharp edges need their high frequencies, and no part hides enough to pay for a segment of its own. */
const DRAWN: Profile = {
  priced: 1.9,
  segments: [2.1],
  lumaDc: 1.1,
  fullChroma: [1.17, 0.9],
  halvedChroma: [0.55, 0.5],
  chromaSlack: 1,
  matrices: { luma: 8, chroma: 5 },
};

const CHROMA_DC = 0.85;
const ALPHA_STEP = 1.6;
const MAX_OFFSET = 63;
const NO_OFFSETS = [0, 0, 0, 0, 0];
/** Whoever asks for a finer step wants every sample close, and not only the looks. */
const FINEST_WITH_MATRICES = 7;

export function quantisersFor(
  { kind, lossless, drawn }: Pick<FrameFormat, 'kind' | 'lossless'> & { readonly drawn: boolean },
  step: number,
  kernels: Kernels,
): Quantisers {
  if (lossless) return { steps: [1, 1, 1], baseIndex: 0, segments: [0], offsets: NO_OFFSETS };
  const indexOf = (factor: number): number => kernels.av1QuantiserIndex(step * factor);
  if (kind === 'alpha') {
    const baseIndex = indexOf(ALPHA_STEP);
    return { steps: [step * ALPHA_STEP, 1, 1], baseIndex, segments: [baseIndex, 0], offsets: NO_OFFSETS };
  }
  const profile = drawn ? DRAWN : PHOTO;
  const { fullChroma, halvedChroma } = profile;
  const between = fullChroma.map((full, plane) => Math.sqrt(full * halvedChroma[plane]));
  const chroma = kind === '444' ? fullChroma : kind === '422' ? between : halvedChroma;
  const segments = profile.segments.map(indexOf);
  const offsetOf = (factor: number): number =>
    Math.max(-MAX_OFFSET, Math.min(MAX_OFFSET, indexOf(profile.segments[0] * factor) - segments[0]));
  return {
    steps: [1, ...chroma.map((factor) => factor * profile.chromaSlack)].map(
      (factor) => factor * profile.priced * step,
    ),
    baseIndex: segments[0],
    segments,
    matrices: step >= FINEST_WITH_MATRICES ? profile.matrices : undefined,
    offsets: [profile.lumaDc, ...chroma.flatMap((factor) => [CHROMA_DC * factor, factor])].map(offsetOf),
  };
}
