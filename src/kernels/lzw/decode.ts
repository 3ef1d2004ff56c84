import {
  BIT_COUNT,
  BITS,
  INPUT,
  MAX_CODES,
  MAX_WIDTH,
  NEXT_CODE,
  NO_CODE,
  PREVIOUS,
  restart,
  ROOT_BITS,
  STATUS,
  TABLE,
  WIDTH,
} from './state';

const ENDED = 1;
const INVALID = 2;

// A decoder's entry holds the last 1 to 8 bytes of its string, and the code of the multiple of 8 before them.
const ENTRY_BYTES = 16;
const PREFIX = 8;
const LENGTH = 10;
const FIRST_BYTE = 12;

export function startLzwDecoding(state: usize, rootBits: i32): void {
  restart(state, rootBits);
  for (let code = 0; code < 1 << rootBits; code++) {
    const entry = state + TABLE + code * ENTRY_BYTES;
    store<u64>(entry, code & 0xff);
    store<u16>(entry, 1, LENGTH);
    store<u8>(entry, code, FIRST_BYTE);
  }
}

// @inline
function addString(table: usize, code: i32, previous: i32, byte: u8): void {
  const from = table + previous * ENTRY_BYTES;
  const to = table + code * ENTRY_BYTES;
  const length = <u32>load<u16>(from, LENGTH);
  v128.store(to, v128.load(from));
  store<u8>(to + (length & 7), byte);
  store<u16>(to, length + 1, LENGTH);
  if (!(length & 7)) store<u16>(to, previous, PREFIX);
}

/**
 * Decodes until the input reaches `end` or the output `limit`, and gives the end of the output, which may be
 * up to 4096 bytes past `limit`. With `tiff`, codes are packed from the high bit and widen one code early.
 */
export function decodeLzw(state: usize, end: usize, tiff: bool, to: usize, limit: usize): usize {
  const table = state + TABLE;
  const rootBits = load<i32>(state, ROOT_BITS);
  const clear = 1 << rootBits;
  let from = load<usize>(state, INPUT);
  let width = load<i32>(state, WIDTH);
  let next = load<i32>(state, NEXT_CODE);
  let previous = load<i32>(state, PREVIOUS);
  let bits = load<u32>(state, BITS);
  let count = load<i32>(state, BIT_COUNT);
  while (to < limit) {
    if (count < width) {
      const taken = <i32>min(end - from, 2);
      const pair = <u32>load<u16>(from);
      if (tiff) bits = (bits << (8 * taken)) | ((((pair & 0xff) << 8) | (pair >> 8)) >> (16 - 8 * taken));
      else bits |= (pair & ((1 << (8 * taken)) - 1)) << count;
      from += taken;
      count += 8 * taken;
      if (count < width) break;
    }
    count -= width;
    const code = (<i32>(tiff ? bits >> count : bits)) & ((1 << width) - 1);
    if (!tiff) bits >>= width;
    if (code == clear) {
      width = rootBits + 1;
      next = clear + 2;
      previous = NO_CODE;
      continue;
    }
    if (code == clear + 1 || code > next || (code == next && previous == NO_CODE)) {
      store<i32>(state, code == clear + 1 ? ENDED : INVALID, STATUS);
      break;
    }
    if (previous != NO_CODE && next < MAX_CODES) {
      const source = code == next ? previous : code;
      addString(table, next++, previous, load<u8>(table + source * ENTRY_BYTES, FIRST_BYTE));
    }
    if (next + <i32>tiff >= 1 << width && width < MAX_WIDTH) width++;
    let entry = table + code * ENTRY_BYTES;
    const length = <usize>load<u16>(entry, LENGTH);
    for (let at = to + ((length - 1) & ~7); ; at -= 8) {
      store<u64>(at, load<u64>(entry));
      if (at == to) break;
      entry = table + <usize>load<u16>(entry, PREFIX) * ENTRY_BYTES;
    }
    to += length;
    previous = code;
  }
  store<usize>(state, from, INPUT);
  store<i32>(state, width, WIDTH);
  store<i32>(state, next, NEXT_CODE);
  store<i32>(state, previous, PREVIOUS);
  store<u32>(state, bits, BITS);
  store<i32>(state, count, BIT_COUNT);
  return to;
}
