// What a tile keeps from one call to the next: a `Tile`, its arrays, and then its distributions.
import { frame } from './frame';
import { loadCdfs, storeCdfs } from './syntax/cdfs';

/** Why a tile cannot be decoded. formats/avif/read/av1/tile-rows.ts has the messages. */
export const DATA_ENDS = 1;
export const BAD_PARTITION = 2;
export const BAD_COPY = 3;
export const BAD_REFERENCE = 4;
export const BAD_LEVEL = 5;

export class Tile {
  /**
   * The next byte for the symbol decoder, and the end of those that are there, which four zeros follow. The caller
   * may move both.
   */
  position: usize;
  end: usize;
  /** See syntax/symbols.ts. */
  window: u64;
  range: u32;
  error: i32;
  /** In cells. */
  left: i32;
  right: i32;
  top: i32;
  bottom: i32;
  /** CurrentQIndex. */
  index: i32;
}

/** The most cells along a superblock. */
export const MAX_CELLS = 32;

const HEAD_BYTES = 48;
const LEFT_BYTES = 16 * MAX_CELLS + 128;
const PALETTE_BYTES = 32 * MAX_CELLS;
export const TILE_BYTES: usize = HEAD_BYTES + 16 + 48 + LEFT_BYTES + PALETTE_BYTES;
const COPY = memory.data(<i32>TILE_BYTES, 16);

export const tile = changetype<Tile>(COPY);
/** DeltaLF, as four 32-bit numbers. */
export const LEVEL_DELTAS = COPY + HEAD_BYTES;
/** For each plane, 16 bytes: the restoration unit that the next one is coded against. */
export const LAST_UNITS = LEVEL_DELTAS + 16;
/** See neighbours.ts. */
export const LEFT_BLOCKS = LAST_UNITS + 48;
export const LEFT_NIBBLES = LEFT_BLOCKS + 16 * MAX_CELLS;
export const LEFT_PALETTES = LEFT_BLOCKS + LEFT_BYTES;

export function clearTile(): void {
  memory.fill(COPY, 0, TILE_BYTES);
}

export function clearLeft(): void {
  memory.fill(LEFT_BLOCKS, 0, LEFT_BYTES);
}

export function loadTile(state: usize): void {
  memory.copy(COPY, state, TILE_BYTES);
  loadCdfs(state + TILE_BYTES);
}

export function storeTile(state: usize): void {
  memory.copy(state, COPY, TILE_BYTES);
  if (frame.adaptsCdfs) storeCdfs(state + TILE_BYTES);
}

// @inline
export function isInTile(column: i32, row: i32): bool {
  return column >= tile.left && column < tile.right && row >= tile.top && row < tile.bottom;
}

/** Where the distributions lie in a tile's state. */
export function av1TileCdfs(state: usize): usize {
  return state + TILE_BYTES;
}
