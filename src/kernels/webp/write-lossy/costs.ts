// What tokens cost, learnt from those of the frame so far.
//
// For each kind of block, band and context there is a row of 16-bit costs: one for each level up to
// `LARGEST_PRICED`, then the three below. A ninth band stands for the position after the last.

import { BAND_COUNT, BLOCK_KINDS, CONTEXTS, DEFAULT_TOKEN_PROBABILITIES, TOKEN_NODES } from '../vp8-tables';
import { FIXED_PROBABILITIES, TOKEN_BYTES } from './bool-writer';
import {
  BIT,
  COSTS,
  COST_BAND_BYTES,
  COST_KIND_BYTES,
  COST_ROW_BYTES,
  COUNTS,
  Frame,
  tableOf,
} from './frame';
import { ABOVE_ONE, MORE, NOT_ZERO, nodesOf, putLarge } from './tokens';

/** Larger levels all cost about as much as this one. */
export const LARGEST_PRICED = 67;
/** Of ending the block after a level. It is prohibitive after a zero. */
export const END_COST = 2 * (LARGEST_PRICED + 1);
/** Of a block without levels. */
export const EMPTY_COST = END_COST + 2;
/** What the first level costs on top of its entry. */
export const START_COST = END_COST + 4;

/** The default probabilities count for this many tokens. */
const PRIOR_TOKENS: f32 = 24;

/** The cost of a 0 at each probability up to 256. */
const ZERO_COSTS = memory.data(2 * 257, 16);
/** For each level from 2, the tokens that follow `ABOVE_ONE`, and then their number. */
const LARGE_TOKENS_BYTES = 64;
const LARGE_TOKENS = memory.data((LARGEST_PRICED + 1) * LARGE_TOKENS_BYTES, 16);
/** For each level: the cost of its extra bits, and the least level that differs from it in those alone. */
const EXTRA_COSTS = memory.data(4 * (LARGEST_PRICED + 1), 16);
/** The costs of a 0 and of a 1 at each node of one row. */
const NODE_COSTS = memory.data(4 * TOKEN_NODES, 16);

// @inline
export function bitCost(probability: i32, bit: i32): i32 {
  return load<u16>(ZERO_COSTS + 2 * select(256 - probability, probability, bit));
}

/** Fills the tables that are the same for every frame. */
export function prepareCosts(): void {
  for (let probability = 1; probability < 256; probability++)
    store<u16>(ZERO_COSTS + 2 * probability, <i32>nearest(<f32>BIT * (8 - Mathf.log2(<f32>probability))));
  for (let size = 2; size <= LARGEST_PRICED; size++) {
    const tokens = LARGE_TOKENS + size * LARGE_TOKENS_BYTES;
    let extra = 0;
    let end = putLarge(tokens, 0, size);
    for (; <i32>load<u16>(end - TOKEN_BYTES) >= 2 * FIXED_PROBABILITIES; end -= TOKEN_BYTES) {
      const token = <i32>load<u16>(end - TOKEN_BYTES);
      extra += bitCost((token >> 1) - FIXED_PROBABILITIES, token & 1);
    }
    store<u16>(end, 0);
    store<u16>(EXTRA_COSTS + 2 * size, extra);
  }
}

export function countTokens(frame: Frame, token: usize, end: usize): void {
  const counts = tableOf(frame, COUNTS);
  for (; token < end; token += TOKEN_BYTES) {
    const count = counts + 4 * <usize>load<u16>(token);
    store<u32>(count, load<u32>(count) + 1);
  }
}

// @inline
export function probabilityOf(zeros: f32, all: f32): i32 {
  const scaled = (zeros * 256) / all + 0.5;
  return min(max(<i32>scaled, 1), 255);
}

/** The probability number `index` as the tokens so far suggest it. */
export function likelyProbability(frame: Frame, index: i32): i32 {
  const counts = tableOf(frame, COUNTS) + 8 * index;
  const zeros = <f32>load<u32>(counts);
  const prior = (PRIOR_TOKENS / 256) * <f32>load<u8>(DEFAULT_TOKEN_PROBABILITIES + index);
  return probabilityOf(zeros + prior, zeros + <f32>load<u32>(counts, 4) + PRIOR_TOKENS);
}

// @inline
function nodeCost(node: i32, bit: i32): i32 {
  return load<u16>(NODE_COSTS + 4 * node + 2 * bit);
}

function priceRow(frame: Frame, nodes: i32, context: i32, row: usize): void {
  for (let node = 0; node < TOKEN_NODES; node++) {
    const probability = likelyProbability(frame, nodes + node);
    store<u16>(NODE_COSTS + 4 * node, bitCost(probability, 0));
    store<u16>(NODE_COSTS + 4 * node, bitCost(probability, 1), 2);
  }
  // No block ends with a zero, so the level after one does not begin by saying that there is more.
  const more = context > 0 ? nodeCost(MORE, 1) : 0;
  const signed = more + nodeCost(NOT_ZERO, 1) + BIT;
  store<u16>(row, more + nodeCost(NOT_ZERO, 0));
  store<u16>(row, signed + nodeCost(ABOVE_ONE, 0), 2);
  const large = signed + nodeCost(ABOVE_ONE, 1);
  for (let size = 2; size <= LARGEST_PRICED; size++) {
    let cost = large + <i32>load<u16>(EXTRA_COSTS + 2 * size);
    for (let at = LARGE_TOKENS + size * LARGE_TOKENS_BYTES; load<u16>(at); at += TOKEN_BYTES)
      cost += <i32>load<u16>(NODE_COSTS + 2 * <usize>load<u16>(at));
    store<u16>(row + 2 * size, cost);
  }
  store<u16>(row, context > 0 ? nodeCost(MORE, 0) : u16.MAX_VALUE, END_COST);
  store<u16>(row, nodeCost(MORE, 0), EMPTY_COST);
  store<u16>(row, nodeCost(MORE, 1) - more, START_COST);
}

// @inline
export function costsOf(frame: Frame, kind: i32): usize {
  return tableOf(frame, COSTS) + <usize>kind * COST_KIND_BYTES;
}

/** Brings the costs up to date with the tokens that have been counted. */
export function vp8PriceTokens(state: usize): void {
  const frame = changetype<Frame>(state);
  for (let kind = 0; kind < BLOCK_KINDS; kind++) {
    let row = costsOf(frame, kind);
    store<u16>(row + BAND_COUNT * COST_BAND_BYTES, u16.MAX_VALUE, END_COST);
    for (let band = 0; band < BAND_COUNT; band++) {
      for (let context = 0; context < CONTEXTS; context++, row += COST_ROW_BYTES)
        priceRow(frame, nodesOf(kind, band, context), context, row);
    }
  }
}
