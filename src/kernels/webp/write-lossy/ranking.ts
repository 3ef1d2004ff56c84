// Modes in the order of their estimates. A rank is an estimated cost above the number of its mode.

import { ROUGH_RECIPROCALS } from './frame';

/** The knee of `estimate` in sixteenths of a step, and the cost of a sixteenth below it and anywhere. */
const SLOPES = memory.data<i16>([22, 50, 20], 16);

/**
 * A quick guess at what `quantise` would say, for ranking modes. A coefficient's cost rises steeply up
 * to about one step, and slowly from there.
 */
// @inline
export function estimate(block: usize, quantiser: usize): v128 {
  const left = i16x8.q15mulr_sat_s(i16x8.abs(v128.load(block)), v128.load(quantiser, ROUGH_RECIPROCALS));
  const right = i16x8.q15mulr_sat_s(
    i16x8.abs(v128.load(block, 16)),
    v128.load(quantiser, ROUGH_RECIPROCALS + 16),
  );
  const knee = v128.load16_splat(SLOPES);
  const steep = i16x8.add(i16x8.min_s(left, knee), i16x8.min_s(right, knee));
  return i32x4.add(
    i32x4.dot_i16x8_s(steep, v128.load16_splat(SLOPES, 2)),
    i32x4.dot_i16x8_s(i16x8.add(left, right), v128.load16_splat(SLOPES, 4)),
  );
}

export const MODE_BITS = 4;

/** Before the best, and after the worst. */
export const NO_RANK: u32 = u32.MAX_VALUE;

// @inline
export function rankOf(cost: i32, mode: i32): u32 {
  return (cost << MODE_BITS) | mode;
}

// @inline
export function modeOf(rank: u32): i32 {
  return rank & ((1 << MODE_BITS) - 1);
}

// @inline
export function costOf(rank: u32): i32 {
  return rank >> MODE_BITS;
}

/** The least of twelve ranks that is above `rank`. There must be one. */
// @inline
export function rankAfter(rank: u32, first: v128, second: v128, third: v128): u32 {
  // Those that have had their turn wrap round to the top.
  const floor = i32x4.splat(rank + 1);
  let least = i32x4.min_u(
    i32x4.min_u(i32x4.sub(first, floor), i32x4.sub(second, floor)),
    i32x4.sub(third, floor),
  );
  least = i32x4.min_u(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  least = i32x4.min_u(least, v128.shuffle<i32>(least, least, 1, 0, 3, 2));
  return i32x4.extract_lane(least, 0) + rank + 1;
}
