// One block of a progressive scan that adds a bit to AC coefficients. blocks.ts says what slots and masks are.
//
// A code's run counts only coefficients that are still 0, and each other one that it passes has a correction bit.
// So the zeros are listed first and the corrections applied last, which leaves no branch between two codes.
import { advanceOf, END_OF_BLOCK, lengthOf, lookUp, peek, valueOf } from './bits';
import { readEmptyRun } from './blocks';
import { AC_TABLE, BAND_END, BAND_START, EMPTY_BLOCKS, LAST_KEPT, LOW_BIT, SLOTS } from './scan-state';

/** For each byte, the places of its set bits. */
const SET_BITS = memory.data(8 * 256, 8);
/** The indices of a block's zeros, and then `NO_INDEX` for as far as a run can reach. */
const ZEROS = memory.data(64 + 16, 16);
const NO_INDEX: u32 = 64;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

export function prepareRefinement(): void {
  for (let byte: u32 = 1; byte < 256; byte++)
    store<u64>(SET_BITS + 8 * byte, (load<u64>(SET_BITS + 8 * (byte & (byte - 1))) << 8) | ctz(byte));
}

// @inline
function listByte(zeros: u64, index: u64, to: usize): usize {
  const byte = (<u32>(zeros >> (8 * index))) & 0xff;
  store<u64>(to, load<u64>(8 * byte, SET_BITS) + 8 * index * EACH_BYTE);
  return to + popcnt(byte);
}

// @inline
function listZeros(zeros: u64): void {
  const half = listByte(zeros, 3, listByte(zeros, 2, listByte(zeros, 1, listByte(zeros, 0, ZEROS))));
  const end = listByte(zeros, 7, listByte(zeros, 6, listByte(zeros, 5, listByte(zeros, 4, half))));
  store<u64>(end, NO_INDEX * EACH_BYTE);
  store<u64>(end, NO_INDEX * EACH_BYTE, 8);
}

/** Keeps the top `count` of `gathered`, and puts the bits from `position` on behind them. */
// @inline
function gather(gathered: u64, count: u32, last: usize, position: u32): u64 {
  const ninth = <u64>load<u8>(last - (position >> 3) - 1);
  const bits = peek(last, position) | ((ninth << (position & 7)) >> 8);
  return gathered ^ ((gathered ^ (bits >> count)) & (~u64(0) >> count));
}

/** Adds `step` to the size of each coefficient in `mask` whose bit is set. */
// @inline
function correct(mask: u64, corrections: u64, slots: usize, block: usize, step: i32): void {
  for (; mask; mask &= mask - 1, corrections <<= 1) {
    const slot = block + <usize>load<u8>(slots + <usize>ctz(mask));
    const value = <i32>load<i16>(slot);
    store<i16>(slot, value + ((((value >> 31) | 1) * step) & (<i32>((<i64>corrections) >> 63))));
  }
}

// prettier-ignore
// @inline
export function refineBand(state: usize, fields: usize, block: usize, mask: usize, last: usize, position: u32): u32 {
  const slots = load<usize>(fields, SLOTS);
  const step = 1 << load<i32>(state, LOW_BIT);
  const end = load<u32>(state, BAND_END);
  const band = ((u64(2) << end) - 1) & (~u64(0) << load<u32>(state, BAND_START));
  const before = load<u64>(mask) & band;
  const nextDc = block + <usize>load<u8>(slots + 64);
  const saved = load<i16>(nextDc);
  let corrections: u64 = 0;
  let count: u32 = 0;
  if (load<u32>(state, EMPTY_BLOCKS) == 0) {
    const table = load<usize>(fields, AC_TABLE);
    let zero = ZEROS - 1;
    let index = load<u32>(state, BAND_START) - 1;
    listZeros(band & ~before);
    store<u32>(state, 1, EMPTY_BLOCKS);
    do {
      const bits = peek(last, position);
      const entry = lookUp(table, bits);
      position += lengthOf(entry);
      if (advanceOf(entry) >= END_OF_BLOCK) {
        position = readEmptyRun(state, advanceOf(entry), last, position);
        break;
      }
      const adjacent = index + advanceOf(entry);
      index = load<u8>((zero += advanceOf(entry)));
      if (index == NO_INDEX) break;
      corrections = gather(corrections, count, last, position);
      count += index - adjacent;
      position += index - adjacent;
      const sign = <i32>(<i16>valueOf(entry, bits));
      store<i16>(block + <usize>load<u8>(slots + index), sign * step);
      store<u64>(mask, load<u64>(mask) | (u64(sign != 0) << index));
    } while (index < end);
  }
  const kept = (u64(2) << load<u32>(fields, LAST_KEPT)) - 1;
  correct(before & kept, gather(corrections, count, last, position), slots, block, step);
  store<i16>(nextDc, saved);
  store<u32>(state, load<u32>(state, EMPTY_BLOCKS) - 1, EMPTY_BLOCKS);
  return position + <u32>popcnt(before) - count;
}
