// The prefix codes of lossless WebP: reading their lengths, and decoding with them.
//
// A code starts with a 16-bit entry for each value of the next ROOT_BITS bits: a symbol above 4 bits of length.
// For a longer code the length is LONG, and in place of the symbol come those bits as a number. Then come, for
// each length, the first code past those of that length and the offset of its symbols; and last the symbols.
// A group is a word of flags and five codes. It takes GROUP_BYTES of formats/webp/read/entropy.ts.
import { ORIGIN, POSITION } from '../read-window';
import { CODE_LENGTH_ORDER, DISTANCE_PREFIXES, FIRST_CACHED, LITERALS, MAX_CACHE_BITS } from '../vp8l-codes';

const ROOT_BITS: u32 = 9;
const MAX_LENGTH: u32 = 15;
const LONG: u32 = 15;
const LIMITS = 2 << ROOT_BITS;
const OFFSETS = LIMITS + 2 * 16;
const SYMBOLS = OFFSETS + 2 * 16;
const CODE_BYTES = SYMBOLS + 2 * LITERALS;

export const GROUP_FLAGS = 0;
/** Red and blue have one symbol each, and so take no bits. */
export const FIXED_COLOUR = 1;
export const FIXED_ALPHA = 2;
/** A pixel with the channels that those flags fix, and otherwise 0. */
export const FIXED_PIXEL = 4;
export const RED_CODE = 16;
export const BLUE_CODE = RED_CODE + CODE_BYTES;
export const ALPHA_CODE = BLUE_CODE + CODE_BYTES;
export const DISTANCE_CODE = ALPHA_CODE + CODE_BYTES;
/** Last, because the colour cache gives it more symbols. */
export const GREEN_CODE = DISTANCE_CODE + CODE_BYTES;

const LENGTH_SYMBOLS: u32 = 19;
const REPEAT_LAST: u32 = 16;
const FEW_ZEROS: u32 = 17;

const LENGTHS = memory.data(FIRST_CACHED + (1 << MAX_CACHE_BITS));
const LENGTH_CODE = memory.data(CODE_BYTES, 16);
/** For each length, how many codes have it, and then where its next symbol goes. */
const COUNTS = memory.data(4 * 16, 16);

/** At least 57 bits from `position` on. */
// @inline
export function peek(origin: usize, position: u32): u64 {
  return load<u64>(origin + (position >> 3)) >> (position & 7);
}

// @inline
export function lengthOf(entry: u32): u32 {
  return entry & 15;
}

// @inline
export function symbolOf(entry: u32): u32 {
  return entry >> 4;
}

/** The entry of the code at `position`. `bits` are those from there on, and ROOT_BITS of them must be good. */
// @inline
export function lookUp(code: usize, bits: u64, origin: usize, position: u32): u32 {
  const entry = <u32>load<u16>(code + 2 * ((<u32>bits) & ((1 << ROOT_BITS) - 1)));
  if (lengthOf(entry) != LONG) return entry;
  let rest = <u32>peek(origin, position + ROOT_BITS);
  let number = symbolOf(entry);
  let length = ROOT_BITS;
  do {
    number = 2 * number + (rest & 1);
    rest >>= 1;
    length++;
  } while (number >= <u32>load<u16>(code + 2 * length, LIMITS));
  const index = number + load<i16>(code + 2 * length, OFFSETS);
  return ((<u32>load<u16>(code + 2 * index, SYMBOLS)) << 4) | length;
}

function readBits(window: usize, count: u32): u32 {
  const position = load<u32>(window, POSITION);
  store<u32>(window, position + count, POSITION);
  return (<u32>peek(load<u32>(window, ORIGIN), position)) & ((1 << count) - 1);
}

/** Adds 1 to a number of `length` bits that is written backwards. */
// @inline
function nextReversed(reversed: u32, length: u32): u32 {
  const carried = (<u32>0x80000000) >> clz(~reversed & ((1 << length) - 1));
  return (reversed & (carried - 1)) | carried;
}

/** The table doubles as the codes grow by a bit, so that each is written only once. */
function fillRoot(code: usize): void {
  let reversed: u32 = 0;
  let number: u32 = 0;
  let symbol = code + SYMBOLS;
  for (let length: u32 = 1; length <= ROOT_BITS; length++) {
    memory.copy(code + (1 << length), code, 1 << length);
    for (number *= 2; number < <u32>load<u16>(code + 2 * length, LIMITS); number++, symbol += 2) {
      store<u16>(code + 2 * reversed, ((<u32>load<u16>(symbol)) << 4) | length);
      reversed = nextReversed(reversed, length);
    }
  }
  for (; number < 1 << ROOT_BITS; number++) {
    store<u16>(code + 2 * reversed, (number << 4) | LONG);
    reversed = nextReversed(reversed, ROOT_BITS);
  }
}

/** From the first `size` of `LENGTHS`. False unless every string of bits then has exactly one meaning. */
function buildCode(code: usize, size: u32): bool {
  for (let at = 0; at < 4 * 16; at += 16) v128.store(COUNTS + at, i32x4.splat(0));
  for (let symbol: u32 = 0; symbol < size; symbol++) {
    const length = <u32>load<u8>(LENGTHS + symbol);
    if (length) store<u32>(COUNTS + 4 * length, load<u32>(COUNTS + 4 * length) + 1);
  }
  let used: u32 = 0;
  let limit: u32 = 0;
  for (let length: u32 = 1; length <= MAX_LENGTH; length++) {
    const count = load<u32>(COUNTS + 4 * length);
    store<u32>(COUNTS + 4 * length, used);
    used += count;
    limit = 2 * limit + count;
    store<u16>(code + 2 * length, limit, LIMITS);
    store<i16>(code + 2 * length, used - limit, OFFSETS);
  }
  if (used != 1 && limit != 1 << MAX_LENGTH) return false;
  for (let symbol: u32 = 0; symbol < size; symbol++) {
    const length = <u32>load<u8>(LENGTHS + symbol);
    if (!length) continue;
    const index = load<u32>(COUNTS + 4 * length);
    store<u32>(COUNTS + 4 * length, index + 1);
    store<u16>(code + 2 * index, symbol, SYMBOLS);
  }
  if (used > 1) fillRoot(code);
  else {
    // A symbol that is alone takes no bits.
    const entries = i16x8.shl(v128.load16_splat(code, SYMBOLS), 4);
    for (let at = code; at < code + LIMITS; at += 16) v128.store(at, entries);
  }
  return true;
}

function readCodedLengths(window: usize, size: u32): bool {
  memory.fill(LENGTHS, 0, LENGTH_SYMBOLS);
  const listed: u32 = 4 + readBits(window, 4);
  for (let index: u32 = 0; index < listed; index++)
    store<u8>(LENGTHS + load<u8>(CODE_LENGTH_ORDER + index), readBits(window, 3));
  if (!buildCode(LENGTH_CODE, LENGTH_SYMBOLS)) return false;
  memory.fill(LENGTHS, 0, size);

  let tokens: u32 = readBits(window, 1) ? 2 + readBits(window, 2 + 2 * readBits(window, 3)) : size;
  if (tokens > size) return false;
  const origin = load<u32>(window, ORIGIN);
  let last: u32 = 8;
  for (let symbol: u32 = 0; symbol < size && tokens > 0; tokens--) {
    const position = load<u32>(window, POSITION);
    const entry = lookUp(LENGTH_CODE, peek(origin, position), origin, position);
    store<u32>(window, position + lengthOf(entry), POSITION);
    const token = symbolOf(entry);
    if (token < REPEAT_LAST) {
      store<u8>(LENGTHS + symbol++, token);
      if (token) last = token;
      continue;
    }
    const run: u32 =
      token > FEW_ZEROS ? 11 + readBits(window, 7) : 3 + readBits(window, token == FEW_ZEROS ? 3 : 2);
    if (symbol + run > size) return false;
    for (let index: u32 = 0; token == REPEAT_LAST && index < run; index++)
      store<u8>(LENGTHS + symbol + index, last);
    symbol += run;
  }
  return true;
}

function readCode(window: usize, code: usize, size: u32): bool {
  if (!readBits(window, 1)) return readCodedLengths(window, size) && buildCode(code, size);
  memory.fill(LENGTHS, 0, size);
  const hasSecond = readBits(window, 1);
  store<u8>(LENGTHS + readBits(window, readBits(window, 1) ? 8 : 1), 1);
  if (hasSecond) store<u8>(LENGTHS + readBits(window, 8), 1);
  return buildCode(code, size);
}

/** False if a code is not valid. */
export function vp8lReadGroup(window: usize, group: usize, cacheBits: u32): bool {
  const valid =
    readCode(window, group + GREEN_CODE, FIRST_CACHED + (cacheBits ? 1 << cacheBits : 0)) &&
    readCode(window, group + RED_CODE, LITERALS) &&
    readCode(window, group + BLUE_CODE, LITERALS) &&
    readCode(window, group + ALPHA_CODE, LITERALS) &&
    readCode(window, group + DISTANCE_CODE, DISTANCE_PREFIXES);
  const red = <u32>load<u16>(group, RED_CODE);
  const blue = <u32>load<u16>(group, BLUE_CODE);
  const alpha = <u32>load<u16>(group, ALPHA_CODE);
  store<u32>(
    group,
    (lengthOf(red | blue) ? 0 : FIXED_COLOUR) | (lengthOf(alpha) ? 0 : FIXED_ALPHA),
    GROUP_FLAGS,
  );
  const colour = lengthOf(red | blue) ? 0 : (symbolOf(red) << 16) | symbolOf(blue);
  store<u32>(group, colour | (lengthOf(alpha) ? 0 : symbolOf(alpha) << 24), FIXED_PIXEL);
  return valid;
}

const ANY_ALPHA = -1;
const NO_LITERALS = -2;

/** The alpha that all of a group's literals have, or one of the two values above. */
export function vp8lLiteralAlpha(group: usize): i32 {
  const green = group + GREEN_CODE;
  const fixed = load<u32>(group, GROUP_FLAGS);
  // Five codes with only the symbol 0 are how encoders write a group in which no pixel starts.
  if (
    fixed == (FIXED_COLOUR | FIXED_ALPHA) &&
    !(load<u32>(group, FIXED_PIXEL) | load<u16>(green)) &&
    !load<u16>(group, DISTANCE_CODE)
  )
    return NO_LITERALS;
  const count =
    <u32>load<u16>(green + 2 * MAX_LENGTH, LIMITS) + <i32>load<i16>(green + 2 * MAX_LENGTH, OFFSETS);
  for (let index: u32 = 0; index < count; index++) {
    if (<u32>load<u16>(green + 2 * index, SYMBOLS) < LITERALS)
      return fixed & FIXED_ALPHA ? load<u8>(group + 3, FIXED_PIXEL) : ANY_ALPHA;
  }
  return NO_LITERALS;
}
