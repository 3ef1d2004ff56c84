// Undoes the predictor transform of lossless WebP, a row at a time. Each tile's part is done four pixels at a
// time, so up to three more are written, which the next tile puts right.
import { OPAQUE_BLACK, predict } from '../vp8l-predictors';

/** For a constant mode that does not look to the left. */
// @inline
function addInParallel(mode: u32, from: usize, upper: usize, to: usize, x: usize, end: usize): void {
  for (; x < end; x += 16) {
    const top = v128.load(upper + x);
    const predicted = predict(mode, top, top, v128.load(upper + x - 4), v128.load(upper + x, 4));
    v128.store(to + x, i8x16.add(v128.load(from + x), predicted));
  }
}

/** For a constant mode that does. Only the first lane of `left` counts. */
// @inline
function addInTurn(mode: u32, from: usize, upper: usize, to: usize, x: usize, end: usize): void {
  let left = v128.load32_zero(to + x - 4);
  while (x < end) {
    // In drawings, four pixels often equal those above, and that can be checked without taking turns.
    const top = v128.load(upper + x);
    const topLeft = v128.load(upper + x - 4);
    const guess = predict(
      mode,
      v128.shuffle<i32>(left, topLeft, 0, 5, 6, 7),
      top,
      topLeft,
      v128.load(upper + x, 4),
    );
    if (!v128.any_true(v128.xor(i8x16.add(v128.load(from + x), guess), top))) {
      v128.store(to + x, top);
      left = v128.load32_zero(upper + x, 12);
      x += 16;
      continue;
    }
    for (const next = x + 16; x < next; x += 4) {
      const predicted = predict(
        mode,
        left,
        v128.load(upper + x),
        v128.load(upper + x - 4),
        v128.load(upper + x, 4),
      );
      left = i8x16.add(v128.load(from + x), predicted);
      v128.store32_lane(to + x, left, 0);
    }
  }
}

/** Mode 1 is a running sum. */
function addLeft(from: usize, to: usize, x: usize, end: usize): void {
  const zero = i32x4.splat(0);
  let left = v128.load32_splat(to + x - 4);
  for (; x < end; x += 16) {
    let sums = v128.load(from + x);
    sums = i8x16.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6));
    sums = i8x16.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5));
    v128.store(to + x, i8x16.add(sums, left));
    left = i8x16.add(left, v128.shuffle<i32>(sums, sums, 3, 3, 3, 3));
  }
}

/** `upper` is the result for the row before, or 0 for the first. The green of each of `tiles` is its mode. */
export function vp8lUnpredict(
  from: usize,
  upper: usize,
  to: usize,
  width: u32,
  tiles: usize,
  tileBits: u32,
): void {
  const rowEnd: usize = 4 * width;
  const above = upper ? v128.load32_zero(upper) : i32x4.splat(OPAQUE_BLACK);
  v128.store32_lane(to, i8x16.add(v128.load32_zero(from), above), 0);
  if (!upper) {
    addLeft(from, to, 4, rowEnd);
    return;
  }
  // What lies above and after the last pixel is this row's first.
  store<u32>(upper + rowEnd, load<u32>(to));
  for (let x: usize = 4, tileEnd: usize = 0; x < rowEnd; x = tileEnd, tiles += 4) {
    tileEnd += 4 << tileBits;
    const end = min(tileEnd, rowEnd);
    // prettier-ignore
    switch (load<u8>(tiles, 1) & 15) {
      case 1: addLeft(from, to, x, end); break;
      case 2: addInParallel(2, from, upper, to, x, end); break;
      case 3: addInParallel(3, from, upper, to, x, end); break;
      case 4: addInParallel(4, from, upper, to, x, end); break;
      case 5: addInTurn(5, from, upper, to, x, end); break;
      case 6: addInTurn(6, from, upper, to, x, end); break;
      case 7: addInTurn(7, from, upper, to, x, end); break;
      case 8: addInParallel(8, from, upper, to, x, end); break;
      case 9: addInParallel(9, from, upper, to, x, end); break;
      case 10: addInTurn(10, from, upper, to, x, end); break;
      case 11: addInTurn(11, from, upper, to, x, end); break;
      case 12: addInTurn(12, from, upper, to, x, end); break;
      case 13: addInTurn(13, from, upper, to, x, end); break;
      default: addInParallel(0, from, upper, to, x, end);
    }
  }
}
