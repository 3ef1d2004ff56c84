/** How hard each part of the encoder tries. */
export interface Effort {
  /** How many earlier places are tried for a copy. */
  readonly depth: number;
  /** No better copy is sought while the present one has so many pixels to go. */
  readonly enough: number;
  /** How often the tokens are chosen anew at the prices that the last choice led to. */
  readonly parses: number;
  /** How often the tiles move to the groups that suit them, at first. With 0 a band has one group. */
  readonly regroupings: number;
  /** The share of a large picture on which the transforms are tried. */
  readonly sample: number;
  readonly predictorBits: number;
}

const DEFAULT_EFFORT = 4;

const EFFORTS: readonly Effort[] = [
  { depth: 1, enough: 2, parses: 0, regroupings: 0, sample: 0, predictorBits: 5 },
  { depth: 2, enough: 2, parses: 0, regroupings: 1, sample: 0, predictorBits: 4 },
  { depth: 4, enough: 4, parses: 1, regroupings: 1, sample: 1 / 16, predictorBits: 4 },
  { depth: 8, enough: 4, parses: 1, regroupings: 2, sample: 1 / 8, predictorBits: 3 },
  { depth: 16, enough: 8, parses: 2, regroupings: 2, sample: 1 / 8, predictorBits: 3 },
  { depth: 32, enough: 16, parses: 2, regroupings: 3, sample: 1 / 4, predictorBits: 3 },
  { depth: 48, enough: 24, parses: 3, regroupings: 4, sample: 1 / 2, predictorBits: 2 },
  { depth: 64, enough: 32, parses: 3, regroupings: 5, sample: 1, predictorBits: 2 },
  { depth: 128, enough: 48, parses: 4, regroupings: 6, sample: 1, predictorBits: 2 },
  { depth: 192, enough: 64, parses: 5, regroupings: 7, sample: 1, predictorBits: 2 },
  { depth: 256, enough: 96, parses: 6, regroupings: 8, sample: 1, predictorBits: 2 },
];

export const effortOf = (level = DEFAULT_EFFORT): Effort => EFFORTS[level];
