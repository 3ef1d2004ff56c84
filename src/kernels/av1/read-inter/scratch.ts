// What is too large for the module's static data lies in the frame's scratch, at these offsets.
//
// A prediction that is still to be blended is 16-bit, in rows of `PREDICTION_ROW` bytes. For a compound block it has
// more bits than a sample, and `BIAS` is taken off so that it fits.
import { frame } from '../read/frame';

export const PREDICTION_ROW: usize = 2 * 128 + 16;
export const BIAS = 8192;
export const MASK_ROW: usize = 128;
/** For a copy of the samples under a block and its filters, where they are not all inside their frame. */
export const PATCH_ROW: usize = 2 * (128 + 16);

export const PREDICTION_BYTES: usize = 128 * PREDICTION_ROW;
const MASK: usize = 2 * PREDICTION_BYTES;
const PATCH = MASK + 128 * MASK_ROW;

// @inline
export function predictionOf(list: usize): usize {
  return frame.scratch + list * PREDICTION_BYTES;
}

/** The first prediction's weight in 64ths, a byte for each sample of luma. */
// @inline
export function maskOf(): usize {
  return frame.scratch + MASK;
}

// @inline
export function patchOf(): usize {
  return frame.scratch + PATCH;
}

export function av1InterScratchBytes(): usize {
  return PATCH + (128 + 8) * PATCH_ROW;
}
