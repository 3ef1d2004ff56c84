// How much of a frame its blocks may copy from.
import type { Size } from '../../../../image/picture.js';
import { strideFor } from '../../../../image/strip.js';
import { SUPERBLOCK } from './tiles.js';

const HISTORY_PIXELS = 2 << 20;
/** Beside the rows of three planes and of luma's source, the kernels keep an index, and a row of superblocks. */
const INDEX_BYTES = 5 << 20;
const SOURCE_ROWS = 72;

/** Whole rows of superblocks: the one in hand, and at least one more. */
export function historyRowsFor({ width, height }: Size): number {
  const affordable = Math.max(Math.floor(HISTORY_PIXELS / width / SUPERBLOCK), 2);
  return Math.min(affordable, Math.ceil(height / SUPERBLOCK)) * SUPERBLOCK;
}

export const historyBytesFor = (size: Size): number =>
  INDEX_BYTES + (4 * historyRowsFor(size) + SOURCE_ROWS) * strideFor(size.width);
