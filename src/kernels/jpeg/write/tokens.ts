// Turns quantised blocks into tokens and counts them, so that Huffman tables can be fitted before any bit is written.
//
// A token is 32 bits. The low half is `table * 256 + symbol`, the high half holds the bits that follow the symbol's code.
// A coder is the memory that these kernels share: see the offsets below, and formats/jpeg/write/entropy.ts.

import { BLOCK_BYTES, MASK_OFFSET } from './block';

/** 32-bit counts for 4 tables of 256 symbols. */
const COUNTS: usize = 0;
/** For each place in the zigzag order, a byte: the coefficient's offset in a block. */
const OFFSETS: usize = 4096;
/** How many blocks have ended early since the last token of a progressive scan. */
const PENDING_BLOCKS: usize = 4160;
/** The token of each value from -2048 to 2047, with no run and no table. */
const VALUE_TOKENS: usize = 4224;
const VALUE_BIAS = 2048;

/** A component is seven 32-bit fields. Its AC table follows its DC table. */
const COMPONENT_BYTES: usize = 28;
const FIRST_BLOCK: usize = 0;
const COLUMNS: usize = 4;
/** The rows of blocks that the picture has in this row of MCUs. */
const ROWS: usize = 8;
const MCU_COLUMNS: usize = 12;
const MCU_ROWS: usize = 16;
const DC_TABLE: usize = 20;
const PREDICTION: usize = 24;

const TABLE_SYMBOLS: u32 = 256;
const SIXTEEN_ZEROS: u32 = 0xf0;
/** JPEG allows longer runs, but the bit writer takes at most 11 bits after a code. */
const MAX_PENDING_BLOCKS: u32 = 0xfff;

export function jpegFillValueTokens(coder: usize): void {
  for (let value = -VALUE_BIAS; value < VALUE_BIAS; value++) {
    const size = 32 - clz(abs(value));
    const bits = (value < 0 ? value - 1 : value) & ((1 << size) - 1);
    store<u32>(coder + <usize>(value + VALUE_BIAS) * 4, (bits << 16) | size, VALUE_TOKENS);
  }
}

// @inline
function tokenOf(coder: usize, value: i32): u32 {
  return load<u32>(coder + <usize>(value * 4), VALUE_TOKENS + VALUE_BIAS * 4);
}

// @inline
function put(coder: usize, to: usize, token: u32): usize {
  const count = coder + <usize>(token & 0xffff) * 4;
  store<u32>(count, load<u32>(count, COUNTS) + 1, COUNTS);
  store<u32>(to, token);
  return to + 4;
}

/** Puts the coefficients that `mask` names, with runs of zeros counted from the place `next`. */
// @inline
function putCoefficients(coder: usize, to: usize, block: usize, mask: u64, next: u32, table: u32): usize {
  for (; mask !== 0; mask &= mask - 1) {
    const place = <u32>ctz(mask);
    let run = place - next;
    next = place + 1;
    for (; run > 15; run -= 16) to = put(coder, to, table + SIXTEEN_ZEROS);
    const value = <i32>load<i16>(block + <usize>load<u8>(coder + <usize>place, OFFSETS));
    to = put(coder, to, tokenOf(coder, value) + table + (run << 4));
  }
  return to;
}

/** Puts one row of MCUs, whole or only their DC terms, and gives the end of the tokens. */
export function jpegTokeniseMcus(
  coder: usize,
  components: usize,
  componentCount: i32,
  mcus: u32,
  withAc: bool,
  to: usize,
): usize {
  const end = components + <usize>componentCount * COMPONENT_BYTES;
  for (let mcu: u32 = 0; mcu < mcus; mcu++) {
    for (let component = components; component < end; component += COMPONENT_BYTES) {
      const across = load<u32>(component, MCU_COLUMNS);
      const blocks = across * load<u32>(component, MCU_ROWS);
      for (let index: u32 = 0; index < blocks; index++) {
        // An MCU is 1 or 2 blocks across.
        const row = index >> (across - 1);
        const column = mcu * across + (index & (across - 1));
        const columns = load<u32>(component, COLUMNS);
        const table = load<u32>(component, DC_TABLE) * TABLE_SYMBOLS;
        if (column >= columns || row >= load<u32>(component, ROWS)) {
          // Nobody sees a block that only fills up the MCU, so it gets the shortest code: no change, no detail.
          to = put(coder, to, table);
          if (withAc) to = put(coder, to, table + TABLE_SYMBOLS);
          continue;
        }
        const block = load<usize>(component, FIRST_BLOCK) + <usize>(row * columns + column) * BLOCK_BYTES;
        const dc = <i32>load<i16>(block);
        to = put(coder, to, tokenOf(coder, dc - load<i32>(component, PREDICTION)) + table);
        store<i32>(component, dc, PREDICTION);
        if (!withAc) continue;
        const mask = load<u64>(block, MASK_OFFSET);
        to = putCoefficients(coder, to, block, mask & ~1, 1, table + TABLE_SYMBOLS);
        if (mask >> 63 === 0) to = put(coder, to, table + TABLE_SYMBOLS);
      }
    }
  }
  return to;
}

// @inline
function putPending(coder: usize, to: usize, pending: u32, table: u32): usize {
  const size = 31 - clz(pending);
  return put(coder, to, ((pending - (1 << size)) << 16) + table + (size << 4));
}

/** Puts zigzag places `first` to `last` of a row of blocks for a progressive scan, and gives the end of the tokens. */
export function jpegTokeniseSpectrum(
  coder: usize,
  block: usize,
  count: i32,
  first: u32,
  last: u32,
  acTable: u32,
  endsScan: bool,
  to: usize,
): usize {
  const table = acTable * TABLE_SYMBOLS;
  const spectrum = ((<u64>2) << last) - ((<u64>1) << first);
  let pending = load<u32>(coder, PENDING_BLOCKS);
  for (; count > 0; count--, block += BLOCK_BYTES) {
    const mask = load<u64>(block, MASK_OFFSET) & spectrum;
    if (pending === MAX_PENDING_BLOCKS || (pending > 0 && mask !== 0)) {
      to = putPending(coder, to, pending, table);
      pending = 0;
    }
    to = putCoefficients(coder, to, block, mask, first, table);
    pending += <u32>(mask >> last === 0);
  }
  if (endsScan && pending > 0) to = putPending(coder, to, pending, table);
  store<u32>(coder, endsScan ? 0 : pending, PENDING_BLOCKS);
  return to;
}
