// A tile's superblocks and their partitions (sections 5.11.2 to 5.11.4).
import { LONG, PARTITION_8_CDFS, PARTITION_CDFS, PARTITIONS, shareOf, SHORT } from '../syntax/cdfs';
import { decodeBlock, useModeReader } from './decode-block';
import { frame, useFrame } from './frame';
import { aboveAt, leftAt, startFronts } from './neighbours';
import { readUnits, resetUnits } from './syntax/restoration';
import { av1CdfBytes, PARTITION_128_CDFS } from './syntax/cdfs';
import { startDeltas } from './syntax/deltas';
import { bitsPastEnd, readOfFour, readSymbol, readWithOdds, startSymbols } from './syntax/symbols';
import { clearLeft, clearTile, DATA_ENDS, loadTile, storeTile, tile, TILE_BYTES } from './tile';
import { noteTool, PARTITION } from './tools';

const NONE = 0;
const HORIZONTAL = 1;
const VERTICAL = 2;
const SPLIT = 3;
/** The T-shapes, by the half that is split. */
const SPLIT_TOP = 4;
const SPLIT_BOTTOM = 5;
const SPLIT_LEFT = 6;
const SPLIT_RIGHT = 7;
const FOUR_ROWS = 8;
const FOUR_COLUMNS = 9;

/** The partitions that cut the top half, and those that cut the left half. */
const CUTTING_TOP =
  (1 << VERTICAL) |
  (1 << SPLIT) |
  (1 << SPLIT_TOP) |
  (1 << SPLIT_LEFT) |
  (1 << SPLIT_RIGHT) |
  (1 << FOUR_COLUMNS);
const CUTTING_LEFT =
  (1 << HORIZONTAL) |
  (1 << SPLIT) |
  (1 << SPLIT_TOP) |
  (1 << SPLIT_BOTTOM) |
  (1 << SPLIT_LEFT) |
  (1 << FOUR_ROWS);

const MAX_BITS_PAST_END = 14;

// @inline
function readPartition(column: i32, row: i32, log2: i32, hasRight: bool, hasBottom: bool): i32 {
  if (!hasRight && !hasBottom) return SPLIT;
  const above = <u32>aboveAt(column).log2Width - 1 < <u32>(log2 - 1);
  const left = <u32>leftAt(row).log2Height - 1 < <u32>(log2 - 1);
  const context = <usize>above + 2 * <usize>left;
  if (log2 == 3) return readOfFour(PARTITION_8_CDFS + context * SHORT);
  const cdf =
    (log2 == 7 ? PARTITION_128_CDFS : PARTITION_CDFS + 4 * <usize>(log2 - 4) * LONG) + context * LONG;
  if (hasRight && hasBottom) return readSymbol(cdf, log2 == 7 ? FOUR_ROWS : PARTITIONS);
  const cutting = hasRight ? CUTTING_TOP : CUTTING_LEFT;
  let share = 0;
  for (let other = 0; other < PARTITIONS; other++) share += ((cutting >> other) & 1) * shareOf(cdf, other);
  return readWithOdds(share) ? SPLIT : hasRight ? HORIZONTAL : VERTICAL;
}

function decodePartition(column: i32, row: i32, log2: i32): void {
  if (column >= frame.columns || row >= frame.rows) return;
  const halfLog2 = log2 - 1;
  const half = 1 << (halfLog2 - 2);
  const partition = readPartition(column, row, log2, column + half < frame.columns, row + half < frame.rows);
  noteTool(PARTITION + partition);
  if (partition == NONE) decodeBlock(column, row, log2, log2);
  else if (partition == SPLIT) {
    for (let index = 0; index < 4; index++) {
      const x = column + (index & 1) * half;
      const y = row + (index >> 1) * half;
      if (log2 == 3) decodeBlock(x, y, 2, 2);
      else decodePartition(x, y, halfLog2);
    }
  } else if (partition == FOUR_ROWS) {
    for (let y = row; y < row + 2 * half; y += half / 2) decodeBlock(column, y, log2, log2 - 2);
  } else if (partition == FOUR_COLUMNS) {
    for (let x = column; x < column + 2 * half; x += half / 2) decodeBlock(x, row, log2 - 2, log2);
  } else if (partition == HORIZONTAL || partition == SPLIT_TOP || partition == SPLIT_BOTTOM) {
    for (let y = row, split = SPLIT_TOP; y <= row + half; y += half, split++) {
      decodeBlock(column, y, partition == split ? halfLog2 : log2, halfLog2);
      if (partition == split) decodeBlock(column + half, y, halfLog2, halfLog2);
    }
  } else {
    for (let x = column, split = SPLIT_LEFT; x <= column + half; x += half, split++) {
      decodeBlock(x, row, halfLog2, partition == split ? halfLog2 : log2);
      if (partition == split) decodeBlock(x, row + half, halfLog2, halfLog2);
    }
  }
}

/** The tile's sides are in cells. Its bytes are from `data` to `end`, or its first bytes are. */
export function av1OpenTile(
  state: usize,
  cdfs: usize,
  baseIndex: i32,
  left: i32,
  right: i32,
  top: i32,
  bottom: i32,
  data: usize,
  end: usize,
): void {
  clearTile();
  tile.position = data;
  tile.end = end;
  tile.left = left;
  tile.right = right;
  tile.top = top;
  tile.bottom = bottom;
  tile.index = baseIndex;
  startSymbols();
  resetUnits();
  memory.copy(state, changetype<usize>(tile), TILE_BYTES);
  memory.copy(state + TILE_BYTES, cdfs, av1CdfBytes());
}

/**
 * Decodes superblocks of a row from `column`, until `stop` or until the tile's position has passed `lastStart`. None
 * may take more than `mostBytes`. Gives the column that is next, or an error negated.
 */
export function decodeSuperblocks(
  settings: usize,
  state: usize,
  row: i32,
  column: i32,
  stop: i32,
  lastStart: usize,
  mostBytes: usize,
  readModes: () => void,
): i32 {
  useFrame(settings, row);
  loadTile(state);
  useModeReader(readModes);
  if (column == tile.left) clearLeft();
  do {
    const start = tile.position;
    startFronts(column, row);
    startDeltas();
    readUnits(column, row);
    decodePartition(column, row, 2 + ctz(frame.superblock));
    if (tile.position - start > mostBytes || bitsPastEnd() > MAX_BITS_PAST_END) return -DATA_ENDS;
    if (tile.error) return -tile.error;
    column += frame.superblock;
  } while (column < stop && tile.position <= lastStart);
  storeTile(state);
  return column;
}
