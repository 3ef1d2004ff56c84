// A token is 32 bits. The low half is `table * 256 + symbol`, the high half holds the bits that follow the symbol's code.
// A coder is the memory that the tokenising kernels share: see the offsets below, and formats/jpeg/write/entropy.ts.

/** 32-bit counts for 5 tables of 256 symbols: four Huffman tables, and `BARE_BITS`. */
const COUNTS: usize = 0;
/** For each place in the zigzag order, a byte: the coefficient's offset in a block. */
const OFFSETS: usize = 5120;
/** How many blocks have ended early since the last token of a progressive scan. */
export const PENDING_BLOCKS: usize = 5184;
/** The token of each value from -2048 to 2047, with no run and no table. */
export const VALUE_TOKENS: usize = 5248;
export const VALUE_BIAS = 2048;

export const TABLE_SYMBOLS: u32 = 256;
export const SIXTEEN_ZEROS: u32 = 0xf0;
/** The table whose symbol n has no code, and stands for n bits. */
export const BARE_BITS: u32 = 4 * TABLE_SYMBOLS;

// @inline
export function tokenOf(coder: usize, value: i32): u32 {
  return load<u32>(coder + <usize>(value * 4), VALUE_TOKENS + VALUE_BIAS * 4);
}

// @inline
export function put(coder: usize, to: usize, token: u32): usize {
  const count = coder + <usize>(token & 0xffff) * 4;
  store<u32>(count, load<u32>(count, COUNTS) + 1, COUNTS);
  store<u32>(to, token);
  return to + 4;
}

/** The coefficient at a place in the zigzag order. */
// @inline
export function coefficientAt(coder: usize, block: usize, place: u32): i32 {
  return load<i16>(block + <usize>load<u8>(coder + <usize>place, OFFSETS));
}
