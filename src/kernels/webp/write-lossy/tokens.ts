// The syntax of coefficients (RFC 6386, section 13).

import {
  BANDS,
  BAND_COUNT,
  CATEGORY_BASES,
  CATEGORY_BYTES,
  CONTEXTS,
  EXTRA_BIT_PROBABILITIES,
  TOKEN_NODES,
} from '../vp8-tables';
import { EVEN, put, putFixed } from './bool-writer';

// The nodes of the token tree, each named after what a 1 says.
export const MORE = 0;
export const NOT_ZERO = 1;
export const ABOVE_ONE = 2;
const ABOVE_FOUR = 3;
const ABOVE_TWO = 4;
const FOUR = 5;
const ABOVE_TEN = 6;
const SECOND_CATEGORY = 7;
const LAST_CATEGORIES = 8;
/** And the node after it, for the last two. */
const ODD_CATEGORY = 9;

const CATEGORIES = 6;

// A quantised block: sixteen 16-bit levels in the order of coding, then the position after the last that is not 0.
export const LEVELS_END = 32;
export const LEVELS_BYTES = 48;

/** The index of the first probability of a kind of block, a band and a context. */
// @inline
export function nodesOf(kind: i32, band: i32, context: i32): i32 {
  return ((kind * BAND_COUNT + band) * CONTEXTS + context) * TOKEN_NODES;
}

/** Appends what follows `ABOVE_ONE` for a level of 2 or more, but not its sign. */
export function putLarge(to: usize, nodes: i32, size: i32): usize {
  to = put(to, nodes + ABOVE_FOUR, i32(size > 4));
  if (size <= 4) {
    to = put(to, nodes + ABOVE_TWO, i32(size > 2));
    return select(put(to, nodes + FOUR, i32(size === 4)), to, size > 2);
  }
  let category = 0;
  while (category + 1 < CATEGORIES && size >= <i32>load<u8>(CATEGORY_BASES + category + 1)) category++;
  to = put(to, nodes + ABOVE_TEN, i32(category > 1));
  if (category > 1) {
    to = put(to, nodes + LAST_CATEGORIES, category >> 2);
    to = put(to, nodes + ODD_CATEGORY + (category >> 2), category & 1);
  } else to = put(to, nodes + SECOND_CATEGORY, category);
  const extra = size - <i32>load<u8>(CATEGORY_BASES + category);
  let probability = EXTRA_BIT_PROBABILITIES + category * CATEGORY_BYTES;
  for (let bit = category === CATEGORIES - 1 ? 10 : category; bit >= 0; bit--)
    to = putFixed(to, load<u8>(probability++), (extra >> bit) & 1);
  return to;
}

/** Appends a block's tokens. `above` and `left` are its neighbours' bytes of `EDGE_CODED`, which become its own. */
export function putBlock(to: usize, levels: usize, kind: i32, first: i32, above: usize, left: usize): usize {
  const end = load<i32>(levels, LEVELS_END);
  let nodes = nodesOf(kind, first, <i32>load<u8>(above) + <i32>load<u8>(left));
  store<u8>(above, i32(end > 0));
  store<u8>(left, i32(end > 0));
  to = put(to, nodes + MORE, i32(end > 0));
  for (let position = first; position < end;) {
    const level = <i32>load<i16>(levels + 2 * position++);
    const size = abs(level);
    // Zeros cannot be foreseen, so a zero gets the tokens of a one, which the next level overwrites.
    const afterZero = put(to, nodes + NOT_ZERO, i32(size > 0));
    to = put(afterZero, nodes + ABOVE_ONE, i32(size > 1));
    if (size > 1) to = putLarge(to, nodes, size);
    to = putFixed(to, EVEN, level >>> 31);
    if (position === 16) break;
    nodes = nodesOf(kind, load<u8>(BANDS + position), min(size, 2));
    to = select(put(to, nodes + MORE, i32(position < end)), afterZero, size > 0);
  }
  return to;
}
