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
  REPEAT_LAST,
  runExtraBits,
  STORED_BLOCK,
} from './codes';
import {
  DAMAGED,
  DISTANCE_BITS,
  DISTANCES,
  ENDED,
  HAS_FIXED_TABLES,
  IS_LAST_BLOCK,
  LENGTHS,
  LITERAL_BITS,
  LITERALS,
  NEEDS_INPUT,
  NEEDS_ROOM,
  OUTPUT,
  peek,
  POSITION,
  PROCEED,
  STAGE,
  STATE_BYTES,
  STORED_BYTES_LEFT,
} from './inflate-state';
import { decodeBlock, fillPatterns, takeUpTables } from './inflate-symbols';
import {
  buildLookUp,
  DISTANCE_ALPHABET,
  HEADER_ALPHABET,
  INVALID,
  LITERAL_ALPHABET,
  pairingPays,
  pairLiterals,
} from './look-up';

const FIXED_LITERAL_CODES: u32 = 288;
const FIXED_DISTANCE_CODES: u32 = 32;

const BETWEEN_BLOCKS = 0;
const IN_STORED_BLOCK = 1;
const IN_CODED_BLOCK = 2;

export function inflateStateBytes(): usize {
  return STATE_BYTES;
}

export function beginInflate(state: usize, output: usize): void {
  memory.fill(state, 0, LENGTHS);
  store<usize>(state, output, OUTPUT);
  fillPatterns();
}

// @inline
function field(input: usize, position: u32, bits: u32): u32 {
  return (<u32>peek(input, position)) & ((1 << bits) - 1);
}

function buildTables(state: usize, literals: u32, distances: u32): bool {
  const lengths = state + LENGTHS;
  if (!buildLookUp(LITERAL_ALPHABET, lengths, literals, LITERAL_BITS, state + LITERALS)) return false;
  if (pairingPays(lengths, LITERAL_BITS)) pairLiterals(state + LITERALS, LITERAL_BITS);
  if (!buildLookUp(DISTANCE_ALPHABET, lengths + literals, distances, DISTANCE_BITS, state + DISTANCES))
    return false;
  takeUpTables(state);
  return true;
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

/**
 * Goes on until the input runs out or the output reaches `limit`, which it may pass by a match and 32 bytes.
 * Matches may reach back as far as `window`.
 */
export function inflate(state: usize, input: usize, inputBytes: u32, window: usize, limit: usize): i32 {
  const end = inputBytes * 8;
  let status = PROCEED;
  takeUpTables(state);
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
