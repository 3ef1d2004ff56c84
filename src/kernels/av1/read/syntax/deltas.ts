// What only the first suitable block of a superblock has: CDEF's index, and changes to the quantiser and the loop
// filter (sections 5.11.12, 5.11.13 and 5.11.56).
import { SHORT } from '../../syntax/cdfs';
import { block } from '../block';
import { ABSENT, frame } from '../frame';
import { LEVEL_DELTAS, tile } from '../tile';
import { DELTA_LF, DELTA_Q, noteTool } from '../tools';
import { DELTA_LF_CDFS, DELTA_Q_CDF } from './cdfs';
import { readBit, readLiteral, readOfFour } from './symbols';

const MAX_INDEX = 255;
const MAX_LEVEL = 63;
const LARGE_DELTA = 3;

/** A byte for each 64x64 samples of the superblock, and then whether its deltas are still to come. */
const CDEF_INDICES = memory.data(8, 4);
const AWAITS_DELTAS = CDEF_INDICES + 4;

// @inline
function cdefSlot(column: i32, row: i32): usize {
  return CDEF_INDICES + <usize>(((column >> 4) & 1) + ((row >> 3) & 2));
}

// @inline
export function cdefIndexAt(column: i32, row: i32): i32 {
  return load<i8>(cdefSlot(column, row));
}

// @inline
export function startDeltas(): void {
  store<i32>(CDEF_INDICES, ABSENT);
  store<bool>(AWAITS_DELTAS, frame.deltaQShift != ABSENT);
}

function readDelta(cdf: usize): i32 {
  let size = readOfFour(cdf);
  if (size == LARGE_DELTA) {
    const bits = readLiteral(3) + 1;
    size = readLiteral(bits) + (1 << bits) + 1;
  }
  return size && readBit() ? -size : size;
}

function readChanges(): void {
  store<bool>(AWAITS_DELTAS, false);
  if (block.isSkipped && min(block.width, block.height) == frame.superblock) return;
  const change = readDelta(DELTA_Q_CDF);
  if (change) noteTool(DELTA_Q);
  tile.index = max(1, min(MAX_INDEX, tile.index + (change << frame.deltaQShift)));
  if (frame.deltaLfShift == ABSENT) return;
  const count: usize = frame.hasSeparateDeltaLfs ? (frame.planes > 1 ? 4 : 2) : 1;
  for (let index: usize = 0; index < count; index++) {
    const at = LEVEL_DELTAS + 4 * index;
    const delta = readDelta(DELTA_LF_CDFS + (index + <usize>frame.hasSeparateDeltaLfs) * SHORT);
    if (delta) noteTool(DELTA_LF);
    store<i32>(at, max(-MAX_LEVEL, min(MAX_LEVEL, load<i32>(at) + (delta << frame.deltaLfShift))));
  }
}

/** Also settles the block's quantiser. */
// @inline
export function readDeltas(): void {
  // A block of 128 covers all that shares its index, so it need not be stored for the other parts.
  if (frame.cdefBits != ABSENT && !block.isSkipped && cdefIndexAt(block.column, block.row) == ABSENT)
    store<i8>(cdefSlot(block.column, block.row), readLiteral(frame.cdefBits));
  if (load<bool>(AWAITS_DELTAS)) readChanges();
  block.index = max(0, min(MAX_INDEX, tile.index + block.segment.indexDelta));
}
