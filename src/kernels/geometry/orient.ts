import { zipHigh16, zipHigh32, zipHigh8, zipLow16, zipLow32, zipLow8 } from '../simd/lanes';

/** Stores the two halves of `rows` as two rows of eight bytes. */
// @inline
function storeTwoRows(to: usize, step: isize, rows: v128): void {
  v128.store64_lane(to, rows, 0);
  v128.store64_lane(to + step, rows, 1);
}

/** Transposes 8 rows of 16 bytes into 16 rows of 8. */
// @inline
function transposeTile(from: usize, fromStep: isize, to: usize, toStep: isize): void {
  const r0 = v128.load(from);
  const r1 = v128.load(from + fromStep);
  const r2 = v128.load(from + 2 * fromStep);
  const r3 = v128.load(from + 3 * fromStep);
  const r4 = v128.load(from + 4 * fromStep);
  const r5 = v128.load(from + 5 * fromStep);
  const r6 = v128.load(from + 6 * fromStep);
  const r7 = v128.load(from + 7 * fromStep);
  storeEightRows(to, toStep, zipLow8(r0, r1), zipLow8(r2, r3), zipLow8(r4, r5), zipLow8(r6, r7));
  storeEightRows(
    to + 8 * toStep,
    toStep,
    zipHigh8(r0, r1),
    zipHigh8(r2, r3),
    zipHigh8(r4, r5),
    zipHigh8(r6, r7),
  );
}

// @inline
function storeEightRows(to: usize, step: isize, a: v128, b: v128, c: v128, d: v128): void {
  storeTwoRows(to, step, zipLow32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to + 2 * step, step, zipHigh32(zipLow16(a, b), zipLow16(c, d)));
  storeTwoRows(to + 4 * step, step, zipLow32(zipHigh16(a, b), zipHigh16(c, d)));
  storeTwoRows(to + 6 * step, step, zipHigh32(zipHigh16(a, b), zipHigh16(c, d)));
}

/**
 * Fills `rows` rows with the pixels found at `origin + x * stepX + y * stepY`: any flip or quarter turn.
 * It works column by column, so that a turn reads along the source's rows.
 */
export function gatherPixels(
  origin: usize,
  stepX: isize,
  stepY: isize,
  pixelBytes: usize,
  width: isize,
  rows: isize,
  to: usize,
  stride: isize,
): void {
  let x: isize = 0;
  if (pixelBytes == 1 && abs(stepY) == 1 && rows == 16) {
    const from = stepY > 0 ? origin : origin - 15;
    const first = stepY > 0 ? to : to + 15 * stride;
    for (; x + 8 <= width; x += 8) transposeTile(from + x * stepX, stepX, first + x, stepY * stride);
  }
  for (; x < width; x++) {
    let from = origin + x * stepX;
    let at = to + x * pixelBytes;
    const end = at + rows * stride;
    // A copy may be wider than the pixel: the next column overwrites the excess.
    if (pixelBytes <= 4) for (; at < end; at += stride, from += stepY) store<u32>(at, load<u32>(from));
    else for (; at < end; at += stride, from += stepY) v128.store(at, v128.load(from));
  }
}
