// The weights with which predictions are blended, in 64ths, from section 7.11.3 of the AV1 specification.

/** What Obmc_Mask leaves to the neighbour. Those of each length start at the entry of that number. */
// prettier-ignore
export const OVERLAP_WEIGHTS = memory.data<u8>([
  0, 0, 19, 0, 25, 14, 5, 0, 28, 22, 16, 11, 7, 3, 0, 0, 30, 27, 24, 21, 18, 15, 12, 10, 8, 6, 4, 3, 0, 0, 0,
  0, 31, 29, 28, 26, 24, 23, 21, 20, 19, 17, 16, 14, 13, 12, 11, 9, 8, 7, 6, 5, 4, 4, 3, 2, 0, 0, 0, 0, 0, 0,
  0, 0,
]);

/** Ii_Weights_1d. */
// prettier-ignore
export const INTER_INTRA_WEIGHTS = memory.data<u8>([
  60, 58, 56, 54, 52, 50, 48, 47, 45, 44, 42, 41, 39, 38, 37, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 24,
  23, 22, 22, 21, 20, 19, 19, 18, 18, 17, 16, 16, 15, 15, 14, 14, 13, 13, 12, 12, 12, 11, 11, 10, 10, 10, 9,
  9, 9, 8, 8, 8, 8, 7, 7, 7, 7, 6, 6, 6, 6, 6, 5, 5, 5, 5, 5, 4, 4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 3, 3, 3,
  3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1,
]);

/** Entries 27 to 36 of Wedge_Master_Oblique_Even, _Oblique_Odd and _Vertical. The others repeat the ends. */
// prettier-ignore
export const WEDGE_SLOPES = memory.data<u8>([
  0, 1, 4, 11, 27, 46, 58, 62, 63, 64,
  0, 1, 2, 6, 18, 37, 53, 60, 63, 64,
  0, 0, 2, 7, 21, 43, 57, 62, 64, 64,
]);

/** Wedge_Codebook: for tall, wide and square blocks, 16 times a direction and a centre in eighths. */
// prettier-ignore
export const WEDGES = memory.data<u8>([
  2, 4, 4, 3, 4, 4, 4, 4, 4, 5, 4, 4, 0, 4, 2, 0, 4, 4, 0, 4, 6, 1, 4, 4, 2, 4, 2, 2, 4, 6, 5, 4, 2, 5, 4, 6,
  3, 2, 4, 3, 6, 4, 4, 2, 4, 4, 6, 4,
  2, 4, 4, 3, 4, 4, 4, 4, 4, 5, 4, 4, 1, 2, 4, 1, 4, 4, 1, 6, 4, 0, 4, 4, 2, 4, 2, 2, 4, 6, 5, 4, 2, 5, 4, 6,
  3, 2, 4, 3, 6, 4, 4, 2, 4, 4, 6, 4,
  2, 4, 4, 3, 4, 4, 4, 4, 4, 5, 4, 4, 0, 4, 2, 0, 4, 6, 1, 2, 4, 1, 6, 4, 2, 4, 2, 2, 4, 6, 5, 4, 2, 5, 4, 6,
  3, 2, 4, 3, 6, 4, 4, 2, 4, 4, 6, 4,
]);
