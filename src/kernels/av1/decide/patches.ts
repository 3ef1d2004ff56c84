// What the source looks like in a row of superblocks: how visible an error would be in each patch of 8x8, and
// which way the edges run in each of its cells of 4x4. The patches have a margin of two on every side.
import { frame, SUPERBLOCK } from '../frame';

export class Patch {
  // One vector, which is averaged over the patches around.
  mean: f32;
  squaredMean: f32;
  /** The mean of its cells' squared means. */
  squaredCellMeans: f32;
  /** The share of its samples that differ from the one to their right or the one below. */
  textured: f32;

  /** The means of chroma, from its middle value. */
  cb: f32;
  cr: f32;
  /** The mean variance within its cells. */
  grain: f32;
  variance: f32;
  /** How much a squared error counts: about 1 where the picture is flat. */
  weight: f32;
  chromaWeight: f32;
}

/** After a patch's fields come its cells, row by row. Each is a vector, as the first fields of `Traits`. */
export const CELLS: usize = 48;
export const PATCH_BYTES: usize = CELLS + 4 * 16;
export const MARGIN = 2;
export const ROWS = SUPERBLOCK / 8;

// @inline
export function rowBytes(width: i32): usize {
  return <usize>(width / 8 + 2 * MARGIN) * PATCH_BYTES;
}

export function av1SurveyBytes(width: i32): usize {
  return <usize>(ROWS + 2 * MARGIN) * rowBytes(width);
}

// @inline
export function addressAt(x: i32, y: i32): usize {
  return (
    frame.survey +
    <usize>((y >> 3) + MARGIN) * rowBytes(frame.width) +
    <usize>((x >> 3) + MARGIN) * PATCH_BYTES
  );
}

// @inline
export function patchAt(x: i32, y: i32): Patch {
  return changetype<Patch>(addressAt(x, y));
}

// @inline
export function cellIn(patch: Patch, x: i32, y: i32): usize {
  return changetype<usize>(patch) + CELLS + <usize>(4 * (x & 4) + 8 * (y & 4));
}
