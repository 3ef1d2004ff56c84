// The ways in which a square is cut into equal parts.
import { block, placeBlock } from './block';
import { frame } from './frame';
import { ABOVE_RIGHT, BELOW_LEFT } from './predict/edges';
import { MAX_LOG2, MIN_LOG2, Shape, shapeOf } from './shapes';

/** Numbered as `partition` is. The parts of `SPLIT` are squares that may be cut again. */
export const WHOLE = 0;
export const TWO_ROWS = 1;
export const TWO_COLUMNS = 2;
export const SPLIT = 3;
/** The one after it has four columns. */
export const FOUR_ROWS = 8;

const LOG2_COLUMNS = memory.data<u8>([0, 0, 1, 1, 0, 0, 0, 0, 0, 2]);
const LOG2_ROWS = memory.data<u8>([0, 1, 0, 1, 0, 0, 0, 0, 2, 0]);

// @inline
function log2ColumnsOf(partition: i32): i32 {
  return load<u8>(LOG2_COLUMNS + <usize>partition);
}

// @inline
function log2RowsOf(partition: i32): i32 {
  return load<u8>(LOG2_ROWS + <usize>partition);
}

// @inline
export function partsOf(partition: i32): i32 {
  return 1 << (log2ColumnsOf(partition) + log2RowsOf(partition));
}

/** Whether the parts may be cut again, and so are not yet blocks. */
// @inline
export function hasSquares(partition: i32, log2: i32): bool {
  return partition == SPLIT && log2 > MIN_LOG2 + 1;
}

/**
 * Which blocks beyond its corners come before a part of an area, given the same of the whole. The part is told
 * by the sides of the area that it touches. Parts are coded row by row.
 */
// @inline
export function beyondPart(beyond: i32, left: bool, top: bool, right: bool, bottom: bool): i32 {
  const aboveRight = right ? (top ? beyond & ABOVE_RIGHT : 0) : ABOVE_RIGHT;
  return aboveRight | (left ? (bottom ? beyond & BELOW_LEFT : BELOW_LEFT) : 0);
}

// @inline
export function beyondQuarter(beyond: i32, quarter: i32): i32 {
  return beyondPart(beyond, !(quarter & 1), quarter < 2, <bool>(quarter & 1), quarter >= 2);
}

// @inline
function beyondWithin(beyond: i32, size: i32, left: i32, top: i32, right: i32, bottom: i32): i32 {
  return beyondPart(beyond, left == 0, top == 0, right == size, bottom == size);
}

/** Makes `block` a part of the square at (x, y). */
export function placePart(x: i32, y: i32, log2: i32, beyond: i32, partition: i32, part: i32): void {
  const log2Columns = log2ColumnsOf(partition);
  const shape: Shape = shapeOf(log2 - log2Columns, log2 - log2RowsOf(partition));
  const left = (part & ((1 << log2Columns) - 1)) << shape.log2Width;
  const top = (part >> log2Columns) << shape.log2Height;
  const right = left + shape.width;
  const bottom = top + shape.height;
  placeBlock(x + left, y + top, shape);
  block.beyond = beyondWithin(beyond, 1 << log2, left, top, right, bottom);
  block.chromaBeyond = beyondWithin(beyond, 1 << log2, block.chromaX - x, block.chromaY - y, right, bottom);
}

/** 4:2:2 has no tall blocks, an 8x8 no four strips, and a superblock is never cut into strips at all. */
// @inline
export function isAllowed(partition: i32, log2: i32): bool {
  if (frame.shiftX > frame.shiftY && log2ColumnsOf(partition) > log2RowsOf(partition)) return false;
  return log2 == MAX_LOG2 ? partition == SPLIT : partition < FOUR_ROWS || log2 > 3;
}
