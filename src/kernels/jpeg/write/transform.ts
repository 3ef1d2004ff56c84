// The forward DCT. A vector holds eight 16-bit values, so one pass transforms all columns of a block.

import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';

/** Two passes multiply a sample by up to 64, which leaves two bits for fractions. */
const FRACTION_BITS = 2;

/** tan(π/16), tan(2π/16), tan(3π/16) and cos(4π/16), times 2^15. */
const FACTORS = memory.data<i16>([6518, 13573, 21895, 23170], 16);
/** The sum of a column of mid-grey with its fraction bits, which the first pass takes off in place of shifting every sample. */
const GREY_COLUMN = memory.data<i16>([8 * 128 * 4], 16);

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
export function transformColumns(from: usize, stride: usize, block: usize): void {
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
export function transformRows(block: usize): void {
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
