// Scans with arithmetic coding, over the same window and state as those with Huffman coding.
import { beginInterval, dataEnd, markerIsAhead, safeEnd } from '../intervals';
import * as Field from '../scan-state';
import { BIN_COUNT, BINS, decodeAc, decodeDc, refineAc, refineDc } from './blocks';
import { currentPosition, restart, resume, suspend } from './decisions';

// @inline
function blocksEnd(state: usize): usize {
  return state + Field.BLOCKS + load<u32>(state, Field.BLOCK_COUNT) * Field.BLOCK_FIELDS;
}

function forgetStatistics(state: usize): void {
  store<u32>(state, 0, Field.DC_CONTEXTS);
  for (let fields = state + Field.BLOCKS; fields < blocksEnd(state); fields += Field.BLOCK_FIELDS) {
    const dc = load<usize>(fields, Field.DC_TABLE);
    const ac = load<usize>(fields, Field.AC_TABLE);
    if (dc) memory.fill(dc + BINS, 0, BIN_COUNT);
    if (ac) memory.fill(ac + BINS, 0, BIN_COUNT);
  }
}

function decodeMcu(state: usize, column: u32, refines: bool): bool {
  const hasDc = load<u32>(state, Field.BAND_START) == 0;
  for (let fields = state + Field.BLOCKS; fields < blocksEnd(state); fields += Field.BLOCK_FIELDS) {
    const block = load<usize>(fields, Field.ADDRESS) + column * load<u32>(fields, Field.STEP);
    const mask: usize = hasDc ? 0 : load<usize>(fields, Field.MASK_ADDRESS) + column * 8;
    if (!refines) {
      if ((hasDc && !decodeDc(state, fields, block)) || !decodeAc(state, fields, block, mask)) return false;
    } else if (hasDc) refineDc(state, block);
    else if (!refineAc(state, fields, block, mask)) return false;
  }
  return true;
}

/** Only a marker shows that the zeros after the data were meant. */
function faultOfStarving(state: usize): u32 {
  const ended = load<u32>(state, Field.ENDED);
  if (markerIsAhead(state)) return 0;
  return ended == Field.ENDED_WITH_FILE ? Field.OUT_OF_DATA : ended ? 0 : Field.BAD_CODE;
}

function decodeMcus(state: usize, rowStart: u32, column: u32, columns: u32, refines: bool): u32 {
  while (column < columns) {
    if (rowStart + column == load<u32>(state, Field.INTERVAL_END)) {
      if (!beginInterval(state, rowStart + column)) break;
      store<u32>(state, 0, Field.RANGE);
    }
    const stop = min(columns, load<u32>(state, Field.INTERVAL_END) - rowStart);
    if (load<u32>(state, Field.SKIPPING)) column = stop;
    resume(state, dataEnd(state));
    if (column < stop && load<u32>(state, Field.RANGE) == 0 && currentPosition() <= safeEnd(state)) {
      forgetStatistics(state);
      restart();
    }
    let sound = true;
    for (; sound && column < stop && currentPosition() <= safeEnd(state); column++)
      sound = decodeMcu(state, column, refines);
    const starving = suspend(state) ? faultOfStarving(state) : 0;
    store<u32>(state, starving || sound ? starving : Field.BAD_CODE, Field.FAULT);
    if (column < stop || load<u32>(state, Field.FAULT)) break;
  }
  return column;
}

// These are called as the kernels of ../scan.ts are.

/** A sequential scan, or a progressive one that is the first for its band. */
export function decodeArithmetic(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, false);
}

export function decodeFinerArithmetic(state: usize, rowStart: u32, column: u32, columns: u32): u32 {
  return decodeMcus(state, rowStart, column, columns, true);
}
