// The two-dimensional inverse transform (section 7.13.3), over the encoder's butterflies.
//
// At 8 bits both passes fit 16-bit lanes. At 10 the rows need 32 bits, and at 12 the columns do too.
import { zipHigh32, zipHigh64, zipLow16, zipLow32 } from '../../../simd/lanes';
import { ROW, splat, transpose } from '../../samples';
import { MAX_LOG2, Shape } from '../../shapes';
import {
  COLUMN_SHIFT,
  inverseColumns,
  inverseColumns64,
  ROOT_HALF,
  rowShiftOf,
  shiftFactor,
} from '../../transform/butterflies';
import { dct } from '../../transform/dct';
import { clamped, clampTo, LINES } from '../../transform/lines';
import { ADST, DCT, IDENTITY } from '../../transform/types';
import { On } from '../../variants';
import { frame, peakOf } from '../frame';
import { addEight, addFour, addLines, transposeFour, transposeWide } from './lanes';
import { acrossBasisOf, BOTH_DCT, downBasisOf, FLIPPED_ADST } from './types';

/** Dequantised and transposed, in a block's rows. It is all zero between transforms. */
export const COEFFICIENTS = memory.data(32 * <i32>ROW, 16);
/** The result of the rows' pass. In 32-bit lanes, the columns from 32 on are in a second block of 32 rows. */
const BETWEEN = memory.data(2 * 32 * <i32>ROW, 16);

/** The gain of the identity for each size, in 4096ths. */
const GAINS = memory.data<i16>([0, 0, 5793, 8192, 11586, 16384]);

/** Whether a transform need only read the first half of its inputs, if all from `count` on are 0. */
// @inline
function isSparse(log2: i32, basis: i32, count: usize): bool {
  return basis == DCT && 2 * <i32>count <= 1 << log2;
}

// @inline
function transformLines<Lane>(from: usize, log2: i32, basis: i32, count: usize): void {
  if (log2 == MAX_LOG2) inverseColumns64<Lane>(from);
  else if (isSparse(log2, basis, count)) dct<Lane, On>(from, log2);
  else inverseColumns<Lane>(from, log2, min(basis, ADST));
}

function mirrorLines(count: usize): void {
  for (let low = LINES, high = LINES + 16 * (count - 1); low < high; low += 16, high -= 16) {
    const line = v128.load(low);
    v128.store(low, v128.load(high));
    v128.store(high, line);
  }
}

// @inline
function roundedWide(values: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(values, i32x4.splat((1 << shift) >> 1)), shift);
}

// @inline
function timesRootHalf(value: i32): i32 {
  return (value * (ROOT_HALF / 8) + 2048) >> 12;
}

/** The identity may pass 16 bits before the shift brings it back, so it does both at once. */
function scaleLines(from: usize, log2: i32, shift: i32): void {
  const gain = v128.load16_splat(GAINS + 2 * <usize>log2);
  const half = i32x4.splat(2048 + (((1 << shift) >> 1) << 12));
  for (let i: usize = 0; i < (<usize>1) << log2; i++) {
    const line = v128.load(from + i * ROW);
    const low = i32x4.shr_s(i32x4.add(i32x4.extmul_low_i16x8_s(line, gain), half), 12 + shift);
    const high = i32x4.shr_s(i32x4.add(i32x4.extmul_high_i16x8_s(line, gain), half), 12 + shift);
    v128.store(LINES + 16 * i, i16x8.narrow_i32x4_s(low, high));
  }
}

/** Transforms eight rows from `top`, whose coefficients end before the column `columns`. */
// @inline
function transformNarrowRows(shape: Shape, basis: i32, top: usize, columns: usize): void {
  const width = <usize>shape.width;
  const first = COEFFICIENTS + 2 * top;
  const end = first + columns * ROW;
  const shift = rowShiftOf(shape.log2Area);
  if (shape.log2Area & 1) {
    for (let at = first; at < end; at += ROW)
      v128.store(at, i16x8.q15mulr_sat_s(v128.load(at), splat(ROOT_HALF)));
  }
  if (basis == IDENTITY) scaleLines(first, shape.log2Width, shift);
  else {
    transformLines<i16>(first, shape.log2Width, basis, columns);
    const factor = shiftFactor(shift);
    for (let at = LINES; shift && at < LINES + 16 * width; at += 16)
      v128.store(at, i16x8.q15mulr_sat_s(v128.load(at), factor));
    if (basis == FLIPPED_ADST) mirrorLines(width);
  }
  for (let at = first; at < end; at += ROW) v128.store(at, splat(0));
  if (width == 4) transposeFour(BETWEEN + top * ROW);
  else for (let x: usize = 0; x < width; x += 8) transpose(LINES + 16 * x, 16, BETWEEN + top * ROW + 2 * x);
}

/** The same for four rows of 32-bit coefficients. */
// @inline
function transformWideRows(shape: Shape, basis: i32, top: usize, columns: usize): void {
  const width = <usize>shape.width;
  const first = COEFFICIENTS + 4 * top;
  const end = first + columns * ROW;
  const shift = rowShiftOf(shape.log2Area);
  if (shape.log2Area & 1) {
    for (let at = first; at < end; at += ROW)
      v128.store(at, roundedWide(i32x4.mul(v128.load(at), i32x4.splat(ROOT_HALF / 8)), 12));
  }
  clampTo(frame.bitDepth + 8);
  transformLines<i32>(first, shape.log2Width, basis, columns);
  if (basis == FLIPPED_ADST) mirrorLines(width);
  for (let at = first; at < end; at += ROW) v128.store(at, splat(0));
  if (frame.bitDepth == 12) clampTo(18);
  for (let x: usize = 0; x < width; x += 4) {
    const a = roundedWide(v128.load(LINES + 16 * x), shift);
    const b = roundedWide(v128.load(LINES + 16 * x, 16), shift);
    const c = roundedWide(v128.load(LINES + 16 * x, 32), shift);
    const d = roundedWide(v128.load(LINES + 16 * x, 48), shift);
    if (frame.bitDepth == 12) {
      transposeWide(clamped(a), clamped(b), clamped(c), clamped(d), wideColumnsAt(x) + top * ROW, ROW);
      continue;
    }
    const even = i16x8.narrow_i32x4_s(a, c);
    const odd = i16x8.narrow_i32x4_s(b, d);
    const early = zipLow16(even, odd);
    const late = zipLow16(zipHigh64(even, even), zipHigh64(odd, odd));
    const to = BETWEEN + top * ROW + 2 * x;
    v128.store64_lane(to, zipLow32(early, late), 0);
    v128.store64_lane(to, zipLow32(early, late), 1, ROW);
    v128.store64_lane(to, zipHigh32(early, late), 0, 2 * ROW);
    v128.store64_lane(to, zipHigh32(early, late), 1, 3 * ROW);
  }
}

// @inline
function wideColumnsAt(x: usize): usize {
  return BETWEEN + (x >> 5) * 32 * ROW + 4 * (x & 31);
}

/** Transforms a vector's width of columns, whose rows from `rows` on are still to be cleared. */
// @inline
function transformColumns<Lane>(from: usize, shape: Shape, basis: i32, rows: usize): void {
  const height = <usize>(isSparse(shape.log2Height, basis, rows) ? shape.height / 2 : shape.coded.height);
  for (let y = rows; y < height; y++) v128.store(from + y * ROW, splat(0));
  transformLines<Lane>(from, shape.log2Height, basis, rows);
  if (basis == FLIPPED_ADST) mirrorLines(shape.height);
}

/** A DCT whose only coefficient is the first is flat. */
function addFlat(shape: Shape, to: usize, stride: usize): void {
  let value = frame.bitDepth == 8 ? <i32>load<i16>(COEFFICIENTS) : load<i32>(COEFFICIENTS);
  store<i32>(COEFFICIENTS, 0);
  if (shape.log2Area & 1) value = timesRootHalf(value);
  const shift = rowShiftOf(shape.log2Area);
  const limit = 1 << (max(frame.bitDepth + 6, 16) - 1);
  value = max(-limit, min(limit - 1, (timesRootHalf(value) + ((1 << shift) >> 1)) >> shift));
  const residual = splat((timesRootHalf(value) + (1 << (COLUMN_SHIFT - 1))) >> COLUMN_SHIFT);
  const peak = splat(peakOf());
  const bytes: usize = 2 * <usize>shape.width;
  for (const end = to + <usize>shape.height * stride; to < end; to += stride) {
    if (bytes == 8) addFour(to, residual, peak);
    else for (let at = to; at < to + bytes; at += 16) addEight(at, residual, peak);
  }
}

/** Adds the transform of `COEFFICIENTS` to a prediction. `places` has every bit that any coefficient's place has. */
export function addResidual(shape: Shape, type: i32, places: usize, to: usize, stride: usize): void {
  if (!places && type == BOTH_DCT) return addFlat(shape, to, stride);
  const columns = places / ROW + 1;
  const lastRow = (places % ROW) / 2;
  let rows: usize = 0;
  if (frame.bitDepth == 8)
    for (; rows <= lastRow; rows += 8) transformNarrowRows(shape, acrossBasisOf(type), rows, columns);
  else for (; rows <= lastRow; rows += 4) transformWideRows(shape, acrossBasisOf(type), rows, columns);

  const width = <usize>shape.width;
  const end = LINES + 16 * <usize>shape.height;
  for (let x: usize = 0; frame.bitDepth == 12 && x < width; x += 4) {
    transformColumns<i32>(wideColumnsAt(x), shape, downBasisOf(type), rows);
    for (let line = LINES, at = to + 2 * x; line < end; line += 16, at += stride) {
      const residual = roundedWide(v128.load(line), COLUMN_SHIFT);
      addFour(at, i16x8.narrow_i32x4_s(residual, residual), splat(peakOf()));
    }
  }
  for (let x: usize = 0; frame.bitDepth < 12 && x < width; x += 8) {
    transformColumns<i16>(BETWEEN + 2 * x, shape, downBasisOf(type), rows);
    addLines(to + 2 * x, stride, shape);
  }
}
