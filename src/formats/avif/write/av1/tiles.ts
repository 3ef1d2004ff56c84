import type { Size } from '../../../../image/picture.js';

export const SUPERBLOCK = 64;

/** Frames are coded in whole blocks of 8x8. */
export const padded = (length: number): number => Math.ceil(length / 8) * 8;

/** What section 3 of the specification allows a tile, in superblocks. */
const MAX_TILE_COLUMNS = 4096 / SUPERBLOCK;
const MAX_TILE_AREA = (4096 * 2304) / SUPERBLOCK ** 2;
const MAX_TILES_A_SIDE = 64;

/** How one side of a frame is cut into tiles of equal length, but for the last. */
export interface TileAxis {
  /** In samples. */
  readonly length: number;
  readonly count: number;
  /** The logarithm of the count that the header names, and the least and most that it may. */
  readonly log2: number;
  readonly minLog2: number;
  readonly maxLog2: number;
}

export interface Tiling {
  readonly across: TileAxis;
  readonly down: TileAxis;
}

const doublings = (from: number, to: number): number => Math.max(0, Math.ceil(Math.log2(to / from)));

function axis(superblocks: number, minLog2: number, longest: number): TileAxis {
  const log2 = Math.max(minLog2, doublings(longest, superblocks));
  const length = Math.ceil(superblocks / 2 ** log2);
  return {
    length: length * SUPERBLOCK,
    count: Math.ceil(superblocks / length),
    log2,
    minLog2,
    maxLog2: doublings(1, Math.min(superblocks, MAX_TILES_A_SIDE)),
  };
}

/** As few tiles as the format allows, since each learns its statistics afresh. */
export function tilingOf({ width, height }: Size): Tiling {
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / SUPERBLOCK));
  const across = axis(columns, doublings(MAX_TILE_COLUMNS, columns), MAX_TILE_COLUMNS);
  const minLog2 = Math.max(0, doublings(MAX_TILE_AREA, columns * rows) - across.log2);
  return { across, down: axis(rows, minLog2, Math.floor((MAX_TILE_AREA * SUPERBLOCK) / across.length)) };
}
