// What lets a sequential scan take up to two coefficients at each look-up.
//
// A Huffman table has a pair for each value of the next LOOKUP_BITS bits: the first code, and the one after it if
// those bits show which that is. After a DC code comes an AC code. The pairs' lengths also lie apart from the rest,
// where they stay in the nearest cache.
import { advanceOf, END_OF_BLOCK, lengthOf, LOOKUP_BITS, PAIR_LENGTHS, PAIRS, valueOf } from './bits';

export const PAIR_BYTES = 8;
/** How far the coefficient's index moves to the first, and to the last. */
export const FIRST_ADVANCE = PAIRS;
export const ADVANCE = PAIRS + 1;
/** 64 less the pair's length. */
export const SHIFT = PAIRS + 2;
export const SECOND_LENGTH = PAIRS + 3;
/** The first value is known from the look-up. The last is the pair's bits, read as a number, plus the addend. */
export const FIRST_VALUE = PAIRS + 4;
const ADDEND = PAIRS + 6;

/** Both advances of a code that is too long for the look-up. Its length is 0. */
export const LONG_ADVANCE: u32 = 128;

// @inline
export function lastValueOf(pair: usize, bits: u64, shift: u32): u32 {
  return <u32>(bits >> shift) + load<u16>(pair, ADDEND);
}

/** Adds the pairs to a table. `next` is the table of the codes that follow, which for AC codes is the same one. */
export function pairHuffmanCodes(table: usize, next: usize): void {
  const size: u32 = 1 << LOOKUP_BITS;
  for (let index: u32 = 0; index < size;) {
    const first = load<u32>(table + 4 * index);
    const firstLength = lengthOf(first);
    let advance = !first ? LONG_ADVANCE : table == next ? advanceOf(first) : 1;
    // A lone end of block has a 0 put before it, so that it does not look like a block that is full.
    const firstAdvance = first && advance >= END_OF_BLOCK ? 1 : advance;
    let length = firstLength;
    let addend = first >> 16;
    // The bits that decide the pair. All indices that share them have the same one.
    let deciding: u32 = first ? firstLength : LOOKUP_BITS;
    if (advance < END_OF_BLOCK && firstLength < <u32>LOOKUP_BITS) {
      const rest = (index << firstLength) & (size - 1);
      const second = load<u32>(next + 4 * rest);
      deciding = LOOKUP_BITS;
      // The second code is known if it is the same whatever bits follow.
      if (second && second == load<u32>(next + 4 * (rest + (1 << firstLength) - 1))) {
        advance += advanceOf(second);
        length += lengthOf(second);
        deciding = length;
        addend = (second >> 16) - ((index >> (LOOKUP_BITS - firstLength)) << lengthOf(second));
      }
    }
    const value = valueOf(first, (<u64>index) << (64 - LOOKUP_BITS)) & 0xffff;
    const steps =
      firstAdvance | ((advance & 0xff) << 8) | ((64 - length) << 16) | ((length - firstLength) << 24);
    const pair = (<u64>steps) | ((<u64>((<u32>value) | (addend << 16))) << 32);
    for (const end = index + (size >> min<u32>(deciding, LOOKUP_BITS)); index < end; index++) {
      store<u8>(table + index, length, PAIR_LENGTHS);
      store<u64>(table + PAIR_BYTES * index, pair, PAIRS);
    }
  }
}
