// The one-dimensional inverse transforms of section 7.13.2, and the scalings between them. See lines.ts for `Lane`.
import { ROW, splat } from '../samples';
import { Off } from '../variants';
import { adst, adst4 } from './adst';
import { dct, dct64 } from './dct';
import { rounded, set } from './lines';
import { DCT, IDENTITY } from './types';

export { LINES } from './lines';

/** What the result of the pass down the columns is shifted by. */
export const COLUMN_SHIFT = 4;

/** For `q15mulr`: a block that is twice as long as it is wide is first scaled by the square root of a half. */
export const ROOT_HALF = 2896 * 8;

/** Transform_Row_Shift of section 7.13.3. */
// @inline
export function rowShiftOf(log2Area: i32): i32 {
  return log2Area < 6 ? 0 : log2Area == 6 || log2Area & 1 ? 1 : 2;
}

/** The factor with which `q15mulr` is a rounding shift. */
// @inline
export function shiftFactor(shift: i32): v128 {
  return splat(1 << (15 - shift));
}

/** Multiplies by 5793, 8192, 11586 or 16384 4096ths: a power of two, and a fraction. */
function identity<Lane>(from: usize, log2: i32): void {
  const part = log2 & 1 ? 0 : log2 == 2 ? 5793 - 4096 : 11586 - 8192;
  const doublings = (log2 - 1) >> 1;
  for (let i = 0; i < 1 << log2; i++) {
    const value = v128.load(from + <usize>i * ROW);
    if (sizeof<Lane>() == 4) {
      set(i, i32x4.add(i32x4.shl(value, doublings), rounded(i32x4.mul(value, i32x4.splat(part)))));
      continue;
    }
    const twice = i16x8.add_sat_s(value, value);
    const whole = doublings == 0 ? value : doublings == 1 ? twice : i16x8.add_sat_s(twice, twice);
    set(i, i16x8.add_sat_s(whole, i16x8.q15mulr_sat_s(value, splat(8 * part))));
  }
}

/** Transforms a vector's width of a block's columns into `LINES`. */
// @inline
export function inverseColumns<Lane = i16>(from: usize, log2: i32, basis: i32): void {
  if (basis == DCT) dct<Lane, Off>(from, log2);
  else if (basis == IDENTITY) identity<Lane>(from, log2);
  else if (log2 == 2) adst4<Lane>(from);
  else adst<Lane>(from, log2);
}

/** The same for the DCT of 64. */
// @inline
export function inverseColumns64<Lane = i16>(from: usize): void {
  dct64<Lane>(from);
}
