// Undoes the other transforms of lossless WebP, and hands over its pixels, a row at a time.
import { ZERO } from '../../simd/lanes';

// Swizzles of four pixels, each of which is blue, green, red and alpha.
// prettier-ignore
const GREEN_TO_OTHERS = memory.data<u8>([1, ZERO, 1, ZERO, 5, ZERO, 5, ZERO, 9, ZERO, 9, ZERO, 13, ZERO, 13, ZERO], 16);
const TO_RGBA = memory.data<u8>([2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15], 16);
const TO_RGB = memory.data<u8>([2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, ZERO, ZERO, ZERO, ZERO], 16);
// prettier-ignore
const TO_GREEN = memory.data<u8>([1, 5, 9, 13, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, ZERO], 16);

const FRACTION_BITS = 5;

export function vp8lAddGreen(from: usize, to: usize, width: u32): void {
  const greens = v128.load(GREEN_TO_OTHERS);
  for (let x: usize = 0; x < 4 * width; x += 16) {
    const pixels = v128.load(from + x);
    v128.store(to + x, i8x16.add(pixels, i8x16.swizzle(pixels, greens)));
  }
}

/** Adds to the low byte of each 16-bit lane the product of a signed byte, also there, and a factor. */
// @inline
function addDeltas(pixels: v128, channel: v128, factors: v128): v128 {
  const product = i16x8.mul(i16x8.shr_s(i16x8.shl(channel, 8), 8), factors);
  return i8x16.add(pixels, i16x8.shr_u(i16x8.shl(product, 8 - FRACTION_BITS), 8));
}

/** The colour transform. Each of `tiles` has the factors green to red, green to blue and red to blue. */
export function vp8lMixColours(from: usize, to: usize, width: u32, tiles: usize, tileBits: u32): void {
  const greens = v128.load(GREEN_TO_OTHERS);
  for (let x: usize = 0; x < 4 * width; tiles += 4) {
    const fromGreen = i32x4.splat(((<i32>load<i8>(tiles)) << 16) | ((<i32>load<i8>(tiles, 1)) & 0xffff));
    const fromRed = i32x4.splat((<i32>load<i8>(tiles, 2)) & 0xffff);
    for (const end = min<usize>(x + (4 << tileBits), 4 * width); x < end; x += 16) {
      let pixels = v128.load(from + x);
      pixels = addDeltas(pixels, i8x16.swizzle(pixels, greens), fromGreen);
      v128.store(to + x, addDeltas(pixels, i32x4.shr_u(pixels, 16), fromRed));
    }
  }
}

/** Makes a palette of 256 from the differences between its first `count` colours. The rest are transparent. */
export function vp8lSumPalette(from: usize, count: u32, to: usize): void {
  memory.fill(to, 0, 4 * 256);
  let colour = i32x4.splat(0);
  for (let x: usize = 0; x < 4 * count; x += 4) {
    colour = i8x16.add(colour, v128.load32_zero(from + x));
    v128.store32_lane(to + x, colour, 0);
  }
}

// @inline
function lookUpBundles(from: usize, to: usize, end: usize, palette: usize, indexBits: u32): void {
  for (; to < end; from += 4) {
    const bundle = <u32>load<u8>(from, 1);
    for (let shift: u32 = 0; shift < 8; shift += indexBits, to += 4)
      store<u32>(to, load<u32>(palette + 4 * ((bundle >> shift) & ((1 << indexBits) - 1))));
  }
}

/** Colour indexing. Each green of `from` holds `1 << bundleBits` of the row's `width` indices. */
export function vp8lLookUp(from: usize, to: usize, width: u32, palette: usize, bundleBits: u32): void {
  const end = to + 4 * width;
  if (bundleBits) lookUpBundles(from, to, end, palette, 8 >> bundleBits);
  else for (; to < end; from += 4, to += 4) store<u32>(to, load<u32>(palette + 4 * <u32>load<u8>(from, 1)));
}

// @inline
function rearrange(from: usize, to: usize, width: u32, mask: v128, channels: usize): void {
  for (const end = from + 4 * width; from < end; from += 16, to += 4 * channels)
    v128.store(to, i8x16.swizzle(v128.load(from), mask));
}

/** With 3 or 4 channels. */
export function vp8lTakeRgb(from: usize, to: usize, width: u32, channels: u32): void {
  rearrange(from, to, width, v128.load(channels == 4 ? TO_RGBA : TO_RGB), channels);
}

export function vp8lTakeGreen(from: usize, to: usize, width: u32): void {
  rearrange(from, to, width, v128.load(TO_GREEN), 1);
}
