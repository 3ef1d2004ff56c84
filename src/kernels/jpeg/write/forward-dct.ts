// Transforms blocks and rounds each coefficient to the nearest step.

import { BLOCK_BYTES, MASK_OFFSET } from './block';
import { transformColumns, transformRows } from './transform';

const RECIPROCAL_BITS = 19;

const HALF = memory.data<i32>([1 << (RECIPROCAL_BITS - 1)], 16);
const EDGE_BLOCK = memory.data(64, 16);

/** Divides and rounds one vector in place. The even lanes come out first, then the odd ones. */
// @inline
function quantiseVector(at: usize, reciprocals: usize, half: v128): v128 {
  const values = v128.load(at);
  const even = i32x4.add(i32x4.dot_i16x8_s(values, v128.load(reciprocals)), half);
  const odd = i32x4.add(i32x4.dot_i16x8_s(values, v128.load(reciprocals, 16)), half);
  const result = i16x8.narrow_i32x4_s(i32x4.shr_s(even, RECIPROCAL_BITS), i32x4.shr_s(odd, RECIPROCAL_BITS));
  v128.store(at, result);
  return result;
}

/** Quantises vectors `index` and `index + 1`, and gives their part of the block's mask. */
// @inline
function quantisePair(block: usize, index: usize, reciprocals: usize, masks: usize, half: v128): u64 {
  const first = quantiseVector(block + index * 16, reciprocals + index * 32, half);
  const second = quantiseVector(block + index * 16 + 16, reciprocals + index * 32 + 32, half);
  const zeros = <usize>i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(first, second), i8x16.splat(0)));
  const table = masks + index * 256 * 8;
  return load<u64>(table + (zeros & 0xff) * 8) | load<u64>(table + (zeros >> 8) * 8, 256 * 8);
}

/** Copies a block that the picture does not fill, and repeats its last column and row. */
function padBlock(from: usize, stride: usize, columns: i32, rows: i32): void {
  for (let y = 0; y < 8; y++) {
    const row = from + <usize>min(y, rows - 1) * stride;
    const to = EDGE_BLOCK + <usize>y * 8;
    store<u64>(to, load<u64>(row));
    for (let x = columns; x < 8; x++) store<u8>(to + <usize>x, load<u8>(row + <usize>columns - 1));
  }
}

/**
 * Turns up to 8 rows of a plane into a row of quantised blocks.
 *
 * `reciprocals` has two vectors for each of a block's: 2^19 over the divisors of its even lanes with zeros
 * between them, then the same for its odd lanes. `masks` has 256 entries for each vector of a block: for
 * a byte that tells which lanes are zero, the zigzag bits of the others.
 */
export function jpegQuantiseBlocks(
  from: usize,
  stride: usize,
  width: i32,
  rows: i32,
  reciprocals: usize,
  masks: usize,
  block: usize,
): void {
  for (let left = width; left > 0; left -= 8, from += 8, block += BLOCK_BYTES) {
    const whole = min(left, rows) >= 8;
    if (!whole) padBlock(from, stride, left, rows);
    transformColumns(whole ? from : EDGE_BLOCK, whole ? stride : 8, block);
    transformRows(block);
    const half = v128.load32_splat(HALF);
    const mask =
      quantisePair(block, 0, reciprocals, masks, half) |
      quantisePair(block, 2, reciprocals, masks, half) |
      quantisePair(block, 4, reciprocals, masks, half) |
      quantisePair(block, 6, reciprocals, masks, half);
    store<u64>(block, mask, MASK_OFFSET);
  }
}
