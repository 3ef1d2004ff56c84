// An entry in a map for the loop filter has four bytes, for a cell of its plane. The first two are about vertical and
// horizontal edges: a mask that is 0 in the cell's column or row where an edge is, and above it how far a filter may
// reach, from 1 to 3. Then come the levels: luma's for the two directions, or those of Cb and Cr.

export const REACH_SHIFT = 5;
export const SPACING_MASK = (1 << REACH_SHIFT) - 1;

/** A transform of 4, of 8, or larger. Chroma has no third. */
export const NARROW = 1;
export const MEDIUM = 2;
export const WIDE = 3;
