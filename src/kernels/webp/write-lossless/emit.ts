// Writes the codes of a group, and tokens with them. `cursor` holds the number of bits that are in `output`, whose
// first byte starts as 0.
import { MAX_CODE_BITS } from '../../deflate/codes';
import { buildCodes } from '../../deflate/huffman';
import { put, putLengths } from '../../deflate/lengths';
import { CODE_LENGTH_ORDER, DISTANCE_PREFIXES, LITERALS } from '../vp8l-codes';
import {
  ALPHA,
  BLUE,
  CODE_BITS,
  CODE_MASK,
  DISTANCE,
  extraBitsOf,
  GREEN,
  LENGTH,
  MAX_SYMBOLS,
  ONE_PIXEL,
  prefixOf,
  RED,
  symbolsWith,
} from './tokens';

const LENGTHS = memory.data(MAX_SYMBOLS - GREEN);

/** A code of one or two literals names them. A single one then takes no bits. */
function putSimpleCode(output: usize, position: u32, first: u32, last: u32, codes: usize): u32 {
  const two = last != first;
  const wide = first > 1;
  position = put(output, position, 1 | (u32(two) << 1) | (u32(wide) << 2) | (first << 3), wide ? 11 : 4);
  store<u32>(codes + 4 * first, u32(two));
  if (!two) return position;
  store<u32>(codes + 4 * last, (1 << 8) | 1);
  return put(output, position, last, 8);
}

function putAlphabet(output: usize, position: u32, counts: usize, symbols: u32, codes: usize): u32 {
  let used = 0;
  let first: u32 = 0;
  let last: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols && used < 3; symbol++) {
    if (!load<u32>(counts + 4 * symbol)) continue;
    if (!used++) first = symbol;
    last = symbol;
  }
  if (used < 3 && last < LITERALS) return putSimpleCode(output, position, first, last, codes);
  buildCodes(counts, symbols, MAX_CODE_BITS, codes);
  for (let symbol: u32 = 0; symbol < symbols; symbol++)
    store<u8>(LENGTHS + symbol, load<u8>(codes + 4 * symbol));
  // One zero bit says that the code is not simple, and another that the length of every symbol follows.
  return putLengths(output, put(output, position, 0, 1), LENGTHS, symbols, CODE_LENGTH_ORDER, 1);
}

/** Makes a group's five `codes` from its `counts`, and describes them. */
export function vp8lPutCodes(
  counts: usize,
  cacheBits: u32,
  codes: usize,
  cursor: usize,
  output: usize,
): void {
  const greens = symbolsWith(cacheBits) - GREEN;
  let position = putAlphabet(output, load<u32>(cursor), counts + 4 * GREEN, greens, codes + 4 * GREEN);
  for (let first = RED; first <= DISTANCE; first += LITERALS) {
    const symbols = first == DISTANCE ? DISTANCE_PREFIXES : LITERALS;
    position = putAlphabet(output, position, counts + 4 * first, symbols, codes + 4 * first);
  }
  store<u32>(cursor, position);
}

// A *field* is up to 56 bits above a byte that counts them, as a code is.

// @inline
function joined(first: u64, second: u64): u64 {
  return (first | ((second >> 8) << (8 + (first & 0xff)))) + (second & 0xff);
}

// @inline
function symbolField(codes: usize, symbol: u32): u64 {
  return <u64>load<u32>(codes + 4 * symbol);
}

// @inline
function numberField(codes: usize, first: u32, value: u32): u64 {
  const bits = extraBitsOf(value);
  return joined(
    symbolField(codes, first + prefixOf(value)),
    <u64>((((value - 1) & ((1 << bits) - 1)) << 8) | bits),
  );
}

export function vp8lPutRow(
  pixels: usize,
  tokens: usize,
  x: u32,
  width: u32,
  groups: usize,
  tileBits: u32,
  allCodes: usize,
  cursor: usize,
  output: usize,
): u32 {
  let at = output + (load<u32>(cursor) >> 3);
  let count = <u64>(load<u32>(cursor) & 7);
  let held = <u64>load<u8>(at);
  while (x < width) {
    const codes = allCodes + 4 * MAX_SYMBOLS * <usize>load<u8>(groups + (x >> tileBits));
    const token = load<u32>(tokens + 4 * x);
    let field: u64;
    let second: u64 = 0;
    if (token >= ONE_PIXEL) {
      field = numberField(codes, LENGTH, token >> CODE_BITS);
      second = numberField(codes, DISTANCE, token & CODE_MASK);
    } else if (token) field = symbolField(codes, token);
    else {
      const pixel = load<u32>(pixels + 4 * x);
      field = joined(
        symbolField(codes, GREEN + ((pixel >> 8) & 0xff)),
        symbolField(codes, RED + ((pixel >> 16) & 0xff)),
      );
      second = joined(symbolField(codes, BLUE + (pixel & 0xff)), symbolField(codes, ALPHA + (pixel >> 24)));
    }
    for (let half = 0; half < 2; half++, field = second) {
      held |= (field >> 8) << count;
      count += field & 0xff;
      store<u64>(at, held);
      at += <usize>(count >> 3);
      held >>= count & ~7;
      count &= 7;
    }
    x += max<u32>(token >> CODE_BITS, 1);
  }
  store<u32>(cursor, 8 * <u32>(at - output) + <u32>count);
  return x - width;
}
