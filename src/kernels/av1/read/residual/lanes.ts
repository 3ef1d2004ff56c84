// Steps that the inverse transforms have in common.
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../../../simd/lanes';
import { clipped } from '../../samples';

/** Transposes 4x4 lanes of 32 bits. */
// prettier-ignore
// @inline
export function transposeWide(a: v128, b: v128, c: v128, d: v128, to: usize, stride: usize): void {
  const topLeft = zipLow32(a, b), topRight = zipLow32(c, d), bottomLeft = zipHigh32(a, b), bottomRight = zipHigh32(c, d);
  v128.store(to, zipLow64(topLeft, topRight));
  v128.store(to + stride, zipHigh64(topLeft, topRight));
  v128.store(to + 2 * stride, zipLow64(bottomLeft, bottomRight));
  v128.store(to + 3 * stride, zipHigh64(bottomLeft, bottomRight));
}

// @inline
export function addEight(to: usize, residual: v128, peak: v128): void {
  v128.store(to, clipped(i16x8.add_sat_s(v128.load(to), residual), peak));
}

// @inline
export function addFour(to: usize, residual: v128, peak: v128): void {
  v128.store64_lane(to, clipped(i16x8.add_sat_s(v128.load64_zero(to), residual), peak), 0);
}
