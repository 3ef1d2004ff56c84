// Colour under clear alpha cannot be seen, so it is made like the colour beside it, which is cheap to code.
import { frame, sampleAt, shiftXOf, shiftYOf, strideOf } from './frame';
import { LARGE_LOG2, MIN_LOG2 } from './shapes';

// @inline
function coverAt(x: i32, y: i32): usize {
  return frame.cover + <usize>y * frame.lumaStride + <usize>x;
}

/** Whether alpha is clear all over a block of 8x8. */
export function isHidden(x: i32, y: i32): bool {
  if (!frame.cover) return false;
  let alphas: u64 = 0;
  for (let row = y; row < y + 8; row++) alphas |= load<u64>(coverAt(x, row));
  return !alphas;
}

function anyHidden(x: i32, y: i32, log2: i32): bool {
  let least = i8x16.splat(-1);
  for (let row = y; row < y + (1 << log2); row++) {
    for (let column = x; column < x + (1 << log2); column += 8)
      least = i8x16.min_u(least, v128.load64_splat(coverAt(column, row)));
  }
  return !i8x16.all_true(least);
}

/** Of a plane's sample, by its column and row from the luma sample (x, y). It may cover two pixels or four. */
// @inline
function shows(plane: i32, x: i32, y: i32, column: i32, row: i32): bool {
  const at = coverAt(x + (column << shiftXOf(plane)), y + (row << shiftYOf(plane)));
  if (!shiftXOf(plane)) return load<u8>(at) != 0;
  return (load<u16>(at) | load<u16>(at + (shiftYOf(plane) ? frame.lumaStride : 0))) != 0;
}

/** Gives hidden samples the mean of those that show in the smallest block that has any. `outer` is -1 for none. */
function fillPlane(plane: i32, x: i32, y: i32, log2: i32, outer: i32): void {
  const width = 1 << (log2 - shiftXOf(plane));
  const height = 1 << (log2 - shiftYOf(plane));
  const first = sampleAt(plane, x, y);
  let sum = 0;
  let count = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const shown = <i32>shows(plane, x, y, column, row);
      sum += shown * <i32>load<u8>(first + <usize>row * strideOf(plane) + <usize>column);
      count += shown;
    }
  }
  const mean = count ? (sum + count / 2) / count : outer;
  if (mean < 0 || count == width * height) return;
  if (count && log2 > MIN_LOG2) {
    const half = 1 << (log2 - 1);
    for (let part = 0; part < 4; part++)
      fillPlane(plane, x + (part & 1) * half, y + (part >> 1) * half, log2 - 1, mean);
    return;
  }
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      if (!shows(plane, x, y, column, row))
        store<u8>(first + <usize>row * strideOf(plane) + <usize>column, mean);
    }
  }
}

/** A unit that is hidden all over is left as it is. */
function fillArea(x: i32, y: i32, log2: i32, rows: i32): void {
  const size = 1 << log2;
  if (x >= frame.width || y >= rows) return;
  if (x + size > frame.width || y + size > rows) {
    for (let part = 0; part < 4; part++)
      fillArea(x + (part & 1) * (size / 2), y + (part >> 1) * (size / 2), log2 - 1, rows);
  } else if (anyHidden(x, y, log2)) {
    for (let plane = 0; plane < frame.planes; plane++) fillPlane(plane, x, y, log2, -1);
  }
}

/** For a row of superblocks with so many `rows`. */
export function fillHidden(rows: i32): void {
  for (let y = 0; y < rows; y += 1 << LARGE_LOG2) {
    for (let x = 0; x < frame.width; x += 1 << LARGE_LOG2) fillArea(x, y, LARGE_LOG2, rows);
  }
}
