// Tables that decode a Huffman code with one look-up of its first bits, or two for a long code.
//
// An entry: bits 0-7 say how many bits to consume, extra bits included; bits 8-11 how many of those are the
// code, or for literals how many bytes there are; bits 12-15 are flags; bits 16-31 hold the value.
import {
  DISTANCE_CODES,
  distanceExtraBits,
  END_OF_BLOCK,
  FIRST_LENGTH,
  LAST_LENGTH,
  lengthExtraBits,
  MAX_CODE_BITS,
  MAX_MATCH,
  MIN_MATCH,
  nextCode,
} from './codes';

export const LITERAL: u32 = 1 << 15;
/** The value is the index of a second table, for the bits up to the fifteenth. */
export const LONG_CODE: u32 = 1 << 14;
export const BLOCK_END: u32 = 1 << 13;
export const INVALID: u32 = 1 << 12;

export const LITERAL_ALPHABET = 0;
export const DISTANCE_ALPHABET = 1;
export const HEADER_ALPHABET = 2;

const MAX_SYMBOLS = 288;
/** Literals are paired if one entry in this many gains by it. */
const RARE_PAIRS: u32 = 8;
const COUNTS = memory.data(4 * (MAX_CODE_BITS + 1), 4);
const STARTS = memory.data(4 * (MAX_CODE_BITS + 1), 4);
const SORTED = memory.data(2 * MAX_SYMBOLS, 2);

// @inline
function entryOf(alphabet: i32, symbol: u32, bits: u32): u32 {
  if (alphabet == HEADER_ALPHABET) return (symbol << 16) | bits;
  if (alphabet == DISTANCE_ALPHABET) {
    if (symbol >= DISTANCE_CODES) return INVALID | bits;
    const extra = distanceExtraBits(symbol);
    const base = 1 + (symbol < 4 ? symbol : (2 + (symbol & 1)) << extra);
    return (base << 16) | (bits << 8) | (bits + extra);
  }
  if (symbol < END_OF_BLOCK) return (symbol << 16) | LITERAL | (1 << 8) | bits;
  if (symbol == END_OF_BLOCK) return BLOCK_END | bits;
  if (symbol > LAST_LENGTH) return INVALID | bits;
  const extra = lengthExtraBits(symbol);
  const rank = symbol - FIRST_LENGTH;
  const base = symbol == LAST_LENGTH ? MAX_MATCH : MIN_MATCH + (rank < 8 ? rank : (4 + (rank & 3)) << extra);
  return (base << 16) | (bits << 8) | (bits + extra);
}

function countLengths(lengths: usize, symbols: u32): void {
  memory.fill(COUNTS, 0, 4 * (MAX_CODE_BITS + 1));
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const at = COUNTS + 4 * <usize>load<u8>(lengths + symbol);
    store<u32>(at, load<u32>(at) + 1);
  }
}

/** Sorts the symbols by code length into `SORTED`. False unless the code is complete, empty or one bit for one symbol. */
function sortSymbols(lengths: usize, symbols: u32): bool {
  countLengths(lengths, symbols);
  let used: u32 = 0;
  let space: u32 = 0;
  for (let bits: u32 = 1; bits <= MAX_CODE_BITS; bits++) {
    store<u32>(STARTS + 4 * bits, used);
    used += load<u32>(COUNTS + 4 * bits);
    space += load<u32>(COUNTS + 4 * bits) << (MAX_CODE_BITS - bits);
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const at = STARTS + 4 * <usize>load<u8>(lengths + symbol);
    if (at == STARTS) continue;
    store<u16>(SORTED + 2 * load<u32>(at), symbol);
    store<u32>(at, load<u32>(at) + 1);
  }
  return space == 1 << MAX_CODE_BITS || (used <= 1 && used == load<u32>(COUNTS, 4));
}

/**
 * Builds the table for a code given by the length of each symbol. It takes 2^tableBits entries, and
 * 2^(15 - tableBits) more for at most every second symbol. False if there is no such code.
 */
export function buildLookUp(alphabet: i32, lengths: usize, symbols: u32, tableBits: u32, table: usize): bool {
  if (!sortSymbols(lengths, symbols)) return false;
  const tableSize: u32 = 1 << tableBits;
  const secondSize: u32 = 1 << (MAX_CODE_BITS - tableBits);
  let next = SORTED;
  let code: u32 = 0;
  let second: u32 = tableSize - secondSize;
  store<u32>(table, INVALID | 1);
  for (let bits: u32 = 1; bits <= MAX_CODE_BITS; bits++) {
    // The table doubles with each length, which repeats the entries of the shorter codes.
    if (bits <= tableBits) memory.copy(table + (2 << bits), table, 2 << bits);
    for (let left = load<u32>(COUNTS + 4 * bits); left > 0; left--, next += 2) {
      const entry = entryOf(alphabet, load<u16>(next), bits);
      if (bits <= tableBits) {
        store<u32>(table + 4 * code, entry);
      } else {
        const first = table + 4 * (code & (tableSize - 1));
        if (!(load<u32>(first) & LONG_CODE)) {
          second += secondSize;
          store<u32>(first, (second << 16) | LONG_CODE);
        }
        for (let at = code >> tableBits; at < secondSize; at += 1 << (bits - tableBits)) {
          store<u32>(table + 4 * (second + at), entry);
        }
      }
      code = nextCode(code, bits);
    }
  }
  return true;
}

/** Whether pairs would fill enough of the table to repay their making, given the lengths of the literals' codes. */
export function pairingPays(lengths: usize, tableBits: u32): bool {
  countLengths(lengths, END_OF_BLOCK);
  let entries: u32 = 0;
  for (let first: u32 = 1; first < tableBits; first++) {
    for (let second: u32 = 1; first + second <= tableBits; second++)
      entries +=
        (load<u32>(COUNTS + 4 * first) * load<u32>(COUNTS + 4 * second)) << (tableBits - first - second);
  }
  return entries >= (1 << tableBits) / RARE_PAIRS;
}

/** Lets an entry give two literals wherever both codes fit in its bits. */
export function pairLiterals(table: usize, tableBits: u32): void {
  // Downwards, so that the entry for the remaining bits still holds a single literal.
  for (let index = (1 << tableBits) - 1; index >= 0; index--) {
    const first = load<u32>(table + 4 * index);
    const second = load<u32>(table + 4 * (index >>> (first & 15)));
    const pair = first + (second & 0xfff) + ((second >>> 16) << 24);
    const fits = i32((first & second & LITERAL) != 0) & i32((pair & 0xff) <= tableBits);
    store<u32>(table + 4 * index, select(pair, first, fits));
  }
}
