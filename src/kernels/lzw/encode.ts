import {
  BIT_COUNT,
  BITS,
  MAX_CODES,
  MAX_WIDTH,
  NEXT_CODE,
  NO_CODE,
  PREVIOUS,
  restart,
  ROOT_BITS,
  TABLE,
  WIDTH,
} from './state';

// An encoder's table is a hash of 32-bit slots: (prefix << 8 | byte) << 12 | code, or 0 when free.
const HASH_BITS = 14;
const HASH_BYTES = 4 << HASH_BITS;

/** The address of a string's slot, or of the free one that it would get. */
// @inline
export function slotOf(table: usize, key: u32): usize {
  let slot = (key * 0x9e3779b1) >> (32 - HASH_BITS);
  for (let entry = load<u32>(table + slot * 4); entry && entry >> MAX_WIDTH != key;) {
    slot = (slot + 1) & ((1 << HASH_BITS) - 1);
    entry = load<u32>(table + slot * 4);
  }
  return table + slot * 4;
}

/** Begins a GIF code stream with a clear code. */
export function startLzwEncoding(state: usize, rootBits: i32): void {
  restart(state, rootBits);
  memory.fill(state + TABLE, 0, HASH_BYTES);
  store<u32>(state, 1 << rootBits, BITS);
  store<i32>(state, rootBits + 1, BIT_COUNT);
}

/** Encodes `length` bytes, at least one, and with `last` ends the stream. Gives the end of the output. */
export function encodeLzw(state: usize, from: usize, length: usize, last: bool, to: usize): usize {
  const table = state + TABLE;
  const end = from + length;
  const rootBits = load<i32>(state, ROOT_BITS);
  const clear = 1 << rootBits;
  let width = load<i32>(state, WIDTH);
  let next = load<i32>(state, NEXT_CODE);
  let prefix = load<i32>(state, PREVIOUS);
  let bits = <u64>load<u32>(state, BITS);
  let count = load<i32>(state, BIT_COUNT);
  if (prefix == NO_CODE) prefix = load<u8>(from++);
  for (; from < end; from++) {
    const key = <u32>((prefix << 8) | load<u8>(from));
    const slot = slotOf(table, key);
    const entry = load<u32>(slot);
    if (entry) {
      prefix = entry & (MAX_CODES - 1);
      continue;
    }
    bits |= (<u64>prefix) << count;
    count += width;
    prefix = key & 0xff;
    if (next < MAX_CODES) {
      if (next == 1 << width) width++;
      store<u32>(slot, (key << MAX_WIDTH) | next++);
    } else {
      bits |= (<u64>clear) << count;
      count += width;
      width = rootBits + 1;
      next = clear + 2;
      memory.fill(table, 0, HASH_BYTES);
    }
    store<u64>(to, bits);
    to += count >> 3;
    bits >>= count & ~7;
    count &= 7;
  }
  if (last) {
    store<u64>(to, bits | ((<u64>prefix) << count) | ((<u64>(clear + 1)) << (count + width)));
    const endWidth = next == 1 << width && width < MAX_WIDTH ? width + 1 : width;
    return to + ((count + width + endWidth + 7) >> 3);
  }
  store<i32>(state, width, WIDTH);
  store<i32>(state, next, NEXT_CODE);
  store<i32>(state, prefix, PREVIOUS);
  store<u32>(state, <u32>bits, BITS);
  store<i32>(state, count, BIT_COUNT);
  return to;
}
