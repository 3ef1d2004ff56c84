// Reading a scan's bits and Huffman codes.
//
// The window holds the scan's bytes without their stuffing, in reverse: byte i lies at `top - 1 - i`. A
// little-endian load then has the next bits at its top, and the reader's whole state is a position in bits.
//
// A Huffman table starts with an entry for each value of the next LOOKUP_BITS bits:
//   bits 0-7    the length of the code and its value together; 0 if the code is too long for the look-up
//   bits 8-15   how far the coefficient's index moves: the run plus 1, or END_OF_BLOCK plus the run
//   bits 16-31  what to add to those bits, read as a number, to get the signed value
// Then come, for each length, the first 16-bit pattern past its codes and the offset of its symbols,
// the symbols, and last the pairs of pairs.ts.

export const LOOKUP_BITS = 11;
export const END_OF_BLOCK: u32 = 64;
/** In place of a run, for a pattern that is no code. */
export const INVALID_CODE: u32 = 192;
export const LIMITS = 4 << LOOKUP_BITS;
export const OFFSETS = LIMITS + 4 * 18;
export const SYMBOLS = OFFSETS + 4 * 18;
export const PAIR_LENGTHS = LIMITS + 512;
export const PAIRS = PAIR_LENGTHS + (1 << LOOKUP_BITS);

/** At least 57 bits from `position` on, at the top of the result. `last` is `top - 8`. */
// @inline
export function peek(last: usize, position: u32): u64 {
  return load<u64>(last - (position >> 3)) << (position & 7);
}

/** The top `count` bits, from 1 to 32. */
// @inline
export function take(bits: u64, count: u32): u32 {
  return <u32>(bits >> (<u64>(0 - count)));
}

// @inline
export function lengthOf(entry: u32): u32 {
  return entry & 0xff;
}

// @inline
export function advanceOf(entry: u32): u32 {
  return (entry >> 8) & 0xff;
}

/** Right in its low 16 bits. */
// @inline
export function valueOf(entry: u32, bits: u64): i32 {
  return take(bits, entry) + (entry >> 16);
}

/** The entry for a code whose value begins with the bit `sign`. A value that begins with 0 is negative. */
// @inline
export function entryFor(code: u32, length: u32, symbol: u32, sign: u32): u32 {
  const size = symbol & 15;
  const run = symbol >> 4;
  const advance = size == 0 && run < 15 ? END_OF_BLOCK + run : run + 1;
  const offset = (sign ? 0 : 1 - (1 << size)) - (code << size);
  return (length + size) | (advance << 8) | (offset << 16);
}

/** `bits` must hold 17 good bits. */
// @inline
export function lookUp(table: usize, bits: u64): u32 {
  const entry = load<u32>(table + (take(bits, LOOKUP_BITS) << 2));
  return entry ? entry : lookUpLong(table, bits);
}

// @inline
export function lookUpLong(table: usize, bits: u64): u32 {
  const pattern = take(bits, 16);
  let length: u32 = LOOKUP_BITS;
  while (pattern >= load<u32>(table + length * 4, LIMITS)) length++;
  if (length > 16) return 1 | (INVALID_CODE << 8);
  const code = take(bits, length);
  const symbol = load<u8>(table + code + load<u32>(table + length * 4, OFFSETS), SYMBOLS);
  return entryFor(code, length, symbol, take(bits, length + 1) & 1);
}
