// The forward transforms, as two products of matrices. Only the inverse has to be exact, and this way one
// loop serves every type and size with no transposing.
//
// The right-hand matrix of a product has each two rows interleaved, in `PAIR_ROW` bytes.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { BLOCK_BYTES, MAX_LOG2, MIN_LOG2, ROW, subtractBlocks } from '../samples';
import { GRID_ROW } from './grid';
import { ADST, columnBasisOf, DCT, IDENTITY, rowBasisOf } from './types';

const PAIR_ROW: usize = 2 * ROW;
const BASIS_BITS = 14;
/** Kept between the passes. */
const FRACTION_BITS = 4;

/** For each basis, 64 rows. A size's start at the row of that number: a row for each frequency. */
const BASES = memory.data(3 * 64 * <i32>ROW, 16);
/** The same transposed, as right-hand matrices. */
const PAIRED_BASES = memory.data(3 * 64 * <i32>ROW, 16);
const RESIDUAL = memory.data(<i32>BLOCK_BYTES, 16);
const BETWEEN = memory.data(<i32>BLOCK_BYTES, 16);

// @inline
function offsetOf(basis: i32, log2: i32): usize {
  return <usize>(64 * basis + (1 << log2)) * ROW;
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
  const offset = offsetOf(basis, log2);
  for (let frequency: usize = 0; frequency < size; frequency++) {
    for (let at: usize = 0; at < size; at++) {
      const value = <i16>nearest(orthonormal(basis, size, frequency, at) * f64(1 << BASIS_BITS));
      store<i16>(BASES + offset + frequency * ROW + 2 * at, value);
      store<i16>(PAIRED_BASES + offset + (at >> 1) * PAIR_ROW + 4 * frequency + 2 * (at & 1), value);
    }
  }
}

// Only the DCT comes in the largest size.
for (let log2 = MIN_LOG2; log2 <= MAX_LOG2; log2++) {
  buildBasis(DCT, log2);
  if (log2 == MAX_LOG2) break;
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
    v128.store(to + row * ROW + 4 * column, zipLow16(first, second));
    v128.store(to + row * ROW + 4 * column, zipHigh16(first, second), 16);
  } else {
    v128.store(to + row * GRID_ROW + 2 * column, first);
    v128.store(to + row * GRID_ROW + 2 * column, second, GRID_ROW);
  }
}

/** Multiplies a block by a right-hand matrix, 4 rows by 8 columns at a time. */
// prettier-ignore
// @inline
function multiply(left: usize, right: usize, size: usize, shift: i32, to: usize, paired: bool): void {
  const half = i32x4.splat(1 << (shift - 1));
  for (let row: usize = 0; row < size; row += 4) {
    for (let column: usize = 0; column < size; column += 8) {
      let low0 = half, high0 = half, low1 = half, high1 = half, low2 = half, high2 = half, low3 = half, high3 = half;
      let across = left + row * ROW;
      let down = right + 4 * column;
      const end = across + 2 * size;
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

/**
 * Transforms what a prediction misses into a grid. The scale is the inverse's: 8 times orthonormal, or 4
 * times at the largest size. The four lanes beside a 4x4 result are zero.
 */
export function forwardTransform(source: usize, prediction: usize, log2: i32, type: i32, to: usize): void {
  const size: usize = 1 << log2;
  subtractBlocks(source, prediction, log2, RESIDUAL);
  const rows = PAIRED_BASES + offsetOf(rowBasisOf(type), log2);
  const shift = BASIS_BITS + FRACTION_BITS - (log2 == MAX_LOG2 ? 2 : 3);
  const columns = BASES + offsetOf(columnBasisOf(type), log2);
  if (log2 == MIN_LOG2) {
    transformSmallest(rows, columns, shift, to);
    return;
  }
  multiply(RESIDUAL, rows, size, BASIS_BITS - FRACTION_BITS, BETWEEN, true);
  multiply(columns, BETWEEN, size, shift, to, false);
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
  subtractBlocks(source, prediction, MIN_LOG2, RESIDUAL);
  for (let row: usize = 0; row < 4; row++) store<u64>(to + row * GRID_ROW, load<u64>(RESIDUAL + row * ROW));
  for (let column: usize = 0; column < 4; column++) walshHadamard(to + 2 * column, GRID_ROW);
  for (let row: usize = 0; row < 4; row++) walshHadamard(to + row * GRID_ROW, 2);
}
