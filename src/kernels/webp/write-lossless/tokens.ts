// How a band of pixels is coded.
//
// There is a 32-bit *token* for each pixel, which says how to go on from there: 0 is a literal, another number under
// `ONE_PIXEL` is the symbol of an entry in the colour cache, and the rest are copies, `length << 20 | distance code`.
//
// The five alphabets of a group are numbered as one run of *symbols*, with the one that varies in size last.
// *Counts* and *codes* have 32 bits for each symbol, and `MAX_SYMBOLS` for each group. *Prices* are in sixteenths of
// a bit, with the extra bits; they have 16 bits for each group, and `MAX_GROUPS` for each symbol.
//
// A kernel that follows the tokens of a row starts at column `x`, and gives the column to start at in the next row.
// `groups` then has a byte for each tile of the row.
import { DISTANCE_PREFIXES, FIRST_CACHED, LITERALS } from '../vp8l-codes';

export const CODE_BITS: u32 = 20;
export const ONE_PIXEL: u32 = 1 << CODE_BITS;
export const CODE_MASK: u32 = ONE_PIXEL - 1;
export const LONGEST: u32 = 4095;

export const RED: u32 = 0;
export const BLUE: u32 = RED + LITERALS;
export const ALPHA: u32 = BLUE + LITERALS;
export const DISTANCE: u32 = ALPHA + LITERALS;
export const GREEN: u32 = DISTANCE + DISTANCE_PREFIXES;
export const LENGTH: u32 = GREEN + LITERALS;
export const CACHED: u32 = GREEN + FIRST_CACHED;
export const MAX_SYMBOLS: u32 = CACHED + 1024;

export const MAX_GROUPS: u32 = 16;
export const PRICE_STRIDE: u32 = 2 * MAX_GROUPS;
export const PRICE_OF_BIT: u32 = 16;

/** The symbol after the last. */
// @inline
export function symbolsWith(cacheBits: u32): u32 {
  return CACHED + (cacheBits ? 1 << cacheBits : 0);
}

/** The number of extra bits of a length or distance code. */
// @inline
export function extraBitsOf(value: u32): u32 {
  return <u32>30 - clz((value - 1) | 2);
}

// @inline
export function prefixOf(value: u32): u32 {
  const bits = extraBitsOf(value);
  return 2 * bits + ((value - 1) >> bits);
}

/** How many pixels from `at` on equal those `distance` before them, up to `most`. */
// @inline
export function copyLength(at: usize, distance: u32, most: u32): u32 {
  let length: u32 = 0;
  let differing: u32;
  do {
    const here = at + 4 * length;
    differing = i32x4.bitmask(i32x4.eq(v128.load(here), v128.load(here - 4 * distance))) ^ 15;
    length += 4;
  } while (!differing && length < most);
  return min(length - 4 + ctz(differing | 16), most);
}
