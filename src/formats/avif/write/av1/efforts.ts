/** How hard a block is searched. */
export interface Search {
  /** From 0 to 3: how many predictors are ranked. */
  readonly breadth: number;
  /** How many of the best are then priced, up to 8. */
  readonly lumaFinalists: number;
  readonly chromaFinalists: number;
  /** Up to 7. */
  readonly transformTypes: number;
  /** How many of luma's finalists are also tried in several smaller transforms. */
  readonly transformSplits: number;
  /** Whether close candidates are compared by the levels that they would really get, and not by an estimate. */
  readonly exact: boolean;
}

export interface Effort {
  /** The logarithm of the smallest block that is tried. */
  readonly smallestLog2: number;
  /** How a square may be cut: 2 is whole or in quarters, 4 also in halves, and 6 also in four strips. */
  readonly partitions: number;
  /** With this, partitions are compared by coding their blocks so. Without it, they are only estimated. */
  readonly draft?: Search;
  readonly search: Search;
}

const QUICKEST: Search = {
  breadth: 0,
  lumaFinalists: 1,
  chromaFinalists: 1,
  transformTypes: 1,
  transformSplits: 0,
  exact: false,
};
const QUICK: Search = { ...QUICKEST, breadth: 1, transformTypes: 2 };
const USUAL: Search = { ...QUICKEST, breadth: 2, lumaFinalists: 3, chromaFinalists: 2, transformTypes: 3 };
const WIDE: Search = {
  breadth: 3,
  lumaFinalists: 8,
  chromaFinalists: 4,
  transformTypes: 7,
  transformSplits: 2,
  exact: true,
};
const DRAFT: Search = { ...QUICKEST, breadth: 1 };

/** From 0 to 10. */
export const EFFORTS: readonly Effort[] = [
  { smallestLog2: 3, partitions: 2, search: QUICKEST },
  { smallestLog2: 3, partitions: 2, search: QUICK },
  { smallestLog2: 2, partitions: 2, search: USUAL },
  { smallestLog2: 2, partitions: 2, search: { ...USUAL, exact: true } },
  { smallestLog2: 2, partitions: 4, search: { ...WIDE, transformSplits: 0 } },
  { smallestLog2: 2, partitions: 4, search: WIDE },
  { smallestLog2: 2, partitions: 2, draft: DRAFT, search: WIDE },
  { smallestLog2: 2, partitions: 4, draft: DRAFT, search: WIDE },
  { smallestLog2: 2, partitions: 4, draft: { ...DRAFT, breadth: 2, transformSplits: 1 }, search: WIDE },
  {
    smallestLog2: 2,
    partitions: 6,
    draft: { ...USUAL, transformTypes: 2, transformSplits: 1 },
    search: WIDE,
  },
  {
    smallestLog2: 2,
    partitions: 6,
    draft: { ...WIDE, lumaFinalists: 4, transformTypes: 4 },
    search: { ...WIDE, transformSplits: 4 },
  },
];

/** Only a draft shows what a copy saves, or what a block costs without loss. So such frames get at least this. */
export const LEAST_WITH_DRAFTS: Effort = {
  smallestLog2: 2,
  partitions: 4,
  draft: { ...QUICK, lumaFinalists: 2 },
  search: { ...USUAL, transformTypes: 7 },
};

/** Alpha is split further wherever a block spoils its 0 or 255, which only squares can be. */
export const HIGHEST_FOR_ALPHA = 3;
