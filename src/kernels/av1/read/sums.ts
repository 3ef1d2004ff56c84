import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../../simd/lanes';

/** The sums of the 32-bit lanes of four vectors, for filters whose taps differ from sample to sample. */
// @inline
export function sumsOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  const early = i32x4.add(zipLow32(a, b), zipHigh32(a, b));
  const late = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(zipLow64(early, late), zipHigh64(early, late));
}
