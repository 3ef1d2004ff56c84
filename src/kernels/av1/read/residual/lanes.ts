// Steps that the inverse transforms have in common.
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../../simd/lanes';
import { clipped, ROW, splat } from '../../samples';
import { Shape } from '../../shapes';
import { COLUMN_SHIFT } from '../../transform/butterflies';
import { get, LINES } from '../../transform/lines';
import { peakOf } from '../frame';

const HALVES = memory.data<i16>([8, 8, 8, 8, 8, 8, 8, 8], 16);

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

// @inline
function storeTwoRows(to: usize, rows: v128): void {
  v128.store(to, rows);
  v128.store(to, zipHigh64(rows, rows), ROW);
}

/** Transposes the first four of `LINES` into eight rows of a block. */
// prettier-ignore
// @inline
export function transposeFour(to: usize): void {
  const a = get(0), b = get(1), c = get(2), d = get(3);
  storeTwoRows(to, zipLow32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to + 2 * ROW, zipHigh32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to + 4 * ROW, zipLow32(zipHigh16(a, b), zipHigh16(c, d)));
  storeTwoRows(to + 6 * ROW, zipHigh32(zipHigh16(a, b), zipHigh16(c, d)));
}

/** A sum that saturates is beyond the range of samples anyway. */
// @inline
function residualOf(line: v128, half: v128): v128 {
  return i16x8.shr_s(i16x8.add_sat_s(line, half), COLUMN_SHIFT);
}

/** Adds the 16-bit result of the columns' pass to up to eight columns of a prediction. */
// @inline
export function addLines(to: usize, stride: usize, shape: Shape): void {
  const half = v128.load(HALVES);
  const peak = splat(peakOf());
  const end: usize = 16 * <usize>shape.height;
  let at: usize = 0;
  if (shape.width == 4) {
    do {
      const residual = residualOf(zipLow64(v128.load(at, LINES), v128.load(at, LINES + 16)), half);
      const samples = clipped(
        i16x8.add(v128.load64_lane(to + stride, v128.load64_zero(to), 1), residual),
        peak,
      );
      v128.store64_lane(to, samples, 0);
      v128.store64_lane(to + stride, samples, 1);
      to += 2 * stride;
    } while ((at += 32) < end);
    return;
  }
  do {
    addEight(to, residualOf(v128.load(at, LINES), half), peak);
    addEight(to + stride, residualOf(v128.load(at, LINES + 16), half), peak);
    addEight(to + 2 * stride, residualOf(v128.load(at, LINES + 32), half), peak);
    addEight(to + 3 * stride, residualOf(v128.load(at, LINES + 48), half), peak);
    to += 4 * stride;
  } while ((at += 64) < end);
}
