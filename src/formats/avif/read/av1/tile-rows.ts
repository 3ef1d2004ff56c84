// Decodes a frame's tiles into the strip, a row of superblocks at a time across all of them. So every tile of a row but
// the last is held whole, and the last is decoded while it arrives.
import { damaged } from './errors.js';
import type { FrameTask } from './frame-task.js';
import { superblockBytes, TILE_PADDING, TILE_STATE_BYTES } from './memory.js';
import { motionSourcesOf } from './motion-field.js';
import { TileFinder, TileWindow } from './tile-data.js';
import { UnitType, type Unit, type UnitReader } from './units.js';

/** By the numbers of kernels/av1/read/tile.ts, from 1. */
const FAULTS = [
  "a tile's bytes do not match its blocks",
  'a block has a shape that its subsampling does not allow',
  'a block is copied from outside its tile',
  'a block refers to a frame that is missing, or of too different a size',
  'a coefficient is too large',
];

/** The first two 32-bit fields of a tile's state. */
const POSITION = 0;
const END = 1;
/** The symbol decoder reads so far ahead of what it has decoded. */
const LOOKAHEAD_BYTES = 8;

/** A call decodes about this many cells, or this many bytes. */
const TURN_CELLS = 4096;
const TURN_BYTES = 16 * 1024;

interface OpenTile {
  readonly state: number;
  readonly window: TileWindow;
  /** In cells. */
  readonly left: number;
  readonly right: number;
}

async function openRow(
  task: FrameTask,
  units: UnitReader,
  finder: TileFinder,
  tileRow: number,
): Promise<OpenTile[]> {
  const { workspace, header, blocks } = task;
  const { columnStarts, rowStarts } = header.tiles;
  for (const { address, bytes } of [blocks.aboveBlocks, blocks.aboveNibbles])
    workspace.bytes.fill(0, address, address + bytes);
  const tiles: OpenTile[] = [];
  const limit = blocks.tileData.address + blocks.tileData.bytes;
  for (let start = blocks.tileData.address; tiles.length < columnStarts.length - 1;) {
    const [left, right] = columnStarts.slice(tiles.length);
    const state = blocks.tileStates.address + tiles.length * TILE_STATE_BYTES;
    const window = new TileWindow(task, units, start, limit, await finder.find());
    await window.fill(start, right < header.size.columns ? Infinity : LOOKAHEAD_BYTES);
    workspace.kernels.av1OpenTile(
      state,
      blocks.cdfs.address,
      header.quantisers.baseIndex,
      left,
      right,
      rowStarts[tileRow],
      rowStarts[tileRow + 1],
      start,
      window.end,
    );
    tiles.push({ state, window, left, right });
    start = window.end + TILE_PADDING;
    await task.job.pause();
  }
  return tiles;
}

async function decodeRow(
  { workspace, job, header, geometry, blocks }: FrameTask,
  { state, window, left, right }: OpenTile,
  row: number,
): Promise<void> {
  const { ints, kernels } = workspace;
  const { superblock } = header.sequence;
  const decode = header.inter ? kernels.av1DecodeInter : kernels.av1DecodeIntra;
  const mostBytes = superblockBytes(geometry, superblock);
  const needed = mostBytes + LOOKAHEAD_BYTES;
  const fields = state / 4;
  for (let column = left; column < right;) {
    if (window.missing > 0) {
      ints[fields + POSITION] = await window.fill(ints[fields + POSITION], needed);
      ints[fields + END] = window.end;
    }
    const lastStart = Math.min(
      ints[fields + POSITION] + TURN_BYTES,
      window.missing > 0 ? window.end - needed : Infinity,
    );
    const stop = Math.min(column + TURN_CELLS / (superblock / 4), right);
    column = decode(blocks.settings.address, state, row, column, stop, lastStart, mostBytes);
    if (column < 0) throw damaged(FAULTS[-column - 1]);
    await job.pause();
  }
}

/** Yields the first row of cells of each row of superblocks, when that is in the strip. */
export async function* superblockRows(
  task: FrameTask,
  units: UnitReader,
  unit: Unit,
): AsyncGenerator<number> {
  const { workspace, header, blocks, store } = task;
  const { kernels } = workspace;
  const { rowStarts, contextTile } = header.tiles;
  const { motionField } = blocks;
  const finder = new TileFinder(units, header.tiles, unit.type === UnitType.frame);
  const sources = motionSourcesOf(task);
  for (let tileRow = 0; tileRow < rowStarts.length - 1; tileRow++) {
    const tiles = await openRow(task, units, finder, tileRow);
    for (let row = rowStarts[tileRow]; row < rowStarts[tileRow + 1]; row += header.sequence.superblock / 4) {
      if (header.inter?.usesMotionField)
        workspace.bytes.fill(0, motionField.address, motionField.address + motionField.bytes);
      for (const { vectors, distance } of sources)
        kernels.av1ProjectVectors(blocks.settings.address, row, vectors, distance);
      for (const tile of tiles) await decodeRow(task, tile, row);
      yield row;
    }
    if (store && header.keepsAdaptedCdfs && Math.floor(contextTile / tiles.length) === tileRow)
      kernels.av1KeepCdfs(
        store.cdfs,
        kernels.av1TileCdfs(tiles[contextTile % tiles.length].state),
        header.hasBlockCopy,
      );
    await units.data.skip(tiles[tiles.length - 1].window.missing);
  }
}
