// The kernels that code a tile. Its state is its `Coder`, its distributions and its map of neighbours, in
// that order. Output goes to a buffer whose first byte counts carries into what earlier calls wrote.
import { refreshRates } from './decide/rates';
import { extent, Frame, frame } from './frame';
import { ABOVE_RIGHT } from './predict/edges';
import { encodeArea } from './superblock';
import { CDF_BYTES, CDFS, resetCdfs } from './syntax/cdfs';
import { advanceMap, mapBytes, SUPERBLOCK_LOG2, useMap } from './syntax/neighbours';
import { Coder, coder, finishCoder, resetCoder } from './syntax/range-coder';

const CODER_BYTES: usize = offsetof<Coder>();
const MAP_OFFSET: usize = CODER_BYTES + CDF_BYTES;

export function av1TileBytes(width: i32): usize {
  return MAP_OFFSET + mapBytes(width);
}

function save(tile: usize): void {
  memory.copy(tile, changetype<usize>(coder), CODER_BYTES);
  memory.copy(tile + CODER_BYTES, CDFS, CDF_BYTES);
}

function restore(tile: usize, output: usize): void {
  memory.copy(changetype<usize>(coder), tile, CODER_BYTES);
  memory.copy(CDFS, tile + CODER_BYTES, CDF_BYTES);
  store<u8>(output, 0);
  coder.to = output + 1;
}

export function av1StartTile(tile: usize, width: i32, baseIndex: i32): void {
  resetCoder();
  resetCdfs(baseIndex);
  save(tile);
  memory.fill(tile + MAP_OFFSET, 0, mapBytes(width));
}

/**
 * Codes the superblocks from column `from` to column `to` of one row of a tile; the arguments between `tile`
 * and those are an `Extent`. Gives the end of the output.
 */
export function av1EncodeSuperblocks(
  settings: usize,
  tile: usize,
  left: i32,
  right: i32,
  rows: i32,
  continued: bool,
  from: i32,
  to: i32,
  output: usize,
): usize {
  memory.copy(changetype<usize>(frame), settings, offsetof<Frame>());
  extent.left = left;
  extent.right = right;
  extent.rows = rows;
  extent.continued = continued;
  restore(tile, output);
  useMap(tile + MAP_OFFSET);
  for (let x = from; x < to; x += 1 << SUPERBLOCK_LOG2) {
    refreshRates();
    encodeArea(x, 0, SUPERBLOCK_LOG2, ABOVE_RIGHT);
  }
  if (to == right) advanceMap();
  save(tile);
  return coder.to;
}

/** Gives the end of the output. */
export function av1FinishTile(tile: usize, output: usize): usize {
  restore(tile, output);
  finishCoder();
  return coder.to;
}
