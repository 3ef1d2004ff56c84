// What is too large for the module's static data lies in a block of the frame's own, at these offsets.
import { BLOCK_BYTES } from './samples';
import { GRID_ROW, TABLE_BYTES } from './transform/grid';

/** A prediction and its coefficients. The spare bytes spread such blocks over the cache. */
export const PLACE_BYTES: usize = BLOCK_BYTES + 32 * GRID_ROW + 64;
/** The residuals of a plane of 64x64, at four bytes a level, with room for their heads. */
export const LIST_BYTES: usize = 4 * 64 * 64 + 1024;
export const WEIGHTING_BYTES: usize = 2 * TABLE_BYTES;
/** For each sample of a square, three planes and a sixteenth of a cell. */
export const SNAPSHOT_SAMPLE_BYTES: usize = 5;

export const SOURCES: usize = 0;
export const PLACES: usize = SOURCES + 3 * BLOCK_BYTES + 64;
export const LISTS: usize = PLACES + 6 * PLACE_BYTES;
export const WEIGHTINGS: usize = LISTS + 4 * LIST_BYTES;
export const SNAPSHOTS: usize = WEIGHTINGS + 3 * WEIGHTING_BYTES;

export function av1ScratchBytes(): usize {
  return SNAPSHOTS + SNAPSHOT_SAMPLE_BYTES * 2 * 64 * 64;
}
