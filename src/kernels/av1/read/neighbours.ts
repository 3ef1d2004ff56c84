// What a block leaves to those below it and to its right.
//
// There is a `Neighbour` for each column of the frame's cells and for each row of the superblock's. What changes
// within a block, or goes by a plane's own cells, is a nibble for each cell, and 16 of them make a word.
import { block, Neighbour } from './block';
import { frame, planeOf } from './frame';
import { LEFT_BLOCKS, LEFT_NIBBLES, MAX_CELLS, tile } from './tile';

/**
 * The sets of nibbles after the three planes' summaries of residuals: the logarithm of a transform's side, and
 * whether chroma is smooth.
 */
export const TRANSFORM_SIDES = 3;
export const SMOOTH_CHROMA = 4;
const SETS_BYTES: usize = 64;

/** 1 in each nibble. */
export const NIBBLES: u64 = 0x1111111111111111;

// @inline
export function aboveAt(column: i32): Neighbour {
  return changetype<Neighbour>(frame.aboveBlocks + 16 * <usize>column);
}

// @inline
export function leftAt(row: i32): Neighbour {
  return changetype<Neighbour>(LEFT_BLOCKS + 16 * <usize>(row & (MAX_CELLS - 1)));
}

// @inline
export function recordBlock(): void {
  const record = v128.load(changetype<usize>(block));
  const above = changetype<usize>(block.above);
  const left = changetype<usize>(block.left);
  for (let at = above, end = above + 16 * <usize>block.width; at < end; at += 16) v128.store(at, record);
  for (let at = left, end = left + 16 * <usize>block.height; at < end; at += 16) v128.store(at, record);
}

// @inline
export function aboveWord(set: i32, column: i32): usize {
  return frame.aboveNibbles + <usize>(column >> 4) * SETS_BYTES + 8 * <usize>set;
}

// @inline
export function leftWord(set: i32, row: i32): usize {
  return LEFT_NIBBLES + <usize>((row >> 4) & 1) * SETS_BYTES + 8 * <usize>set;
}

/** The bits of from 1 to 16 cells in their word. */
// @inline
export function spanOf(first: i32, count: i32): u64 {
  return (u64.MAX_VALUE >> u64(64 - 4 * count)) << u64(4 * first);
}

// @inline
export function nibbleIn(word: usize, cell: i32): i32 {
  return (<i32>(load<u64>(word) >> (<u64>(4 * cell)))) & 15;
}

// @inline
function setSpan(word: usize, first: i32, count: i32, nibbles: u64): void {
  if (count > 16) {
    store<u64>(word, nibbles);
    store<u64>(word, nibbles, SETS_BYTES);
  } else store<u64>(word, load<u64>(word) ^ ((load<u64>(word) ^ nibbles) & spanOf(first, count)));
}

/** Sets the nibbles along the bottom and the right of some cells. */
// @inline
export function setNibbles(
  set: i32,
  column: i32,
  row: i32,
  width: i32,
  height: i32,
  above: i32,
  left: i32,
): void {
  setSpan(aboveWord(set, column), column, width, NIBBLES * <u64>above);
  setSpan(leftWord(set, row), row, height, NIBBLES * <u64>left);
}

// The decoded cells of a superblock begin each of its rows and columns (BlockDecoded in section 5.11.3). For each
// plane, these have the 32-bit column where each row's end, and the row where each column's end. Only the last
// row and column of a block are set. The entry before the first is for the row above and the column to the left.
const FRONT_BYTES: usize = 4 * (MAX_CELLS + 1);
const ROW_ENDS = memory.data(3 * <i32>FRONT_BYTES, 4);
const COLUMN_ENDS = memory.data(3 * <i32>FRONT_BYTES, 4);

/** The entry of the row or column before `cell`. */
// @inline
function entryBefore(front: usize, plane: i32, cell: i32): usize {
  return front + <usize>plane * FRONT_BYTES + 4 * <usize>(cell & (MAX_CELLS - 1));
}

/** Before the superblock that begins with this cell. */
export function startFronts(column: i32, row: i32): void {
  const bottom = min(tile.bottom, row + frame.superblock);
  for (let index = 0; index < frame.planes; index++) {
    const plane = planeOf(index);
    store<i32>(entryBefore(ROW_ENDS, index, row >> plane.shiftY), tile.right >> plane.shiftX);
    store<i32>(entryBefore(COLUMN_ENDS, index, column >> plane.shiftX), bottom >> plane.shiftY);
  }
}

/** Notes that a plane's cells have been decoded up to these, which they do not include. */
// @inline
export function advanceFronts(plane: i32, right: i32, bottom: i32): void {
  store<i32>(entryBefore(ROW_ENDS, plane, bottom - 1), right, 4);
  store<i32>(entryBefore(COLUMN_ENDS, plane, right - 1), bottom, 4);
}

/** For a block from the row `top` that ends before the column `right`. */
// @inline
export function hasAboveRight(plane: i32, right: i32, top: i32): bool {
  return load<i32>(entryBefore(ROW_ENDS, plane, top)) > right;
}

// @inline
export function hasBelowLeft(plane: i32, left: i32, bottom: i32): bool {
  return load<i32>(entryBefore(COLUMN_ENDS, plane, left)) > bottom;
}
