// The inverse Walsh-Hadamard transform (section 7.13.2.10), on 32-bit coefficients.
import { ROW, splat } from '../../samples';
import { peakOf } from '../frame';
import { COEFFICIENTS } from './inverse';
import { addFour, transposeWide } from './lanes';

export function addLossless(to: usize, stride: usize): void {
  for (let pass = 0; pass < 2; pass++) {
    const shift = pass ? 0 : 2;
    const second = i32x4.shr_s(v128.load(COEFFICIENTS, ROW), shift);
    const fourth = i32x4.shr_s(v128.load(COEFFICIENTS, 3 * ROW), shift);
    const sum = i32x4.add(i32x4.shr_s(v128.load(COEFFICIENTS), shift), second);
    const difference = i32x4.sub(i32x4.shr_s(v128.load(COEFFICIENTS, 2 * ROW), shift), fourth);
    const half = i32x4.shr_s(i32x4.sub(sum, difference), 1);
    const b = i32x4.sub(half, fourth);
    const c = i32x4.sub(half, second);
    const a = i32x4.sub(sum, b);
    const d = i32x4.add(difference, c);
    if (pass) {
      const peak = splat(peakOf());
      addFour(to, i16x8.narrow_i32x4_s(a, a), peak);
      addFour(to + stride, i16x8.narrow_i32x4_s(b, b), peak);
      addFour(to + 2 * stride, i16x8.narrow_i32x4_s(c, c), peak);
      addFour(to + 3 * stride, i16x8.narrow_i32x4_s(d, d), peak);
    } else transposeWide(a, b, c, d, COEFFICIENTS, ROW);
  }
  for (let row: usize = 0; row < 4; row++) v128.store(COEFFICIENTS + row * ROW, i32x4.splat(0));
}
