/** Narrows rows of 16-bit samples to bytes. */
export function av1PackRows(
  from: usize,
  fromStride: usize,
  to: usize,
  toStride: usize,
  width: usize,
  rows: i32,
): void {
  for (; rows > 0; rows--, from += fromStride, to += toStride) {
    for (let x: usize = 0; x < width; x += 16)
      v128.store(to + x, i8x16.narrow_i16x8_u(v128.load(from + 2 * x), v128.load(from + 2 * x, 16)));
  }
}
