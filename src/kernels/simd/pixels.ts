import { ZERO, zipHigh16, zipHigh8, zipLow16, zipLow8 } from './lanes';

const RGBX_TO_RGB = memory.data<u8>([0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, ZERO, ZERO, ZERO, ZERO], 16);

/** The mask that `storeRgb` needs. */
// @inline
export function rgbMask(): v128 {
  return v128.load(RGBX_TO_RGB);
}

/** Interleaves 16 samples of each of three channels. Writes 4 bytes past the 48. */
// @inline
export function storeRgb(to: usize, red: v128, green: v128, blue: v128, mask: v128): void {
  const low = zipLow8(red, green);
  const high = zipHigh8(red, green);
  const blueLow = zipLow8(blue, blue);
  const blueHigh = zipHigh8(blue, blue);
  v128.store(to, i8x16.swizzle(zipLow16(low, blueLow), mask));
  v128.store(to, i8x16.swizzle(zipHigh16(low, blueLow), mask), 12);
  v128.store(to, i8x16.swizzle(zipLow16(high, blueHigh), mask), 24);
  v128.store(to, i8x16.swizzle(zipHigh16(high, blueHigh), mask), 36);
}

/** Interleaves 16 samples of each of four channels. */
// @inline
export function storeRgba(to: usize, red: v128, green: v128, blue: v128, alpha: v128): void {
  const low = zipLow8(red, green);
  const high = zipHigh8(red, green);
  const restLow = zipLow8(blue, alpha);
  const restHigh = zipHigh8(blue, alpha);
  v128.store(to, zipLow16(low, restLow));
  v128.store(to, zipHigh16(low, restLow), 16);
  v128.store(to, zipLow16(high, restHigh), 32);
  v128.store(to, zipHigh16(high, restHigh), 48);
}
