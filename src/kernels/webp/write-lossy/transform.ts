// The forward transforms, which are ours to choose as long as the specification's inverses undo them.
//
// Samples have `FRACTION_BITS`, and the DCT drops none, so a coefficient is `COEFFICIENT_SCALE` times
// the specification's. A block is sixteen 16-bit coefficients, a column of frequencies after another.

import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';

export const FRACTION_BITS = 3;
export const COEFFICIENT_SCALE: f32 = 16;
/** Y2 is eight times as large as a block's mean, so it has room for less. */
export const Y2_SCALE: f32 = 2;
export const BLOCK_BYTES = 32;

/** √2 cos(π/8) − 1 and √2 sin(π/8), times 2^15. */
const FACTORS = memory.data<i16>([10045, 17734], 16);

// @inline
function timesCosine(value: v128, factor: v128): v128 {
  return i16x8.add(value, i16x8.q15mulr_sat_s(value, factor));
}

/** Transforms two blocks, given side by side as four rows of differences, into `to` and the block after it. */
// prettier-ignore
// @inline
export function transformPair(row0: v128, row1: v128, row2: v128, row3: v128, to: usize): void {
  const cosine = v128.load16_splat(FACTORS), sine = v128.load16_splat(FACTORS, 2);
  let outer = i16x8.add(row0, row3), outerSlope = i16x8.sub(row0, row3);
  let inner = i16x8.add(row1, row2), innerSlope = i16x8.sub(row1, row2);
  const down0 = i16x8.add(outer, inner), down2 = i16x8.sub(outer, inner);
  const down1 = i16x8.add(timesCosine(outerSlope, cosine), i16x8.q15mulr_sat_s(innerSlope, sine));
  const down3 = i16x8.sub(i16x8.q15mulr_sat_s(outerSlope, sine), timesCosine(innerSlope, cosine));

  const first01 = zipLow16(down0, down1), first23 = zipLow16(down2, down3);
  const second01 = zipHigh16(down0, down1), second23 = zipHigh16(down2, down3);
  const firstLeft = zipLow32(first01, first23), firstRight = zipHigh32(first01, first23);
  const secondLeft = zipLow32(second01, second23), secondRight = zipHigh32(second01, second23);
  const column0 = zipLow64(firstLeft, secondLeft), column1 = zipHigh64(firstLeft, secondLeft);
  const column2 = zipLow64(firstRight, secondRight), column3 = zipHigh64(firstRight, secondRight);

  outer = i16x8.add(column0, column3); outerSlope = i16x8.sub(column0, column3);
  inner = i16x8.add(column1, column2); innerSlope = i16x8.sub(column1, column2);
  const across0 = i16x8.add(outer, inner), across2 = i16x8.sub(outer, inner);
  const across1 = i16x8.add(timesCosine(outerSlope, cosine), i16x8.q15mulr_sat_s(innerSlope, sine));
  const across3 = i16x8.sub(i16x8.q15mulr_sat_s(outerSlope, sine), timesCosine(innerSlope, cosine));
  v128.store(to, zipLow64(across0, across1));
  v128.store(to, zipLow64(across2, across3), 16);
  v128.store(to, zipHigh64(across0, across1), BLOCK_BYTES);
  v128.store(to, zipHigh64(across2, across3), BLOCK_BYTES + 16);
}

const HALF_DONE = memory.data(16 * 4, 16);

/** Moves the DCs of a macroblock's sixteen luma blocks into a Y2 block, by the Walsh-Hadamard transform. */
// prettier-ignore
export function gatherY2(blocks: usize, to: usize): void {
  for (let row: usize = 0; row < 4; row++, blocks += 4 * BLOCK_BYTES) {
    const dc0 = <i32>load<i16>(blocks), dc1 = <i32>load<i16>(blocks, BLOCK_BYTES);
    const dc2 = <i32>load<i16>(blocks, 2 * BLOCK_BYTES), dc3 = <i32>load<i16>(blocks, 3 * BLOCK_BYTES);
    for (let block: usize = 0; block < 4; block++) store<i16>(blocks + block * BLOCK_BYTES, 0);
    const at = HALF_DONE + row * 4;
    store<i32>(at, dc0 + dc1 + dc2 + dc3);
    store<i32>(at, dc0 + dc1 - dc2 - dc3, 16);
    store<i32>(at, dc0 - dc1 - dc2 + dc3, 32);
    store<i32>(at, dc0 - dc1 + dc2 - dc3, 48);
  }
  for (let at = HALF_DONE; at < HALF_DONE + 64; at += 16, to += 8) {
    const sum0 = load<i32>(at) + 8, sum1 = load<i32>(at, 4), sum2 = load<i32>(at, 8), sum3 = load<i32>(at, 12);
    store<i16>(to, (sum0 + sum1 + sum2 + sum3) >> 4);
    store<i16>(to, (sum0 + sum1 - sum2 - sum3) >> 4, 2);
    store<i16>(to, (sum0 - sum1 - sum2 + sum3) >> 4, 4);
    store<i16>(to, (sum0 - sum1 + sum2 - sum3) >> 4, 6);
  }
}
