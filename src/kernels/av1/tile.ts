// The kernels that code a tile. Its state is its `Coder`, its distributions and its map of neighbours, in
// that order. Output goes to a buffer whose first byte counts carries into what earlier calls wrote.
import { keepSource, remember } from './copy/history';
import { refreshRates } from './decide/rates';
import { survey } from './decide/survey';
import { extent, frame, SUPERBLOCK, SUPERBLOCK_LOG2, useFrame } from './frame';
import { fillHidden } from './hidden';
import { ABOVE_RIGHT } from './predict/edges';
import { encodeArea } from './superblock';
import { CDF_BYTES, CDFS, resetCdfs } from './syntax/cdfs';
import { advanceMap, mapBytes, useMap } from './syntax/neighbours';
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

/** Looks over the row of superblocks that starts at the frame's row `top`, before any of it is coded. */
export function av1StartRow(settings: usize, top: i32): void {
  useFrame(settings);
  const rows = min(SUPERBLOCK, frame.height - top);
  if (frame.cover) fillHidden(rows);
  survey(rows, top == 0);
  if (frame.history) keepSource(top);
}

/**
 * Codes the superblocks from column `from` to column `to` of one row of a tile; the arguments between `tile`
 * and those are an `Extent`'s. Gives the end of the output.
 */
export function av1EncodeSuperblocks(
  settings: usize,
  tile: usize,
  left: i32,
  right: i32,
  top: i32,
  tileTop: i32,
  from: i32,
  to: i32,
  output: usize,
): usize {
  useFrame(settings);
  extent.left = left;
  extent.right = right;
  extent.top = top;
  extent.tileTop = tileTop;
  extent.rows = frame.height - top;
  restore(tile, output);
  useMap(tile + MAP_OFFSET);
  for (let x = from; x < to; x += SUPERBLOCK) {
    refreshRates();
    encodeArea(x, 0, SUPERBLOCK_LOG2, ABOVE_RIGHT);
    if (frame.history) remember(x);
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
