// The decoder's module for frames that are predicted from others.
import { decodeSuperblocks } from '../read/superblocks';
import { readInterFrameModes } from './modes';

export { av1ProjectVectors } from '../read/vectors/temporal';
export { av1InterScratchBytes } from './scratch';

/** See `decodeSuperblocks`. */
export function av1DecodeInter(
  settings: usize,
  state: usize,
  row: i32,
  column: i32,
  stop: i32,
  lastStart: usize,
  mostBytes: usize,
): i32 {
  return decodeSuperblocks(settings, state, row, column, stop, lastStart, mostBytes, readInterFrameModes);
}
