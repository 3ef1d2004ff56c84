// From VP8's planes to RGB. The format leaves the arithmetic open; this gives the pixels that browsers show.
// Chroma is interpolated from its four nearest samples as 9:3:3:1, and each term of the BT.601 matrix is cut
// to 6 fraction bits before they are summed.
import { zipLow8 } from '../../simd/lanes';
import { rgbMask, storeRgb, storeRgba } from '../../simd/pixels';

// In 16384ths.
const FROM_LUMA = 19077;
const RED_FROM_CR = 26149;
const GREEN_FROM_CB = 6419;
const GREEN_FROM_CR = 13320;
const BLUE_FROM_CB = 33050;
// In 64ths: black, neutral chroma and the rounding.
const RED_OFFSET = 14234;
const GREEN_OFFSET = 8708;
const BLUE_OFFSET = 17685;

/** Each chroma plane's row, interpolated down and so 4 times its level, with its ends repeated. */
const LINE_BYTES = 2 * 8192 + 32;
const CB_LINE = memory.data(2 * LINE_BYTES, 16) + 16;
const CR_LINE = CB_LINE + LINE_BYTES;

function blendRows(near: usize, far: usize, count: usize, to: usize): void {
  for (let x: usize = 0; x < count; x += 8) {
    const most = v128.load8x8_u(near + x);
    v128.store(to + 2 * x, i16x8.add(i16x8.add(most, v128.load8x8_u(far + x)), i16x8.add(most, most)));
  }
  store<u16>(to - 2, load<u16>(to));
  store<u16>(to + 2 * count, load<u16>(to + 2 * count - 2));
}

// @inline
function between(near: usize, far: usize): v128 {
  const most = v128.load(near);
  const sum = i16x8.add(i16x8.add(most, v128.load(far)), i16x8.add(most, most));
  return i16x8.shr_u(i16x8.add(sum, i16x8.splat(8)), 4);
}

/** `level * factor >> 8`, without leaving 16 bits. */
// @inline
function term(level: v128, factor: i32): v128 {
  const fraction = i16x8.shr_u(i16x8.mul(level, i16x8.splat(<i16>(factor & 255))), 8);
  return i16x8.add(i16x8.mul(level, i16x8.splat(<i16>(factor >> 8))), fraction);
}

// @inline
function level(positive: v128, negative: v128): v128 {
  return i16x8.shr_u(i16x8.sub_sat_u(positive, negative), 6);
}

// @inline
function red(luma: v128, cr: v128): v128 {
  return level(i16x8.add(luma, term(cr, RED_FROM_CR)), i16x8.splat(<i16>RED_OFFSET));
}

// @inline
function green(luma: v128, cb: v128, cr: v128): v128 {
  const chroma = i16x8.add(term(cb, GREEN_FROM_CB), term(cr, GREEN_FROM_CR));
  return level(i16x8.add(luma, i16x8.splat(<i16>GREEN_OFFSET)), chroma);
}

// @inline
function blue(luma: v128, cb: v128): v128 {
  return level(i16x8.add(luma, term(cb, BLUE_FROM_CB)), i16x8.splat(<i16>BLUE_OFFSET));
}

// @inline
function interleaved(even: v128, odd: v128): v128 {
  return zipLow8(i8x16.narrow_i16x8_u(even, even), i8x16.narrow_i16x8_u(odd, odd));
}

/**
 * `near` and `far` are the two nearest rows of Cb, and those of Cr lie `crOffset` after them.
 * The result is RGBA if there is a row of `alpha`.
 */
export function vp8RowToRgb(
  luma: usize,
  near: usize,
  far: usize,
  crOffset: usize,
  alpha: usize,
  width: usize,
  to: usize,
): void {
  blendRows(near, far, (width + 1) >> 1, CB_LINE);
  blendRows(near + crOffset, far + crOffset, (width + 1) >> 1, CR_LINE);
  const mask = rgbMask();
  for (let x: usize = 0; x < width; x += 16) {
    const pixels = v128.load(luma + x);
    const yEven = term(v128.and(pixels, i16x8.splat(255)), FROM_LUMA);
    const yOdd = term(i16x8.shr_u(pixels, 8), FROM_LUMA);
    const cbEven = between(CB_LINE + x, CB_LINE + x - 2);
    const cbOdd = between(CB_LINE + x, CB_LINE + x + 2);
    const crEven = between(CR_LINE + x, CR_LINE + x - 2);
    const crOdd = between(CR_LINE + x, CR_LINE + x + 2);
    const reds = interleaved(red(yEven, crEven), red(yOdd, crOdd));
    const greens = interleaved(green(yEven, cbEven, crEven), green(yOdd, cbOdd, crOdd));
    const blues = interleaved(blue(yEven, cbEven), blue(yOdd, cbOdd));
    if (alpha) storeRgba(to + 4 * x, reds, greens, blues, v128.load(alpha + x));
    else storeRgb(to + 3 * x, reds, greens, blues, mask);
  }
}
