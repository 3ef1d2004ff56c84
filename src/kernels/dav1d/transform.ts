// The inverse transforms of section 7.13.3 that are made of the DCT and the ADST, for 8-bit samples.
// The library calls a function for each size and type, so each gets an instance, which remembers which it is.
//
// Coefficients are 16-bit, column after column, and only the first 32 of each side are there.
import { ROW, splat, storeSamples, transpose } from '../av1/samples';
import {
  COLUMN_SHIFT,
  inverseColumns,
  inverseColumns64,
  LINES,
  ROOT_HALF,
  rowShiftOf,
  shiftFactor,
} from '../av1/transform/butterflies';
import { columnBasisOf, DCT_DCT, rowBasisOf } from '../av1/transform/types';

const MAX_CODED: usize = 32;

/** Eight rows of coefficients, with a vector for each column. */
const STAGED = memory.data(<i32>(MAX_CODED * ROW), 16);
/** The rows after their pass, as two halves of 32 columns. */
const HALF_BYTES = MAX_CODED * ROW;
const BETWEEN = memory.data(<i32>(HALF_BYTES * 2), 16);

let log2Width = 0;
let log2Height = 0;
let type = 0;
let rowShift = 0;

export function chooseTransform(width: i32, height: i32, chosen: i32): void {
  log2Width = ctz(width);
  log2Height = ctz(height);
  type = chosen;
  rowShift = rowShiftOf(log2Width + log2Height);
}

// @inline
function shifted(values: v128, shift: i32): v128 {
  return shift ? i16x8.q15mulr_sat_s(values, shiftFactor(shift)) : values;
}

// @inline
function timesRootHalf(values: v128): v128 {
  return i16x8.q15mulr_sat_s(values, splat(ROOT_HALF));
}

/** A block that is twice as long as it is wide is scaled first. */
// @inline
function scaled(coefficients: v128): v128 {
  return (log2Width + log2Height) & 1 ? timesRootHalf(coefficients) : coefficients;
}

// @inline
function transformLines(from: usize, log2: i32, basis: i32): void {
  if (log2 == 6) inverseColumns64(from);
  else inverseColumns(from, log2, basis);
}

// @inline
function between(x: usize, y: usize): usize {
  return BETWEEN + (x / MAX_CODED) * HALF_BYTES + y * ROW + 2 * (x % MAX_CODED);
}

/** Moves the rows from `first` on to `STAGED`, and leaves zeros. False if they were all zeros. */
function stageRows(first: usize, columns: usize, rows: usize): bool {
  const zero = i16x8.splat(0);
  let any = zero;
  for (let x: usize = 0, at = first; x < columns; x++, at += 2 * rows) {
    const coefficients = rows == 4 ? v128.load64_zero(at) : v128.load(at);
    if (rows == 4) store<u64>(at, 0);
    else v128.store(at, zero);
    any = v128.or(any, coefficients);
    v128.store(STAGED + x * ROW, scaled(coefficients));
  }
  return v128.any_true(any);
}

function transformRows(coefficients: usize): void {
  const width: usize = 1 << log2Width;
  const rows = min<usize>(1 << log2Height, MAX_CODED);
  for (let top: usize = 0; top < rows; top += 8) {
    if (stageRows(coefficients + 2 * top, min(width, MAX_CODED), rows)) {
      transformLines(STAGED, log2Width, rowBasisOf(type));
      for (let at = LINES; at < LINES + 16 * width; at += 16)
        v128.store(at, shifted(v128.load(at), rowShift));
      for (let x: usize = 0; x < width; x += 8) transpose(LINES + 16 * x, 16, between(x, top));
    } else {
      for (let x: usize = 0; x < width; x += 8)
        for (let y: usize = 0; y < 8; y++) v128.store(between(x, top) + y * ROW, i16x8.splat(0));
    }
  }
}

/** Adds eight columns, or a block's four, of residuals that lie `step` bytes apart. */
function addColumns(to: usize, stride: usize, residuals: usize, step: usize): void {
  const factor = shiftFactor(COLUMN_SHIFT);
  for (let rows = 1 << log2Height; rows > 0; rows--, to += stride, residuals += step) {
    const residual = i16x8.q15mulr_sat_s(v128.load(residuals), factor);
    storeSamples(to, i16x8.add(v128.load8x8_u(to), residual), log2Width);
  }
}

/** Adds the inverse transform to a prediction, and clears the coefficients. `last` is 0 if only the first is coded. */
export function addTransform(to: usize, stride: usize, coefficients: usize, last: i32): void {
  const width: usize = 1 << log2Width;
  if (last == 0 && type == DCT_DCT) {
    const level = timesRootHalf(shifted(timesRootHalf(scaled(v128.load16_splat(coefficients))), rowShift));
    store<i16>(coefficients, 0);
    v128.store(LINES, level);
    for (let x: usize = 0; x < width; x += 8) addColumns(to + x, stride, LINES, 0);
    return;
  }
  transformRows(coefficients);
  for (let x: usize = 0; x < width; x += 8) {
    transformLines(between(x, 0), log2Height, columnBasisOf(type));
    addColumns(to + x, stride, LINES, 16);
  }
}
