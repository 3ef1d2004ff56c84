// Turns rows into the pixels that lossless WebP codes: 32 bits with blue in the low byte, then green, red and alpha.
import { ZERO } from '../../simd/lanes';
import { OPAQUE_BLACK } from '../vp8l-predictors';

const SWAP_RED_AND_BLUE = memory.data<u8>([2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15], 16);
const GREEN_TO_SIDES = memory.data<u8>(
  [1, ZERO, 1, ZERO, 5, ZERO, 5, ZERO, 9, ZERO, 9, ZERO, 13, ZERO, 13, ZERO],
  16,
);

export function vp8lFromRgba(from: usize, width: usize, subtractGreen: bool, to: usize): void {
  const swap = v128.load(SWAP_RED_AND_BLUE);
  const greens = subtractGreen ? v128.load(GREEN_TO_SIDES) : i8x16.splat(ZERO);
  for (const end = from + 4 * width; from < end; from += 16, to += 16) {
    const pixels = v128.load(from);
    v128.store(to, i8x16.sub(i8x16.swizzle(pixels, swap), i8x16.swizzle(pixels, greens)));
  }
}

/** Makes each byte the green of an opaque pixel. */
export function vp8lFromBytes(from: usize, width: usize, to: usize): void {
  const black = i32x4.splat(OPAQUE_BLACK);
  for (const end = from + width; from < end; from += 4, to += 16) {
    const levels = i32x4.extend_low_i16x8_u(v128.load8x8_u(from));
    v128.store(to, v128.or(i32x4.shl(levels, 8), black));
  }
}

/** Packs `1 << bundleBits` indices into the green of each pixel, the first lowest. */
export function vp8lBundle(from: usize, width: usize, bundleBits: u32, to: usize): void {
  const step: u32 = 8 >> bundleBits;
  for (const end = from + width; from < end; to += 4) {
    let green: u32 = 0;
    for (let shift: u32 = 0; shift < 8 && from < end; shift += step)
      green |= (<u32>load<u8>(from++)) << shift;
    store<u32>(to, green << 8);
  }
}

/** Copies the alpha of RGBA pixels. */
export function vp8lTakeAlpha(from: usize, width: usize, to: usize): void {
  for (const end = to + width; to < end; from += 32, to += 8) {
    const shorts = i16x8.narrow_i32x4_u(
      i32x4.shr_u(v128.load(from), 24),
      i32x4.shr_u(v128.load(from, 16), 24),
    );
    v128.store64_lane(to, i8x16.narrow_i16x8_u(shorts, shorts), 0);
  }
}

export function vp8lIsOpaque(from: usize, width: usize): bool {
  const end = from + 4 * width;
  let common = i32x4.splat(-1);
  for (; from + 16 <= end; from += 16) common = v128.and(common, v128.load(from));
  for (; from < end; from += 4) common = v128.and(common, v128.load32_splat(from));
  return i32x4.all_true(i32x4.ge_u(common, i32x4.splat(OPAQUE_BLACK)));
}
