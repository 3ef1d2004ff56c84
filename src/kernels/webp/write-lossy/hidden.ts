// Replaces the colours under fully clear alpha with ones that are cheap to code.

/** For each pixel of a macroblock, whether it has a colour yet. */
const KNOWN = memory.data(16 * 16, 16);
const PLANES = 3;

/** Gives the unknown pixels of a square the mean of the known ones, if there are both. */
function fillSquare(known: usize, size: i32, samples: usize, stride: usize, planeBytes: usize): void {
  let count = 0;
  for (let y = 0; y < size; y++) for (let x = 0; x < size; x++) count += load<u8>(known + 16 * y + x);
  if (count === 0 || count === size * size) return;
  for (let plane = 0; plane < PLANES; plane++, samples += planeBytes) {
    let sum = count >> 1;
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++)
        sum += <i32>load<u8>(known + 16 * y + x) * <i32>load<u8>(samples + <usize>y * stride + x);
    }
    const mean = sum / count;
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++)
        if (!load<u8>(known + 16 * y + x)) store<u8>(samples + <usize>y * stride + x, mean);
    }
  }
  for (let y = 0; y < size; y++) for (let x = 0; x < size; x++) store<u8>(known + 16 * y + x, 1);
}

/**
 * Works on up to 16 rows of four planes of full size, each `planeBytes` after the one before: Y, Cb, Cr
 * and alpha. A clear pixel gets the mean of the smallest square around it that has anything to see.
 * For each macroblock it leaves 16 bits at `visible`, as `Frame` describes them.
 */
export function vp8FillClear(
  planes: usize,
  stride: usize,
  planeBytes: usize,
  width: i32,
  rows: i32,
  visible: usize,
): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const zero = i8x16.splat(0);
  for (let left = 0; left < width; left += 16, planes += 16, visible += 2) {
    const inside = i8x16.neg(i8x16.lt_s(lanes, i8x16.splat(<i8>min(width - left, 16))));
    let everywhere = inside;
    let blocks = 0;
    for (let y = 0; y < 16; y++) {
      const known =
        y < rows ? i8x16.min_u(v128.load(planes + planeBytes * PLANES + <usize>y * stride), inside) : zero;
      v128.store(KNOWN + 16 * y, known);
      everywhere = v128.and(everywhere, known);
      blocks |= i32x4.bitmask(i32x4.ne(known, zero)) << (y & ~3);
    }
    store<u16>(visible, blocks);
    if (blocks === 0 || i8x16.all_true(everywhere)) continue;
    for (let size = 2; size <= 16; size *= 2) {
      for (let y = 0; y < 16; y += size) {
        for (let x = 0; x < 16; x += size)
          fillSquare(KNOWN + 16 * y + x, size, planes + <usize>y * stride + x, stride, planeBytes);
      }
    }
  }
}
