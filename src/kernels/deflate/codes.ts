// The alphabets of DEFLATE (RFC 1951), for both directions.

export const MAX_CODE_BITS: u32 = 15;
export const END_OF_BLOCK: u32 = 256;
export const FIRST_LENGTH: u32 = 257;
export const LAST_LENGTH: u32 = 285;
export const LITERAL_CODES: u32 = 286;
export const DISTANCE_CODES: u32 = 30;
export const MIN_MATCH: u32 = 3;
export const MAX_MATCH: u32 = 258;

export const STORED_BLOCK: u32 = 0;
export const FIXED_BLOCK: u32 = 1;
export const DYNAMIC_BLOCK: u32 = 2;

/** The alphabet in which a block's header gives its code lengths: 0 to 15, and three kinds of run. */
export const HEADER_CODES: u32 = 19;
export const HEADER_CODE_BITS: u32 = 7;
export const REPEAT_LAST: u32 = 16;
export const FEW_ZEROS: u32 = 17;
export const MANY_ZEROS: u32 = 18;
export const HEADER_ORDER = memory.data<u8>([
  16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
]);

// @inline
export function runExtraBits(symbol: u32): u32 {
  return symbol < REPEAT_LAST ? 0 : symbol == MANY_ZEROS ? 7 : symbol - 14;
}

// @inline
export function lengthExtraBits(symbol: u32): u32 {
  return symbol < FIRST_LENGTH + 8 || symbol == LAST_LENGTH ? 0 : (symbol - FIRST_LENGTH - 4) >> 2;
}

// @inline
export function distanceExtraBits(symbol: u32): u32 {
  return symbol < 4 ? 0 : (symbol >> 1) - 1;
}

/** Codes are stored from their first bit on, so they count up in reverse: this gives the one after `code`. */
// @inline
export function nextCode(code: u32, bits: u32): u32 {
  const carry: u32 = 0x80000000 >>> clz(code ^ ((1 << bits) - 1));
  return (code & (carry - 1)) | carry;
}
