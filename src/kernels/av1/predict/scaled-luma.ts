// The last step of chroma from luma (section 7.11.5).
import { clipped, ROW, splat } from '../samples';
import { Shape } from '../shapes';

/** Predicts `mean` and `alpha` 64ths of `detail`: a block of luma at chroma's resolution, less its mean, times 8. */
// @inline
export function addScaledLuma(
  detail: usize,
  mean: i32,
  alpha: i32,
  peak: i32,
  shape: Shape,
  to: usize,
  stride: usize,
): void {
  const level = splat(mean);
  const signedAlpha = splat(alpha);
  const factor = splat(abs(alpha) << 9);
  const peaks = splat(peak);
  const width: usize = 2 * <usize>shape.width;
  for (const end = detail + ROW * <usize>shape.height; detail < end; detail += ROW, to += stride) {
    for (let at: usize = 0; at < width; at += 16) {
      const luma = v128.load(detail + at);
      const negative = i16x8.shr_s(v128.xor(luma, signedAlpha), 15);
      const amount = i16x8.sub(v128.xor(i16x8.q15mulr_sat_s(i16x8.abs(luma), factor), negative), negative);
      v128.store(to + at, clipped(i16x8.add(level, amount), peaks));
    }
  }
}
