// What a search for matches gives. A token is a literal byte, or a match in four fields: the length's symbol
// (9 bits) and extra bits (5), then the distance's symbol (5) and extra bits (13).
//
// A tally counts the tokens' symbols in 32 bits each: the literals and lengths, then the distances.
import { DISTANCE_CODES, FIRST_LENGTH, LAST_LENGTH, LITERAL_CODES, MAX_MATCH, MIN_MATCH } from './codes';

export const WINDOW_BYTES: u32 = 32_768;
export const DISTANCES_AT: usize = 4 * LITERAL_CODES;
export const TALLY_BYTES: usize = DISTANCES_AT + 4 * DISTANCE_CODES;

// @inline
export function increment(counter: usize): void {
  store<u32>(counter, load<u32>(counter) + 1);
}

/** Counts a match, and gives its token. */
// @inline
export function tallyMatch(tally: usize, length: u32, distance: u32): u32 {
  const longer = length - MIN_MATCH;
  const lengthBits = <u32>29 - clz(longer | 4);
  const lengthSymbol = select(
    LAST_LENGTH,
    FIRST_LENGTH + 4 * lengthBits + (longer >>> lengthBits),
    length == MAX_MATCH,
  );
  const lengthExtra = select(0, longer & ((1 << lengthBits) - 1), length == MAX_MATCH);
  const farther = distance - 1;
  const distanceBits = <u32>30 - clz(farther | 2);
  const distanceSymbol = 2 * distanceBits + (farther >>> distanceBits);
  increment(tally + 4 * lengthSymbol);
  increment(tally + DISTANCES_AT + 4 * distanceSymbol);
  return (
    lengthSymbol | (lengthExtra << 9) | (distanceSymbol << 14) | ((farther & ((1 << distanceBits) - 1)) << 19)
  );
}

/** How many bytes at `at` equal those `distance` before them, up to `most`. */
// @inline
export function matchLength(at: usize, distance: u32, most: u32): u32 {
  let length: u32 = 0;
  let differing: u32;
  do {
    differing = i8x16.bitmask(i8x16.eq(v128.load(at + length), v128.load(at + length - distance))) ^ 0xffff;
    length += 16;
  } while (!differing && length < most);
  return min(length - 16 + ctz(differing | 0x10000), most);
}

/** Hashes the four bytes at `at`. */
// @inline
export function hashAt(at: usize, bits: u32): u32 {
  return (load<u32>(at) * 0x9e3779b1) >>> (32 - bits);
}
