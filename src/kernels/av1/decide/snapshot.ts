// The reconstruction and the cells of a square, put aside while another partition is tried. Each size has its own.
import { frame, sampleAt, shiftXOf, shiftYOf, strideOf } from '../frame';
import { SNAPSHOT_SAMPLE_BYTES, SNAPSHOTS } from '../scratch';
import { MIN_LOG2 } from '../shapes';
import { CELL_BYTES, cellAt, mapStride } from '../syntax/neighbours';

/** Gives the end of what it kept. `width` is a multiple of 4. */
function move(restoring: bool, kept: usize, at: usize, stride: usize, width: usize, rows: i32): usize {
  for (; rows > 0; rows--, at += stride, kept += width) {
    const from = restoring ? kept : at;
    const to = restoring ? at : kept;
    if (width == 4) store<u32>(to, load<u32>(from));
    else if (width == 8) store<u64>(to, load<u64>(from));
    else for (let x: usize = 0; x < width; x += 16) v128.store(to + x, v128.load(from + x));
  }
  return kept;
}

function moveSquare(restoring: bool, x: i32, y: i32, log2: i32): void {
  // It starts after those of all smaller squares.
  let kept = frame.scratch + SNAPSHOTS + (SNAPSHOT_SAMPLE_BYTES << (2 * log2));
  for (let plane = 0; plane < frame.planes; plane++) {
    const width: usize = 1 << (log2 - shiftXOf(plane));
    kept = move(
      restoring,
      kept,
      sampleAt(plane, x, y),
      strideOf(plane),
      width,
      1 << (log2 - shiftYOf(plane)),
    );
  }
  const cells = 1 << (log2 - MIN_LOG2);
  move(restoring, kept, changetype<usize>(cellAt(x, y)), mapStride, <usize>cells * CELL_BYTES, cells);
}

// @inline
export function saveSquare(x: i32, y: i32, log2: i32): void {
  moveSquare(false, x, y, log2);
}

// @inline
export function restoreSquare(x: i32, y: i32, log2: i32): void {
  moveSquare(true, x, y, log2);
}
