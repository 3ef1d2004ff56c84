// Turns quantised blocks into tokens and counts them, so that Huffman tables can be fitted before any bit is written.

import { BLOCK_BYTES, MASK_OFFSET } from './block';
import { coefficientAt, put, SIXTEEN_ZEROS, TABLE_SYMBOLS, tokenOf, VALUE_BIAS, VALUE_TOKENS } from './coder';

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

export function jpegFillValueTokens(coder: usize): void {
  for (let value = -VALUE_BIAS; value < VALUE_BIAS; value++) {
    const size = 32 - clz(abs(value));
    const bits = (value < 0 ? value - 1 : value) & ((1 << size) - 1);
    store<u32>(coder + <usize>(value + VALUE_BIAS) * 4, (bits << 16) | size, VALUE_TOKENS);
  }
}

/** Puts the coefficients that `mask` names, with runs of zeros counted from the place `next`. */
// @inline
function putCoefficients(coder: usize, to: usize, block: usize, mask: u64, next: u32, table: u32): usize {
  for (; mask !== 0; mask &= mask - 1) {
    const place = <u32>ctz(mask);
    let run = place - next;
    next = place + 1;
    for (; run > 15; run -= 16) to = put(coder, to, table + SIXTEEN_ZEROS);
    const value = coefficientAt(coder, block, place);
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
