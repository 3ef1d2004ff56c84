// Transform types. The first five are numbered as `intra_tx_type` has them in the reduced set, and are named
// by their columns and then their rows.

export const IDENTITY = 0;
export const DCT_DCT = 1;
export const ADST_ADST = 2;
export const ADST_DCT = 3;
export const DCT_ADST = 4;
/** A DCT down the columns, or along the rows, and the identity the other way. */
export const V_DCT = 5;
export const H_DCT = 6;
export const TYPES = 7;

/** The one-dimensional transforms, beside `IDENTITY`. */
export const DCT = 1;
export const ADST = 2;

/** The classes of types, each of which has its own scan and contexts. */
export const TWO_WAYS = 0;
export const DOWN_ONLY = 1;
export const ACROSS_ONLY = 2;

const COLUMN_BASES = memory.data<u8>([0, 1, 2, 2, 1, 1, 0]);
const ROW_BASES = memory.data<u8>([0, 1, 2, 1, 2, 0, 1]);

// @inline
export function columnBasisOf(type: i32): i32 {
  return load<u8>(COLUMN_BASES + <usize>type);
}

// @inline
export function rowBasisOf(type: i32): i32 {
  return load<u8>(ROW_BASES + <usize>type);
}

// @inline
export function classOf(type: i32): i32 {
  return max(type - DCT_ADST, TWO_WAYS);
}

/** Only such a type has a quantiser matrix. */
// @inline
export function isSpectral(type: i32): bool {
  return type != IDENTITY && type < V_DCT;
}
