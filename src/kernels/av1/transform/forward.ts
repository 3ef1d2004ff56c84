// The forward transforms, as two products of matrices. Only the inverse has to be exact, and this way one
// loop serves every type and shape with no transposing.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { BLOCK_BYTES, ROW, subtractBlocks, sumOfFloats } from '../samples';
import { isSuperblock, MIN_LOG2, Shape, squareOf } from '../shapes';
import {
  BASIS_BITS,
  basisOf,
  foldedBasisOf,
  foldedPairedBasisOf,
  LEAST_FOLDED_LOG2,
  pairedBasisOf,
} from './bases';
import { GRID_ROW } from './grid';
import { addProduct, multiply, PAIR_ROW, shifted } from './products';
import { columnBasisOf, DCT_DCT, rowBasisOf } from './types';

/** Kept between the passes. A folded transform, whose sums are larger, keeps one less. */
const FRACTION_BITS = 4;

const RESIDUAL = memory.data(<i32>BLOCK_BYTES, 16);
const BETWEEN = memory.data(32 * <i32>PAIR_ROW, 16);
/** Half the rows of a grid, each with its even frequencies first. */
const SORTED = memory.data(16 * <i32>GRID_ROW, 16);

/** In the margin of the grid of a 64x64: a float for the energy of the frequencies that it has no place for. */
export const LOST_ENERGY: usize = 64;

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

// @inline
function differenceAt(source: usize, prediction: usize, at: usize): v128 {
  return i16x8.sub(v128.load(source + at), v128.load(prediction + at));
}

// @inline
function reversed(samples: v128): v128 {
  return v128.shuffle<i16>(samples, samples, 7, 6, 5, 4, 3, 2, 1, 0);
}

/** Each way, the first half of the residual becomes the sums of samples that mirror each other, and the second their differences. */
// prettier-ignore
// @inline
function subtractAndFold(source: usize, prediction: usize, shape: Shape): void {
  const down = <usize>(shape.height / 2) * ROW, across = <usize>shape.width;
  for (let row: usize = 0; row < down; row += ROW) {
    for (let x: usize = 0; x < across; x += 16) {
      const lower = down * 2 - ROW - row, right = across * 2 - 16 - x, at = row + x;
      const a = differenceAt(source, prediction, at), b = differenceAt(source, prediction, row + right);
      const c = differenceAt(source, prediction, lower + x), d = differenceAt(source, prediction, lower + right);
      const leftSum = i16x8.add(a, c), rightSum = reversed(i16x8.add(b, d));
      const leftDifference = i16x8.sub(a, c), rightDifference = reversed(i16x8.sub(b, d));
      v128.store(at, i16x8.add(leftSum, rightSum), RESIDUAL);
      v128.store(at + across, i16x8.sub(leftSum, rightSum), RESIDUAL);
      v128.store(at + down, i16x8.add(leftDifference, rightDifference), RESIDUAL);
      v128.store(at + down + across, i16x8.sub(leftDifference, rightDifference), RESIDUAL);
    }
  }
}

/** A DCT's even frequencies need only those sums, and its odd ones only the differences, which halves both products. */
// prettier-ignore
function transformFolded(source: usize, prediction: usize, shape: Shape, shift: i32, to: usize): void {
  const width = <usize>shape.width, height = <usize>shape.height;
  const evenColumns = <usize>shape.coded.width / 2, evenRows = <usize>shape.coded.height / 2;
  subtractAndFold(source, prediction, shape);
  for (let odd: usize = 0; odd < 2; odd++) {
    const basis = foldedPairedBasisOf(shape.log2Width) + odd * 4 * evenColumns;
    multiply(RESIDUAL + odd * width, basis, height, evenColumns, width / 2, BASIS_BITS - FRACTION_BITS + 1, BETWEEN + odd * 4 * evenColumns, true);
  }
  for (let odd: usize = 0; odd < 2; odd++) {
    const basis = foldedBasisOf(shape.log2Height) + odd * evenRows * ROW;
    multiply(basis, BETWEEN + odd * (height / 4) * PAIR_ROW, evenRows, 2 * evenColumns, height / 2, shift - 1, SORTED, false);
    for (let row: usize = 0; row < evenRows; row++) {
      for (let x: usize = 0; x < 2 * evenColumns; x += 16) {
        const from = SORTED + row * GRID_ROW + x, at = to + (2 * row + odd) * GRID_ROW + 2 * x;
        v128.store(at, zipLow16(v128.load(from), v128.load(from + 2 * evenColumns)));
        v128.store(at, zipHigh16(v128.load(from), v128.load(from + 2 * evenColumns)), 16);
      }
    }
  }
  if (isSuperblock(shape)) store<f32>(to, max<f32>(0, energyOf(RESIDUAL, ROW, 64) - energyOf(to, GRID_ROW, 32)), LOST_ENERGY);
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
  const shift = BASIS_BITS + FRACTION_BITS - 3 + shape.scaleShift;
  if (type == DCT_DCT && shape.shorter >= LEAST_FOLDED_LOG2) {
    transformFolded(source, prediction, shape, shift, to);
    return;
  }
  subtractBlocks(source, prediction, shape, RESIDUAL);
  const rows = pairedBasisOf(rowBasisOf(type), shape.log2Width);
  const columns = basisOf(columnBasisOf(type), shape.log2Height);
  if (shape.longer == MIN_LOG2) {
    transformSmallest(rows, columns, shift, to);
    return;
  }
  multiply(RESIDUAL, rows, shape.height, shape.width, shape.width, BASIS_BITS - FRACTION_BITS, BETWEEN, true);
  multiply(columns, BETWEEN, shape.height, shape.width, shape.height, shift, to, false);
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
