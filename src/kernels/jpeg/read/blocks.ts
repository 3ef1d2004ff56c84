// Decoding one block of a progressive scan. Each function takes the position in bits and returns the new one.
//
// `slots` gives, for each zigzag index, the byte offset of that coefficient in a block. At reduced scale
// most are not kept: their slot is the one just past the block.
import { advanceOf, END_OF_BLOCK, INVALID_CODE, lengthOf, lookUp, peek, take, valueOf } from './bits';
import { predictDc } from './predict';
import {
  AC_TABLE,
  BAD_CODE,
  BAND_END,
  BAND_START,
  DC_TABLE,
  EMPTY_BLOCKS,
  FAULT,
  LOW_BIT,
  SLOTS,
} from './scan-state';

// @inline
export function decodeDc(
  state: usize,
  fields: usize,
  block: usize,
  last: usize,
  position: u32,
  lowBit: u32,
): u32 {
  const bits = peek(last, position);
  const entry = lookUp(load<usize>(fields, DC_TABLE), bits);
  if (advanceOf(entry) == INVALID_CODE) store<u32>(state, BAD_CODE, FAULT);
  store<i16>(block, predictDc(state, fields, valueOf(entry, bits)) << lowBit);
  return position + lengthOf(entry);
}

// @inline
export function refineDc(state: usize, block: usize, last: usize, position: u32): u32 {
  store<i16>(block, load<i16>(block) | (take(peek(last, position), 1) << load<u32>(state, LOW_BIT)));
  return position + 1;
}

/** Reads the rest of an end-of-band code: how many blocks, this one too, have nothing more in the band. */
// @inline
export function readEmptyRun(state: usize, advance: u32, last: usize, position: u32): u32 {
  if (advance == INVALID_CODE) store<u32>(state, BAD_CODE, FAULT);
  const size = (advance - END_OF_BLOCK) & 15;
  store<u32>(state, (1 << size) + (size ? take(peek(last, position), size) : 0), EMPTY_BLOCKS);
  return position + size;
}

/** `mask` has a bit for each coefficient that is not 0, kept or not: refinement needs no more of the others. */
// @inline
export function decodeBand(
  state: usize,
  fields: usize,
  block: usize,
  mask: usize,
  last: usize,
  position: u32,
): u32 {
  if (load<u32>(state, EMPTY_BLOCKS) == 0) {
    const table = load<usize>(fields, AC_TABLE);
    const slots = load<usize>(fields, SLOTS);
    const end = load<u32>(state, BAND_END);
    const lowBit = load<u32>(state, LOW_BIT);
    const nextDc = block + <usize>load<u8>(slots + 64);
    const saved = load<i16>(nextDc);
    let present = load<u64>(mask);
    let index = load<u32>(state, BAND_START) - 1;
    store<u32>(state, 1, EMPTY_BLOCKS);
    while (index < end) {
      const bits = peek(last, position);
      const entry = lookUp(table, bits);
      position += lengthOf(entry);
      if (advanceOf(entry) >= END_OF_BLOCK) {
        position = readEmptyRun(state, advanceOf(entry), last, position);
        break;
      }
      const value = valueOf(entry, bits) & 0xffff;
      index += advanceOf(entry);
      present |= u64(value != 0) << index;
      store<i16>(block + <usize>load<u8>(slots + index), value << lowBit);
    }
    store<i16>(nextDc, saved);
    store<u64>(mask, present);
  }
  store<u32>(state, load<u32>(state, EMPTY_BLOCKS) - 1, EMPTY_BLOCKS);
  return position;
}
