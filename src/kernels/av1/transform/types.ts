// Transform types, numbered as `intra_tx_type` has them in the reduced set. The name is columns, then rows.

export const IDENTITY = 0;
export const DCT_DCT = 1;
export const ADST_ADST = 2;
export const ADST_DCT = 3;
export const DCT_ADST = 4;

/** The one-dimensional transforms, beside `IDENTITY`. */
export const DCT = 1;
export const ADST = 2;

// @inline
export function columnBasisOf(type: i32): i32 {
  return type == ADST_DCT ? ADST : type == DCT_ADST ? DCT : type;
}

// @inline
export function rowBasisOf(type: i32): i32 {
  return type == ADST_DCT ? DCT : type == DCT_ADST ? ADST : type;
}
