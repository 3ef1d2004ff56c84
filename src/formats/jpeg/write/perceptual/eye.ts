// How much an error shows, by its frequency and its surroundings. The figures were fitted to photographs,
// for the fewest bytes at equal SSIMULACRA2 and butteraugli.

import type { Component } from '../frame.js';

/** How activity hides errors: see `jpegWeighBlocks`. */
export interface Masking {
  readonly fineKnee: number;
  readonly coarseKnee: number;
  readonly tail: number;
  readonly darkness: number;
  /** Beside a strong edge of colour, such as that of text, an error of chroma also changes the lightness, and shows more. */
  readonly edgeGain: number;
  /** A subject's outline rings across its whole block, and a calm part of that block hides none of it. */
  readonly outlineGain: number;
}

interface Channel {
  /** The logarithm of the weight of a squared error at each of `FREQUENCIES`. */
  readonly curve: readonly number[];
  readonly masking: Masking;
  /** A step is as large as makes an error of one step cost this many bits. */
  readonly stepPrice: { readonly dc: number; readonly ac: number };
  /** In a typical photograph, the sensitivity of the blocks that use DC, and the lowest and the highest frequencies. */
  readonly typical: { readonly dc: number; readonly low: number; readonly high: number };
}

/** In half cycles to eight pixels, in any direction. */
const HIGHEST = 10;
const FREQUENCIES = [0, 1, 2, 3, 5, 7, HIGHEST];

const LUMA: Channel = {
  curve: [-0.45, -0.25, -1.05, -1.15, -1.65, -2, -3],
  masking: { fineKnee: 27, coarseKnee: 44, tail: 1, darkness: 0.15, edgeGain: 0, outlineGain: 0.00017 },
  stepPrice: { dc: 7, ac: 15.5 },
  typical: { dc: 1.3, low: 1, high: 0.24 },
};

const CHROMA: Omit<Channel, 'curve'> = {
  masking: { fineKnee: 24, coarseKnee: 130, tail: 0.5, darkness: 0, edgeGain: 0.0008, outlineGain: 0 },
  stepPrice: { dc: 10, ac: 24 },
  typical: { dc: 1.35, low: 1.05, high: 0.65 },
};

/** The eye resolves blue against yellow worse than red against green. */
const CHANNELS: readonly Channel[] = [
  LUMA,
  { ...CHROMA, curve: [-1.6, -3.1, -3.4, -3.55, -4.5, -5.3, -6] },
  { ...CHROMA, curve: [-1.65, -2, -1.95, -2.05, -3, -3.8, -4.5] },
];

/** Diagonal patterns are seen as if they were finer. */
const OBLIQUENESS = 0.3;
/** Coarse activity hides this share of an error at the lowest frequencies, and fades out around `COARSE_REACH`. */
const COARSE_SHARE = 0.65;
const COARSE_REACH = 3.7;
/** Decoders smooth halved chroma as they enlarge it. That softens its errors, and its detail must be raised beforehand. */
const SMOOTHED_WEIGHT = { dc: 0.72, ac: 0.85 };
const SHARPENING = 0.002;

/** What the eye makes of one coefficient. */
export interface Term {
  /** The weight of a squared error, for each of a block's two sensitivities. */
  readonly fine: number;
  readonly coarse: number;
  /** What the coefficient is multiplied by. */
  readonly gain: number;
  readonly stepPrice: number;
  readonly typicalSensitivity: number;
}

/** What the eye makes of one component. */
export interface Sight {
  readonly masking: Masking;
  /** Row by row. */
  readonly terms: readonly Term[];
}

function along(curve: readonly number[], frequency: number): number {
  const below = FREQUENCIES.slice(0, -1).findLastIndex((knot) => knot <= frequency);
  const share =
    (Math.min(frequency, HIGHEST) - FREQUENCIES[below]) / (FREQUENCIES[below + 1] - FREQUENCIES[below]);
  return curve[below] + share * (curve[below + 1] - curve[below]);
}

export function sightOf({ id, plane: { stepX, stepY } }: Component): Sight {
  const { curve, masking, stepPrice, typical } = CHANNELS[id - 1];
  const area = stepX * stepY;
  const terms = Array.from({ length: 64 }, (_, place): Term => {
    const [row, column] = [place >> 3, place & 7];
    const kind = place === 0 ? 'dc' : 'ac';
    const [across, down] = [column / stepX, row / stepY];
    const frequency = Math.sqrt(across ** 2 + down ** 2 + OBLIQUENESS * across * down);
    const gain = 1 + SHARPENING * ((stepX - 1) * column ** 2 + (stepY - 1) * row ** 2);
    const weight =
      ((area > 1 ? area * SMOOTHED_WEIGHT[kind] : 1) * Math.exp(along(curve, frequency))) / gain ** 2;
    const coarse = weight * COARSE_SHARE * Math.exp(-((frequency / COARSE_REACH) ** 2));
    return {
      fine: weight - coarse,
      coarse,
      gain,
      stepPrice: stepPrice[kind],
      typicalSensitivity:
        place === 0 ? typical.dc : typical.low * (typical.high / typical.low) ** (frequency / HIGHEST),
    };
  });
  return { masking, terms };
}
