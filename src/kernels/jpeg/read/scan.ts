// The entropy decoder of JPEG. bits.ts has the layout of the window and the tables.
import { entryFor, LIMITS, LOOKUP_BITS, OFFSETS, SYMBOLS } from './bits';
import { decodeBand, decodeDc, refineDc } from './blocks';
import { beginInterval, dataEnd, markerIsAhead, MAX_MCU_BYTES, safeEnd } from './intervals';
import { forgetRecords, takeRecords } from './records';
import { refineBand } from './refinement';
import * as Field from './scan-state';
import { decodeWholeBlocks } from './sequential';

const REVERSE = memory.data<u8>([15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], 16);

const SEQUENTIAL = 0;
const DC_FIRST = 1;
const DC_REFINE = 2;
const AC_FIRST = 3;
const AC_REFINE = 4;

/** `spec` holds the 16 counts and then the symbols of a table that is known to be sound. */
export function buildHuffmanTable(spec: usize, table: usize): void {
  memory.fill(table, 0, LIMITS);
  memory.copy(table + SYMBOLS, spec + 16, 256);
  let code: u32 = 0;
  let index: u32 = 0;
  for (let length: u32 = 1; length <= 16; length++, code <<= 1) {
    store<u32>(table + length * 4, index - code, OFFSETS);
    for (const end = index + load<u8>(spec + length - 1); index < end; index++, code++) {
      // The look-up must see the first bit of the value too.
      if (length >= <u32>LOOKUP_BITS) continue;
      const spare = LOOKUP_BITS - length - 1;
      for (let sign: u32 = 0; sign < 2; sign++) {
        const entry = entryFor(code, length, load<u8>(spec + 16 + index), sign);
        const first = table + (((2 * code + sign) << spare) << 2);
        for (let at = first; at < first + (4 << spare); at += 4) store<u32>(at, entry);
      }
    }
    store<u32>(table + length * 4, code << (16 - length), LIMITS);
  }
  store<u32>(table + 17 * 4, u32.MAX_VALUE, LIMITS);
}

/**
 * Adds bytes of the file to the window, and notes each restart marker as its place times 8 plus its number.
 * It stops before any other marker, setting ENDED, or before a final 0xFF. Gives the number of bytes taken.
 */
export function fillScanWindow(state: usize, from: usize, count: u32): u32 {
  const top = load<usize>(state, Field.TOP);
  const reverse = v128.load(REVERSE);
  const ones = i8x16.splat(-1);
  let length = load<u32>(state, Field.LENGTH);
  let taken: u32 = 0;
  forgetRecords(state);
  while (taken < count) {
    const bytes = v128.load(from + taken);
    v128.store(top - length - 16, i8x16.swizzle(bytes, reverse));
    const marks = i8x16.bitmask(i8x16.eq(bytes, ones));
    if (marks == 0 && taken + 16 <= count) {
      taken += 16;
      length += 16;
      continue;
    }
    const plain = min<u32>(ctz(marks), count - taken);
    taken += plain;
    length += plain;
    if (taken + 1 >= count) break;
    const next = <u32>load<u8>(from + taken, 1);
    if (next == 0) length++;
    else if ((next & 0xf8) == 0xd0) {
      const restarts = load<u32>(state, Field.RESTART_COUNT);
      store<u32>(load<usize>(state, Field.RESTARTS) + restarts * 4, (length << 3) | (next & 7));
      store<u32>(state, restarts + 1, Field.RESTART_COUNT);
    } else if (next != 0xff) {
      store<u32>(state, 1, Field.ENDED);
      break;
    }
    taken += next == 0xff ? 1 : 2;
  }
  store<u32>(state, length, Field.LENGTH);
  memory.fill(top - length - MAX_MCU_BYTES, 0, MAX_MCU_BYTES);
  return taken;
}

/** What a progressive scan holds of the blocks of an MCU. */
// @inline
function decodeParts(
  state: usize,
  fieldsEnd: usize,
  column: u32,
  last: usize,
  position: u32,
  mode: i32,
): u32 {
  for (let fields = state + Field.BLOCKS; fields < fieldsEnd; fields += Field.BLOCK_FIELDS) {
    const block = load<usize>(fields, Field.ADDRESS) + column * load<u32>(fields, Field.STEP);
    const mask = load<usize>(fields, Field.MASK_ADDRESS) + column * 8;
    if (mode == DC_FIRST)
      position = decodeDc(state, fields, block, last, position, load<u32>(state, Field.LOW_BIT));
    else if (mode == DC_REFINE) position = refineDc(state, block, last, position);
    else if (mode == AC_FIRST) position = decodeBand(state, fields, block, mask, last, position);
    else position = refineBand(state, fields, block, mask, last, position);
  }
  return position;
}

// @inline
function decodeMcus(state: usize, rowStart: u32, column: u32, columns: u32, mode: i32): u32 {
  const last = load<usize>(state, Field.TOP) - 8;
  const fieldsEnd = state + Field.BLOCKS + load<u32>(state, Field.BLOCK_COUNT) * Field.BLOCK_FIELDS;
  while (column < columns) {
    if (rowStart + column == load<u32>(state, Field.INTERVAL_END) && !beginInterval(state, rowStart + column))
      break;
    const stop = min(columns, load<u32>(state, Field.INTERVAL_END) - rowStart);
    if (load<u32>(state, Field.SKIPPING)) column = stop;
    const safe = min(dataEnd(state), safeEnd(state));
    let until = safe;
    if (mode == SEQUENTIAL && load<usize>(state, Field.AHEAD) && column < stop) {
      column = takeRecords(state, fieldsEnd, column, stop, safe);
      until = min(safe, load<i32>(state, Field.WORTH_ASKING) - 1);
    }
    let position = load<u32>(state, Field.POSITION);
    for (; column < stop && <i32>position <= until; column++) {
      position =
        mode == SEQUENTIAL
          ? decodeWholeBlocks(state, fieldsEnd, column, last, position)
          : decodeParts(state, fieldsEnd, column, last, position, mode);
      if (load<u32>(state, Field.FAULT)) break;
    }
    store<u32>(state, position, Field.POSITION);
    // A code that runs into the end of the data is no fault of its own.
    if (<i32>position + (load<u32>(state, Field.FAULT) ? 16 : 0) > dataEnd(state))
      store<u32>(state, markerIsAhead(state) ? Field.BAD_RESTART : Field.OUT_OF_DATA, Field.FAULT);
    if ((column < stop && <i32>position > safe) || load<u32>(state, Field.FAULT)) break;
  }
  return column;
}

// Each of these decodes the MCUs of a row from `column` on, until the window runs low or there is a fault,
// and gives the column that it reached. `rowStart` is the number of the row's first MCU.

export function decodeSequential(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, SEQUENTIAL);
}

export function decodeFirstDc(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, DC_FIRST);
}

export function decodeFinerDc(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, DC_REFINE);
}

export function decodeFirstAc(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, AC_FIRST);
}

export function decodeFinerAc(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, AC_REFINE);
}
