// The decoder's module for frames that refer to no other, with what starts and ends the tiles of any frame.
import { decodeSuperblocks } from '../read/superblocks';
import { readIntraFrameModes } from '../read/syntax/intra-modes';

export { av1PackRows } from '../read/pack';
export { av1BuildMatrices } from '../read/residual/matrices';
export { av1OpenTile } from '../read/superblocks';
export { av1CdfBytes, av1DefaultCdfs, av1KeepCdfs } from '../read/syntax/cdfs';
export { av1TileCdfs } from '../read/tile';

/** See `decodeSuperblocks`. */
export function av1DecodeIntra(
  settings: usize,
  state: usize,
  row: i32,
  column: i32,
  stop: i32,
  lastStart: usize,
  mostBytes: usize,
): i32 {
  return decodeSuperblocks(settings, state, row, column, stop, lastStart, mostBytes, readIntraFrameModes);
}
