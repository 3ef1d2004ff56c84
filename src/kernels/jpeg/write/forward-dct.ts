// The forward DCT and quantiser. A vector holds eight 16-bit values, so one pass transforms all columns of a block.

import { BLOCK_BYTES, MASK_OFFSET } from './block';
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';

/** Two passes multiply a sample by up to 64, which leaves two bits for fractions. */
const FRACTION_BITS = 2;
const RECIPROCAL_BITS = 19;

/** tan(π/16), tan(2π/16), tan(3π/16) and cos(4π/16), times 2^15. */
const FACTORS = memory.data<i16>([6518, 13573, 21895, 23170], 16);
/** The sum of a column of mid-grey with its fraction bits, which the first pass takes off in place of shifting every sample. */
const GREY_COLUMN = memory.data<i16>([8 * 128 * 4], 16);
const HALF = memory.data<i32>([1 << (RECIPROCAL_BITS - 1)], 16);
const EDGE_BLOCK = memory.data(64, 16);

/**
 * Stores the DCT of eight vectors. Each rotation is divided by its cosine, which saves half of the
 * multiplications; the quantiser's reciprocals put the cosines back.
 */
// prettier-ignore
// @inline
function transform(x0: v128, x1: v128, x2: v128, x3: v128, x4: v128, x5: v128, x6: v128, x7: v128, level: v128, to: usize): void {
  const sum0 = i16x8.add(x0, x7), difference0 = i16x8.sub(x0, x7);
  const sum1 = i16x8.add(x1, x6), difference1 = i16x8.sub(x1, x6);
  const sum2 = i16x8.add(x2, x5), difference2 = i16x8.sub(x2, x5);
  const sum3 = i16x8.add(x3, x4), difference3 = i16x8.sub(x3, x4);

  const outer = i16x8.add(sum0, sum3), outerSlope = i16x8.sub(sum0, sum3);
  const inner = i16x8.add(sum1, sum2), innerSlope = i16x8.sub(sum1, sum2);
  const tan2 = v128.load16_splat(FACTORS, 2);
  v128.store(to, i16x8.sub(i16x8.add(outer, inner), level));
  v128.store(to, i16x8.sub(outer, inner), 4 * 16);
  v128.store(to, i16x8.add(outerSlope, i16x8.q15mulr_sat_s(innerSlope, tan2)), 2 * 16);
  v128.store(to, i16x8.sub(i16x8.q15mulr_sat_s(outerSlope, tan2), innerSlope), 6 * 16);

  const cos4 = v128.load16_splat(FACTORS, 6);
  const along = i16x8.q15mulr_sat_s(i16x8.add(difference1, difference2), cos4);
  const across = i16x8.q15mulr_sat_s(i16x8.sub(difference1, difference2), cos4);
  const x17 = i16x8.add(difference0, along), y17 = i16x8.add(difference3, across);
  const x35 = i16x8.sub(difference0, along), y35 = i16x8.sub(difference3, across);
  const tan1 = v128.load16_splat(FACTORS), tan3 = v128.load16_splat(FACTORS, 4);
  v128.store(to, i16x8.add(x17, i16x8.q15mulr_sat_s(y17, tan1)), 1 * 16);
  v128.store(to, i16x8.sub(i16x8.q15mulr_sat_s(x17, tan1), y17), 7 * 16);
  v128.store(to, i16x8.sub(x35, i16x8.q15mulr_sat_s(y35, tan3)), 3 * 16);
  v128.store(to, i16x8.add(i16x8.q15mulr_sat_s(x35, tan3), y35), 5 * 16);
}

// @inline
function loadSamples(from: usize): v128 {
  return i16x8.shl(v128.load8x8_u(from), FRACTION_BITS);
}

// prettier-ignore
// @inline
function transformColumns(from: usize, stride: usize, block: usize): void {
  const lower = from + 4 * stride;
  transform(
    loadSamples(from), loadSamples(from + stride), loadSamples(from + 2 * stride), loadSamples(from + 3 * stride),
    loadSamples(lower), loadSamples(lower + stride), loadSamples(lower + 2 * stride), loadSamples(lower + 3 * stride),
    v128.load16_splat(GREY_COLUMN), block,
  );
}

/** Transposes the block and transforms it again, in place. */
// prettier-ignore
// @inline
function transformRows(block: usize): void {
  const row0 = v128.load(block), row1 = v128.load(block, 16), row2 = v128.load(block, 32), row3 = v128.load(block, 48);
  const row4 = v128.load(block, 64), row5 = v128.load(block, 80), row6 = v128.load(block, 96), row7 = v128.load(block, 112);
  const left01 = zipLow16(row0, row1), right01 = zipHigh16(row0, row1);
  const left23 = zipLow16(row2, row3), right23 = zipHigh16(row2, row3);
  const left45 = zipLow16(row4, row5), right45 = zipHigh16(row4, row5);
  const left67 = zipLow16(row6, row7), right67 = zipHigh16(row6, row7);
  const top01 = zipLow32(left01, left23), bottom01 = zipLow32(left45, left67);
  const top23 = zipHigh32(left01, left23), bottom23 = zipHigh32(left45, left67);
  const top45 = zipLow32(right01, right23), bottom45 = zipLow32(right45, right67);
  const top67 = zipHigh32(right01, right23), bottom67 = zipHigh32(right45, right67);
  transform(
    zipLow64(top01, bottom01), zipHigh64(top01, bottom01), zipLow64(top23, bottom23), zipHigh64(top23, bottom23),
    zipLow64(top45, bottom45), zipHigh64(top45, bottom45), zipLow64(top67, bottom67), zipHigh64(top67, bottom67),
    i16x8.splat(0), block,
  );
}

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
