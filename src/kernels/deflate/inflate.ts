// Decompresses DEFLATE data in steps. Input is addressed in bits, so that one unaligned load gives the next 57.
// Whatever turns out to reach past the input is undone, and tried again when there is more.
import {
  DISTANCE_CODES,
  DYNAMIC_BLOCK,
  END_OF_BLOCK,
  FIXED_BLOCK,
  HEADER_CODE_BITS,
  HEADER_CODES,
  HEADER_ORDER,
  LITERAL_CODES,
  MANY_ZEROS,
  MAX_CODE_BITS,
  REPEAT_LAST,
  runExtraBits,
  STORED_BLOCK,
} from './codes';
import {
  BLOCK_END,
  buildLookUp,
  DISTANCE_ALPHABET,
  HEADER_ALPHABET,
  INVALID,
  LITERAL,
  LITERAL_ALPHABET,
  LONG_CODE,
  pairLiterals,
} from './look-up';

// What `inflate` returns.
const NEEDS_INPUT = 0;
const NEEDS_ROOM = 1;
const ENDED = 2;
const DAMAGED = 3;
const PROCEED = 4;

const LITERAL_BITS: u32 = 12;
const DISTANCE_BITS: u32 = 8;
const LITERAL_MASK: u32 = (1 << LITERAL_BITS) - 1;
const FIXED_LITERAL_CODES: u32 = 288;
const FIXED_DISTANCE_CODES: u32 = 32;

// The state. The caller reads and moves the first two fields.
/** The next bit, counted from the start of the input. */
const POSITION = 0;
/** The address of the next byte of output. */
const OUTPUT = 4;
const STAGE = 8;
const IS_LAST_BLOCK = 12;
const STORED_BYTES_LEFT = 16;
const HAS_FIXED_TABLES = 20;
/** For each distance under 16, the swizzle that repeats that many bytes. */
const PATTERNS = 64;
const LENGTHS = PATTERNS + 16 * 16;
const LITERALS = LENGTHS + 512;
const DISTANCES = LITERALS + 4 * ((1 << LITERAL_BITS) + (144 << (MAX_CODE_BITS - LITERAL_BITS)));
const STATE_BYTES = DISTANCES + 4 * ((1 << DISTANCE_BITS) + (16 << (MAX_CODE_BITS - DISTANCE_BITS)));

const BETWEEN_BLOCKS = 0;
const IN_STORED_BLOCK = 1;
const IN_CODED_BLOCK = 2;

export function inflateStateBytes(): usize {
  return STATE_BYTES;
}

export function beginInflate(state: usize, output: usize): void {
  memory.fill(state, 0, PATTERNS);
  store<usize>(state, output, OUTPUT);
  for (let at: u32 = 16; at < 256; at++) store<u8>(state + at, (at & 15) % (at >> 4), PATTERNS);
}

// @inline
function peek(input: usize, position: u32): u64 {
  return load<u64>(input + (position >>> 3)) >>> (position & 7);
}

// @inline
function field(input: usize, position: u32, bits: u32): u32 {
  return (<u32>peek(input, position)) & ((1 << bits) - 1);
}

function buildTables(state: usize, literals: u32, distances: u32): bool {
  const lengths = state + LENGTHS;
  if (!buildLookUp(LITERAL_ALPHABET, lengths, literals, LITERAL_BITS, state + LITERALS)) return false;
  pairLiterals(state + LITERALS, LITERAL_BITS);
  return buildLookUp(DISTANCE_ALPHABET, lengths + literals, distances, DISTANCE_BITS, state + DISTANCES);
}

function useFixedCodes(state: usize): void {
  if (load<bool>(state, HAS_FIXED_TABLES)) return;
  const lengths = state + LENGTHS;
  memory.fill(lengths, 8, FIXED_LITERAL_CODES);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + END_OF_BLOCK, 7, 24);
  memory.fill(lengths + FIXED_LITERAL_CODES, 5, FIXED_DISTANCE_CODES);
  store<bool>(state, buildTables(state, FIXED_LITERAL_CODES, FIXED_DISTANCE_CODES), HAS_FIXED_TABLES);
}

function readCodes(state: usize, input: usize, position: u32, end: u32): i32 {
  const lengths = state + LENGTHS;
  const literals: u32 = 257 + field(input, position, 5);
  const distances: u32 = 1 + field(input, position + 5, 5);
  const headerCodes: u32 = 4 + field(input, position + 10, 4);
  position += 14;
  memory.fill(lengths, 0, HEADER_CODES);
  for (let index: u32 = 0; index < headerCodes; index++, position += 3) {
    store<u8>(lengths + load<u8>(HEADER_ORDER + index), field(input, position, 3));
  }
  if (position > end) return NEEDS_INPUT;
  if (literals > LITERAL_CODES || distances > DISTANCE_CODES) return DAMAGED;
  store<bool>(state, false, HAS_FIXED_TABLES);
  const table = state + LITERALS;
  if (!buildLookUp(HEADER_ALPHABET, lengths, HEADER_CODES, HEADER_CODE_BITS, table)) return DAMAGED;

  for (let done: u32 = 0; done < literals + distances;) {
    const entry = load<u32>(table + 4 * field(input, position, HEADER_CODE_BITS));
    const symbol = entry >>> 16;
    position += entry & 0xff;
    const run: u32 = (symbol == MANY_ZEROS ? 11 : 3) + field(input, position, runExtraBits(symbol));
    position += runExtraBits(symbol);
    if (position > end) return NEEDS_INPUT;
    if (entry & INVALID) return DAMAGED;
    if (symbol < REPEAT_LAST) {
      store<u8>(lengths + done++, symbol);
      continue;
    }
    if (done + run > literals + distances || (symbol == REPEAT_LAST && done == 0)) return DAMAGED;
    memory.fill(lengths + done, symbol == REPEAT_LAST ? load<u8>(lengths + done - 1) : 0, run);
    done += run;
  }
  store<u32>(state, position, POSITION);
  return load<u8>(lengths + END_OF_BLOCK) && buildTables(state, literals, distances) ? PROCEED : DAMAGED;
}

function beginBlock(state: usize, input: usize, end: u32): i32 {
  const start = load<u32>(state, POSITION);
  if (start + 3 > end) return NEEDS_INPUT;
  const type = field(input, start + 1, 2);
  if (type == STORED_BLOCK) {
    const aligned = (start + 3 + 7) & ~7;
    if (aligned + 32 > end) return NEEDS_INPUT;
    const length = field(input, aligned, 16);
    if ((length ^ field(input, aligned + 16, 16)) != 0xffff) return DAMAGED;
    store<u32>(state, length, STORED_BYTES_LEFT);
    store<u32>(state, aligned + 32, POSITION);
  } else if (type == FIXED_BLOCK) {
    useFixedCodes(state);
    store<u32>(state, start + 3, POSITION);
  } else {
    const status = type == DYNAMIC_BLOCK ? readCodes(state, input, start + 3, end) : DAMAGED;
    if (status != PROCEED) return status;
  }
  store<u32>(state, field(input, start, 1), IS_LAST_BLOCK);
  store<i32>(state, type == STORED_BLOCK ? IN_STORED_BLOCK : IN_CODED_BLOCK, STAGE);
  return PROCEED;
}

function copyStored(state: usize, input: usize, end: u32, limit: usize): i32 {
  const position = load<u32>(state, POSITION);
  const output = load<usize>(state, OUTPUT);
  const left = load<u32>(state, STORED_BYTES_LEFT);
  if (left == 0) return ENDED;
  if (output >= limit) return NEEDS_ROOM;
  if (position == end) return NEEDS_INPUT;
  const count = min(left, min((end - position) >>> 3, <u32>(limit - output)));
  memory.copy(output, input + (position >>> 3), count);
  store<u32>(state, position + 8 * count, POSITION);
  store<usize>(state, output + count, OUTPUT);
  store<u32>(state, left - count, STORED_BYTES_LEFT);
  return PROCEED;
}

// @inline
function secondEntry(table: usize, entry: u32, bits: u64, tableBits: u32): u32 {
  return load<u32>(table + 4 * ((entry >>> 16) + (((<u32>bits) & 0x7fff) >>> tableBits)));
}

/** A length or distance: the entry's base and the extra bits after its code. */
// @inline
function valueOf(entry: u32, bits: u64): u32 {
  return (entry >>> 16) + (((<u32>bits) & ((1 << entry) - 1)) >>> ((entry >>> 8) & 15));
}

/** Writes up to 31 bytes too many. */
// @inline
function copyMatch(state: usize, to: usize, distance: u32, length: u32): void {
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      v128.store(to, v128.load(to - distance, 16), 16);
      to += 32;
    } while (to < end);
  } else {
    const picks = state + 16 * distance;
    const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(picks, PATTERNS));
    // The last pick tells how much of the vector is an unfinished repeat.
    const unfinished = <u32>load<u8>(picks, PATTERNS + 15) + 1;
    const step = unfinished == distance ? 16 : 16 - unfinished;
    do {
      v128.store(to, pattern);
      v128.store(to + step, pattern);
      to += 2 * step;
    } while (to < end);
  }
}

function decodeBlock(state: usize, input: usize, end: u32, window: usize, limit: usize): i32 {
  let position = load<u32>(state, POSITION);
  let output = load<usize>(state, OUTPUT);
  let status = NEEDS_ROOM;
  while (position <= end) {
    store<u32>(state, position, POSITION);
    store<usize>(state, output, OUTPUT);
    if (output >= limit || status != NEEDS_ROOM) return status;
    let bits = peek(input, position);
    let entry = load<u32>(state + 4 * ((<u32>bits) & LITERAL_MASK), LITERALS);
    if (entry & LONG_CODE) entry = secondEntry(state + LITERALS, entry, bits, LITERAL_BITS);
    if (entry & LITERAL) {
      // The bits at hand last for four look-ups.
      let left = 4;
      do {
        store<u16>(output, entry >>> 16);
        output += (entry >>> 8) & 3;
        position += entry & 0xff;
        bits >>>= entry;
        entry = load<u32>(state + 4 * ((<u32>bits) & LITERAL_MASK), LITERALS);
      } while (--left && entry & LITERAL);
      continue;
    }
    position += entry & 0xff;
    if (entry & (BLOCK_END | INVALID)) {
      status = entry & BLOCK_END ? ENDED : DAMAGED;
      continue;
    }
    const length = valueOf(entry, bits);
    bits >>>= entry;
    entry = load<u32>(state + 4 * ((<u32>bits) & ((1 << DISTANCE_BITS) - 1)), DISTANCES);
    if (entry & LONG_CODE) entry = secondEntry(state + DISTANCES, entry, bits, DISTANCE_BITS);
    position += entry & 0xff;
    const distance = valueOf(entry, bits);
    if (entry & INVALID || distance > <u32>(output - window)) {
      status = DAMAGED;
      continue;
    }
    copyMatch(state, output, distance, length);
    output += length;
  }
  return NEEDS_INPUT;
}

/**
 * Goes on until the input runs out or the output reaches `limit`, which it may pass by a match and 32 bytes.
 * Matches may reach back as far as `window`.
 */
export function inflate(state: usize, input: usize, inputBytes: u32, window: usize, limit: usize): i32 {
  const end = inputBytes * 8;
  let status = PROCEED;
  while (status == PROCEED) {
    const stage = load<i32>(state, STAGE);
    if (stage == BETWEEN_BLOCKS) status = beginBlock(state, input, end);
    else if (stage == IN_STORED_BLOCK) status = copyStored(state, input, end, limit);
    else status = decodeBlock(state, input, end, window, limit);
    if (status == ENDED && !load<u32>(state, IS_LAST_BLOCK)) {
      store<i32>(state, BETWEEN_BLOCKS, STAGE);
      status = PROCEED;
    }
  }
  return status;
}
