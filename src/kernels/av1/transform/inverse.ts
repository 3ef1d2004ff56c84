// Reconstruction, as in sections 7.12.3 and 7.13.3.
import { BLOCK_BYTES, ROW, storeSamples, transpose } from '../samples';
import { COLUMN_SHIFT, inverseColumns, LINES, shiftFactor } from './butterflies';
import { GRID_ROW } from './grid';
import { columnBasisOf, rowBasisOf } from './types';

/** A block of dequantised coefficients, transposed. It is all zero between transforms. */
const COEFFICIENTS = memory.data(<i32>BLOCK_BYTES, 16);
const BETWEEN = memory.data(<i32>BLOCK_BYTES, 16);

let lastRow: usize = 0;

// @inline
export function setCoefficient(place: usize, value: i32): void {
  const row = place / GRID_ROW;
  store<i16>(COEFFICIENTS + (place - row * GRID_ROW) * (ROW / 2) + 2 * row, value);
  lastRow = max(lastRow, row);
}

function transformRows(log2: i32, basis: i32): void {
  const size: usize = 1 << log2;
  const zero = i16x8.splat(0);
  const factor = shiftFactor(min(log2 - 2, 2));
  let top: usize = 0;
  for (; top <= lastRow; top += 8) {
    inverseColumns(COEFFICIENTS + 2 * top, log2, basis);
    for (let i: usize = 0; i < size; i++) {
      v128.store(COEFFICIENTS + 2 * top + i * ROW, zero);
      if (size > 4) v128.store(LINES + 16 * i, i16x8.q15mulr_sat_s(v128.load(LINES + 16 * i), factor));
    }
    for (let x: usize = 0; x < size; x += 8) transpose(LINES + 16 * x, 16, BETWEEN + top * ROW + 2 * x);
  }
  for (; top < size; top++) {
    for (let x: usize = 0; x < size; x += 8) v128.store(BETWEEN + top * ROW + 2 * x, zero);
  }
  lastRow = 0;
}

/** Adds the inverse transform of the coefficients that were set to a prediction, and stores it in a plane. */
export function inverseTransform(prediction: usize, log2: i32, type: i32, to: usize, stride: usize): void {
  const size: usize = 1 << log2;
  transformRows(log2, rowBasisOf(type));
  for (let x: usize = 0; x < size; x += 8) {
    inverseColumns(BETWEEN + 2 * x, log2, columnBasisOf(type));
    const factor = shiftFactor(COLUMN_SHIFT);
    for (let y: usize = 0; y < size; y++) {
      const residual = i16x8.q15mulr_sat_s(v128.load(LINES + 16 * y), factor);
      storeSamples(to + y * stride + x, i16x8.add(v128.load(prediction + y * ROW + 2 * x), residual), log2);
    }
  }
}
