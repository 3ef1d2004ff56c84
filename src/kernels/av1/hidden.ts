// Colour under clear alpha cannot be seen, so it is made like the colour beside it, which is cheap to code.
import { frame, sampleAt, strideOf } from './frame';
import { MIN_LOG2 } from './samples';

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

/** Of a sample that covers one pixel, or with a `shift` four. */
// @inline
function shows(x: i32, y: i32, shift: i32): bool {
  const at = coverAt(x, y);
  return (shift ? load<u16>(at) | load<u16>(at + frame.lumaStride) : <u16>load<u8>(at)) != 0;
}

/** Gives hidden samples the mean of those that show in the smallest block that has any. `outer` is -1 for none. */
function fillPlane(plane: i32, x: i32, y: i32, log2: i32, outer: i32): void {
  const shift = plane ? frame.chromaShift : 0;
  const size = 1 << (log2 - shift);
  const first = sampleAt(plane, x, y);
  let sum = 0;
  let count = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const shown = <i32>shows(x + (column << shift), y + (row << shift), shift);
      sum += shown * <i32>load<u8>(first + <usize>row * strideOf(plane) + <usize>column);
      count += shown;
    }
  }
  const mean = count ? (sum + count / 2) / count : outer;
  if (mean < 0 || count == size * size) return;
  if (count && log2 > MIN_LOG2) {
    const half = 1 << (log2 - 1);
    for (let part = 0; part < 4; part++)
      fillPlane(plane, x + (part & 1) * half, y + (part >> 1) * half, log2 - 1, mean);
    return;
  }
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      if (!shows(x + (column << shift), y + (row << shift), shift))
        store<u8>(first + <usize>row * strideOf(plane) + <usize>column, mean);
    }
  }
}

/** For a block of 8x8 or more. One that is hidden all over is left as it is. */
export function fillHidden(x: i32, y: i32, log2: i32): void {
  if (!frame.cover || !anyHidden(x, y, log2)) return;
  for (let plane = 0; plane < frame.planes; plane++) fillPlane(plane, x, y, log2, -1);
}
