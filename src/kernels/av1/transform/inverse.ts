// Reconstruction, as in sections 7.12.3 and 7.13.3.
import { ROW, splat, storeSamples, transpose } from '../samples';
import { MAX_LOG2, Shape } from '../shapes';
import {
  COLUMN_SHIFT,
  inverseColumns,
  inverseColumns64,
  LINES,
  ROOT_HALF,
  rowShiftOf,
  shiftFactor,
} from './butterflies';
import { GRID_ROW } from './grid';
import { columnBasisOf, rowBasisOf } from './types';

/** A block of dequantised coefficients, transposed. It is all zero between transforms. */
const COEFFICIENTS = memory.data(32 * <i32>ROW, 16);
const BETWEEN = memory.data(32 * <i32>ROW, 16);

let lastRow: usize = 0;

// @inline
export function setCoefficient(place: usize, value: i32): void {
  const row = place / GRID_ROW;
  store<i16>(COEFFICIENTS + (place - row * GRID_ROW) * (ROW / 2) + 2 * row, value);
  lastRow = max(lastRow, row);
}

// @inline
function transformLines(from: usize, log2: i32, basis: i32): void {
  if (log2 == MAX_LOG2) inverseColumns64(from);
  else inverseColumns(from, log2, basis);
}

function transformRows(shape: Shape, basis: i32): void {
  const width = <usize>shape.width;
  const zero = i16x8.splat(0);
  const shift = rowShiftOf(shape.log2Area);
  const factor = shiftFactor(shift);
  let top: usize = 0;
  for (; top <= lastRow; top += 8) {
    const first = COEFFICIENTS + 2 * top;
    if (shape.log2Area & 1) {
      for (let at = first; at < first + width * ROW; at += ROW)
        v128.store(at, i16x8.q15mulr_sat_s(v128.load(at), splat(ROOT_HALF)));
    }
    transformLines(first, shape.log2Width, basis);
    for (let i: usize = 0; i < <usize>shape.coded.width; i++) v128.store(first + i * ROW, zero);
    for (let at = LINES; shift && at < LINES + 16 * width; at += 16)
      v128.store(at, i16x8.q15mulr_sat_s(v128.load(at), factor));
    for (let x: usize = 0; x < width; x += 8) transpose(LINES + 16 * x, 16, BETWEEN + top * ROW + 2 * x);
  }
  for (; top < <usize>shape.coded.height; top++) {
    for (let x: usize = 0; x < width; x += 8) v128.store(BETWEEN + top * ROW + 2 * x, zero);
  }
  lastRow = 0;
}

/** Adds the inverse transform of the coefficients that were set to a prediction, and stores it in a plane. */
export function inverseTransform(prediction: usize, shape: Shape, type: i32, to: usize, stride: usize): void {
  const log2Width = shape.log2Width;
  const height = <usize>shape.height;
  transformRows(shape, rowBasisOf(type));
  for (let x: usize = 0; x < <usize>shape.width; x += 8) {
    transformLines(BETWEEN + 2 * x, shape.log2Height, columnBasisOf(type));
    const factor = shiftFactor(COLUMN_SHIFT);
    for (let y: usize = 0; y < height; y++) {
      const residual = i16x8.q15mulr_sat_s(v128.load(LINES + 16 * y), factor);
      const samples = i16x8.add(v128.load(prediction + y * ROW + 2 * x), residual);
      storeSamples(to + y * stride + x, samples, log2Width);
    }
  }
}
