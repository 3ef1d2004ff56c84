// Blocks of coefficients and residuals. Each has 32 rows of 32 signed 16-bit values, and smaller ones use its corner.
import { clipSamples, loadHalves, storeHalves } from '../lanes';
import { maxSample, Plane, planeOf } from '../picture';

export const ROW_BYTES = 64;
export const BLOCK_BYTES = 32 * ROW_BYTES;

/** Whoever uses them sets them back to 0. */
export const COEFFICIENTS = memory.data(BLOCK_BYTES, 64);
export const LUMA_RESIDUAL = memory.data(BLOCK_BYTES, 64);
export const CHROMA_RESIDUAL = memory.data(BLOCK_BYTES, 64);

/** Writes at least 8 columns. */
// @inline
export function fillBlock(block: usize, stride: i32, width: i32, height: i32, values: v128): void {
  for (let x = 0; x < width; x += 8) {
    for (let y = 0, at = block + 2 * x; y < height; y += 4, at += 4 * stride) {
      v128.store(at, values);
      v128.store(at + stride, values);
      v128.store(at + 2 * stride, values);
      v128.store(at + 3 * stride, values);
    }
  }
}

export function clearBlock(block: usize, size: i32): void {
  fillBlock(block, ROW_BYTES, size, size, i16x8.splat(0));
}

// @inline
function addRow(at: usize, residual: usize, highest: v128): void {
  v128.store(at, clipSamples(i16x8.add_sat_s(v128.load(at), v128.load(residual)), highest));
}

// @inline
function addShortRows(at: usize, stride: i32, residual: usize, highest: v128): void {
  const sums = i16x8.add_sat_s(loadHalves(at, at + stride), loadHalves(residual, residual + ROW_BYTES));
  storeHalves(at, stride, clipSamples(sums, highest));
}

/** Adds a residual to the prediction at `to` (8.6.7). */
export function addResidual(plane: Plane, to: usize, residual: usize, size: i32): void {
  const stride = plane.stride;
  const highest = maxSample(plane);
  if (size == 4) {
    addShortRows(to, stride, residual, highest);
    addShortRows(to + 2 * stride, stride, residual + 2 * ROW_BYTES, highest);
    return;
  }
  for (let y = 0; y < size; y += 4, to += 4 * stride, residual += 4 * ROW_BYTES) {
    for (let x = 0; x < 2 * size; x += 16) {
      addRow(to + x, residual + x, highest);
      addRow(to + x + stride, residual + x + ROW_BYTES, highest);
      addRow(to + x + 2 * stride, residual + x + 2 * ROW_BYTES, highest);
      addRow(to + x + 3 * stride, residual + x + 3 * ROW_BYTES, highest);
    }
  }
}

/** Cross-component prediction (8.6.6): adds eighths of the residual of luma to that of chroma. */
export function addScaledLuma(eighths: i32, size: i32): void {
  for (let y = 0; y < size; y++) {
    for (let at = y * ROW_BYTES, end = at + 2 * size; at < end; at += 8) {
      const widened = i32x4.shl(v128.load16x4_s(LUMA_RESIDUAL + at), planeOf(1).bitDepth);
      const share = i32x4.mul(i32x4.shr_s(widened, planeOf(0).bitDepth), i32x4.splat(eighths));
      const sums = i32x4.add(v128.load16x4_s(CHROMA_RESIDUAL + at), i32x4.shr_s(share, 3));
      v128.store64_lane(CHROMA_RESIDUAL + at, i16x8.narrow_i32x4_s(sums, sums), 0);
    }
  }
}
