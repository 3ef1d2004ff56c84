// Products of matrices of 16-bit samples. The right-hand one has each two rows interleaved, in `PAIR_ROW` bytes.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { ROW } from '../samples';
import { GRID_ROW } from './grid';

export const PAIR_ROW: usize = 32 * 4;

// @inline
export function addProduct(sum: v128, pair: v128, columns: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pair, columns));
}

// @inline
export function shifted(low: v128, high: v128, shift: i32): v128 {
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
export function multiply(left: usize, right: usize, rows: usize, columns: usize, terms: usize, shift: i32, to: usize, paired: bool): void {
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
