// The boolean entropy coder (RFC 6386, section 7).
//
// Everything is first written as tokens, since probabilities are fitted afterwards. A token is 16 bits:
// an index into the frame's probabilities, above the bit to code.

import { TOKEN_PROBABILITY_COUNT } from '../vp8-tables';
import { Frame, PROBABILITIES, tableOf } from './frame';

export const TOKEN_BYTES = 2;
/** After those of the coefficients, the frame's probabilities go on with 0 to 255. */
export const FIXED_PROBABILITIES = TOKEN_PROBABILITY_COUNT;
export const EVEN = 128;

/** Appends a bit that has the frame's probability number `index`, and gives the new end. */
// @inline
export function put(to: usize, index: i32, bit: i32): usize {
  store<u16>(to, 2 * index + bit);
  return to + TOKEN_BYTES;
}

// @inline
export function putFixed(to: usize, probability: i32, bit: i32): usize {
  return put(to, FIXED_PROBABILITIES + probability, bit);
}

export function putLiteral(to: usize, value: i32, bits: i32): usize {
  while (bits-- > 0) to = putFixed(to, EVEN, (value >> bits) & 1);
  return to;
}

/** Stores the 32 bits of `word`, and carries the rest into the words before. */
// @inline
function storeWord(to: usize, word: u64): void {
  store<u32>(to, <u32>word);
  for (let sum = word; ;) {
    to -= 4;
    sum = <u64>load<u32>(to) + (sum >> 32);
    store<u32>(to, <u32>sum);
    if (sum >> 32 === 0) return;
  }
}

/**
 * Codes tokens into 32-bit words, whose bytes the caller turns round, and gives their end: at most a
 * byte for each token, and a word more. The word before `to` must be 0, and gets any carry into earlier output.
 */
export function vp8WriteTokens(state: usize, token: usize, end: usize, to: usize): usize {
  const frame = changetype<Frame>(state);
  const probabilities = tableOf(frame, PROBABILITIES);
  let bottom = frame.bottom;
  let pending = frame.pending;
  let range: u32 = 255 - frame.narrowed;
  for (; token < end; token += TOKEN_BYTES) {
    const entry = <u32>load<u16>(token);
    const probability = <u32>load<u8>(probabilities + (entry >> 1));
    // The specification's split, turned into one product for either bit, with the new range in the top byte.
    // Each token waits for the range of the one before, and this keeps the wait short.
    const ifOne = -(entry & 1);
    const share: u32 = ((probability ^ ifOne) + (257 & ifOne)) << 16;
    const product: u32 = range * share + (((256 + ifOne) << 16) - share);
    const shift = clz(product);
    bottom = (bottom + ((range - (product >> 24)) & ifOne)) << shift;
    range = (product >> 24) << shift;
    pending += shift;
    if (pending < 32) continue;
    pending -= 32;
    storeWord(to, bottom >> (pending + 8));
    bottom &= ((<u64>1) << (pending + 8)) - 1;
    to += 4;
  }
  frame.bottom = bottom;
  frame.pending = pending;
  frame.narrowed = 255 - range;
  return to;
}

/** Writes the last two words as `vp8WriteTokens` does, and says how many of their bytes a decoder reads. */
export function vp8EndPartition(state: usize, to: usize): i32 {
  const frame = changetype<Frame>(state);
  const bits = frame.pending + 8;
  const first = bits < 32 ? frame.bottom << (32 - bits) : frame.bottom >> (bits - 32);
  storeWord(to, first);
  store<u32>(to, <u32>(frame.bottom << (64 - bits)), 4);
  frame.bottom = 0;
  frame.pending = 0;
  frame.narrowed = 0;
  // A decoder may read a byte ahead.
  return ((bits + 7) >> 3) + 1;
}
