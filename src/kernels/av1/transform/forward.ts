// The forward transforms, as two products of matrices. Only the inverse has to be exact, and this way one
// loop serves every type and shape with no transposing.
//
// The right-hand matrix of a product has each two rows interleaved, in `PAIR_ROW` bytes.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { BLOCK_BYTES, ROW, subtractBlocks, sumOfFloats } from '../samples';
import { isSuperblock, LARGE_LOG2, MAX_LOG2, MIN_LOG2, Shape, squareOf } from '../shapes';
import { GRID_ROW } from './grid';
import { ADST, columnBasisOf, DCT, IDENTITY, rowBasisOf } from './types';

const PAIR_ROW: usize = 32 * 4;
const BASIS_BITS = 14;
/** Kept between the passes. */
const FRACTION_BITS = 4;

/** The identity and the ADST have 32 rows each, and then comes the DCT. A size's start at the row of that number. */
const BASIS_ROWS = 32 + 32 + 128;
/** A row for each frequency, of which there are at most 32. */
const BASES = memory.data((BASIS_ROWS - 32) * <i32>ROW, 16);
/** The same transposed, as right-hand matrices. */
const PAIRED_BASES = memory.data((BASIS_ROWS / 2) * <i32>PAIR_ROW, 16);
const RESIDUAL = memory.data(<i32>BLOCK_BYTES, 16);
const BETWEEN = memory.data(32 * <i32>PAIR_ROW, 16);

/** In the margin of the grid of a 64x64: a float for the energy of the frequencies that it has no place for. */
export const LOST_ENERGY: usize = 64;

// @inline
function firstRowOf(basis: i32, log2: i32): usize {
  return <usize>((basis == DCT ? 64 : 16 * basis) + (1 << log2));
}

// @inline
function basisOf(basis: i32, log2: i32): usize {
  return BASES + firstRowOf(basis, log2) * ROW;
}

// @inline
function pairedBasisOf(basis: i32, log2: i32): usize {
  return PAIRED_BASES + firstRowOf(basis, log2) * (PAIR_ROW / 2);
}

function orthonormal(basis: i32, size: f64, frequency: f64, at: f64): f64 {
  if (basis == IDENTITY) return frequency == at ? 1 : 0;
  if (basis == DCT)
    return Math.sqrt((frequency ? 2 : 1) / size) * Math.cos((Math.PI * (at + 0.5) * frequency) / size);
  if (size == 4) return (Math.sin((Math.PI * (2 * frequency + 1) * (at + 1)) / 9) * 2) / 3;
  return Math.sqrt(2 / size) * Math.sin((Math.PI * (at + 0.5) * (frequency + 0.5)) / size);
}

function buildBasis(basis: i32, log2: i32): void {
  const size: usize = 1 << log2;
  for (let frequency: usize = 0; frequency < min<usize>(size, 32); frequency++) {
    for (let at: usize = 0; at < size; at++) {
      const value = <i16>nearest(orthonormal(basis, size, frequency, at) * f64(1 << BASIS_BITS));
      store<i16>(basisOf(basis, log2) + frequency * ROW + 2 * at, value);
      store<i16>(pairedBasisOf(basis, log2) + (at >> 1) * PAIR_ROW + 4 * frequency + 2 * (at & 1), value);
    }
  }
}

// Only the DCT comes in the large sizes.
for (let log2 = MIN_LOG2; log2 <= MAX_LOG2; log2++) {
  buildBasis(DCT, log2);
  if (log2 >= LARGE_LOG2) continue;
  buildBasis(IDENTITY, log2);
  buildBasis(ADST, log2);
}

// @inline
function addProduct(sum: v128, pair: v128, columns: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pair, columns));
}

// @inline
function shifted(low: v128, high: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** Stores 8 columns of two rows: interleaved for another product, or else in a grid. */
// @inline
function storeRows(to: usize, row: usize, column: usize, first: v128, second: v128, paired: bool): void {
  if (paired) {
    v128.store(to + row * (PAIR_ROW / 2) + 4 * column, zipLow16(first, second));
    v128.store(to + row * (PAIR_ROW / 2) + 4 * column, zipHigh16(first, second), 16);
  } else {
    v128.store(to + row * GRID_ROW + 2 * column, first);
    v128.store(to + row * GRID_ROW + 2 * column, second, GRID_ROW);
  }
}

/** Multiplies a block by a right-hand matrix, 4 rows by 8 columns at a time. */
// prettier-ignore
// @inline
function multiply(left: usize, right: usize, rows: usize, columns: usize, terms: usize, shift: i32, to: usize, paired: bool): void {
  const half = i32x4.splat(1 << (shift - 1));
  for (let row: usize = 0; row < rows; row += 4) {
    for (let column: usize = 0; column < columns; column += 8) {
      let low0 = half, high0 = half, low1 = half, high1 = half, low2 = half, high2 = half, low3 = half, high3 = half;
      let across = left + row * ROW;
      let down = right + 4 * column;
      const end = across + 2 * terms;
      do {
        const low = v128.load(down), high = v128.load(down, 16);
        let pair = v128.load32_splat(across);
        low0 = addProduct(low0, pair, low); high0 = addProduct(high0, pair, high);
        pair = v128.load32_splat(across, ROW);
        low1 = addProduct(low1, pair, low); high1 = addProduct(high1, pair, high);
        pair = v128.load32_splat(across, 2 * ROW);
        low2 = addProduct(low2, pair, low); high2 = addProduct(high2, pair, high);
        pair = v128.load32_splat(across, 3 * ROW);
        low3 = addProduct(low3, pair, low); high3 = addProduct(high3, pair, high);
        across += 4;
        down += PAIR_ROW;
      } while (across < end);
      storeRows(to, row, column, shifted(low0, high0, shift), shifted(low1, high1, shift), paired);
      storeRows(to, row + 2, column, shifted(low2, high2, shift), shifted(low3, high3, shift), paired);
    }
  }
}

/** One row of a product of 4x4 matrices, in the low four lanes. */
// @inline
function smallRow(left: usize, upperPair: v128, lowerPair: v128, shift: i32): v128 {
  const early = addProduct(i32x4.splat(1 << (shift - 1)), v128.load32_splat(left), upperPair);
  return shifted(addProduct(early, v128.load32_splat(left, 4), lowerPair), i32x4.splat(0), shift);
}

// @inline
function smallPair(left: usize, rows: usize): v128 {
  const upper = v128.load(rows);
  const lower = v128.load(rows, PAIR_ROW);
  const shift = BASIS_BITS - FRACTION_BITS;
  return zipLow16(smallRow(left, upper, lower, shift), smallRow(left + ROW, upper, lower, shift));
}

/** At 4x4, what lies between the passes fits in two vectors. */
// @inline
function transformSmallest(rows: usize, columns: usize, shift: i32, to: usize): void {
  const upper = smallPair(RESIDUAL, rows);
  const lower = smallPair(RESIDUAL + 2 * ROW, rows);
  for (let row: usize = 0; row < 4; row++)
    v128.store(to + row * GRID_ROW, smallRow(columns + row * ROW, upper, lower, shift));
}

function energyOf(from: usize, stride: usize, side: usize): f32 {
  let squares = f32x4.splat(0);
  for (let row = from; row < from + side * stride; row += stride) {
    for (let at = row; at < row + 2 * side; at += 16)
      squares = f32x4.add(squares, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(v128.load(at), v128.load(at))));
  }
  return sumOfFloats(squares);
}

/**
 * Transforms what a prediction misses into a grid. The scale is the inverse's: 8 times orthonormal, less
 * the shape's `scaleShift`. The four lanes beside a result that is 4 wide are zero.
 */
export function forwardTransform(source: usize, prediction: usize, shape: Shape, type: i32, to: usize): void {
  subtractBlocks(source, prediction, shape, RESIDUAL);
  const rows = pairedBasisOf(rowBasisOf(type), shape.log2Width);
  const shift = BASIS_BITS + FRACTION_BITS - 3 + shape.scaleShift;
  const columns = basisOf(columnBasisOf(type), shape.log2Height);
  if (shape.longer == MIN_LOG2) {
    transformSmallest(rows, columns, shift, to);
    return;
  }
  multiply(
    RESIDUAL,
    rows,
    shape.height,
    shape.coded.width,
    shape.width,
    BASIS_BITS - FRACTION_BITS,
    BETWEEN,
    true,
  );
  multiply(columns, BETWEEN, shape.coded.height, shape.coded.width, shape.height, shift, to, false);
  if (isSuperblock(shape))
    store<f32>(to, max<f32>(0, 4 * energyOf(RESIDUAL, ROW, 64) - energyOf(to, GRID_ROW, 32)), LOST_ENERGY);
}

/** Undoes section 7.13.2.10 on four values that are `step` bytes apart. */
function walshHadamard(at: usize, step: usize): void {
  const sum = <i32>load<i16>(at) + load<i16>(at + step);
  const difference = <i32>load<i16>(at + 3 * step) - load<i16>(at + 2 * step);
  const middle = (sum - difference) >> 1;
  const last = middle - load<i16>(at + step);
  const second = middle - load<i16>(at + 2 * step);
  store<i16>(at, sum - second);
  store<i16>(at + step, second);
  store<i16>(at + 2 * step, difference + last);
  store<i16>(at + 3 * step, last);
}

/** The levels of a lossless 4x4 block. */
export function losslessTransform(source: usize, prediction: usize, to: usize): void {
  subtractBlocks(source, prediction, squareOf(MIN_LOG2), RESIDUAL);
  for (let row: usize = 0; row < 4; row++)
    v128.store(to + row * GRID_ROW, v128.load64_zero(RESIDUAL + row * ROW));
  for (let column: usize = 0; column < 4; column++) walshHadamard(to + 2 * column, GRID_ROW);
  for (let row: usize = 0; row < 4; row++) walshHadamard(to + row * GRID_ROW, 2);
}
