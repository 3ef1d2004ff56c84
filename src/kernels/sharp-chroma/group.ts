// The group in hand, as planes of floats. A plane has four vectors, with a lane for each cell: the cells' upper
// left, upper right, lower left and lower right pixels.

import { FULL_CB, FULL_CR, HALF_CB, HALF_CR, LUMA } from './slot';

export const PLANE_BYTES: usize = 64;
export const GROUP_LUMA = memory.data(<i32>PLANE_BYTES, 16);
/** Chroma is 0 for grey. */
export const GROUP_CB = memory.data(<i32>PLANE_BYTES, 16);
export const GROUP_CR = memory.data(<i32>PLANE_BYTES, 16);

const NEUTRAL = memory.data<i16>([128], 16);
const SIXTEENTH = memory.data<f32>([0.0625], 16);

// @inline
function takeRow(pairs: v128, to: usize): void {
  v128.store(to, f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 16)));
  v128.store(to, f32x4.convert_i32x4_s(i32x4.shr_s(pairs, 16)), 16);
}

// @inline
function aboutNeutral(samples: usize): v128 {
  return i16x8.sub(v128.load8x8_u(samples), v128.load16_splat(NEUTRAL));
}

// @inline
export function takeLuma(slot: usize, pitch: usize, x: usize): void {
  takeRow(v128.load8x8_u(slot + LUMA * pitch + x), GROUP_LUMA);
  takeRow(v128.load8x8_u(slot + (LUMA + 1) * pitch + x), GROUP_LUMA + 32);
}

// @inline
export function takeFullChroma(slot: usize, pitch: usize, x: usize): void {
  takeRow(aboutNeutral(slot + FULL_CB * pitch + x), GROUP_CB);
  takeRow(aboutNeutral(slot + (FULL_CB + 1) * pitch + x), GROUP_CB + 32);
  takeRow(aboutNeutral(slot + FULL_CR * pitch + x), GROUP_CR);
  takeRow(aboutNeutral(slot + (FULL_CR + 1) * pitch + x), GROUP_CR + 32);
}

/** Three parts of `near` and one of `far`. */
// @inline
function blend(near: v128, far: v128): v128 {
  return i16x8.add(i16x8.add(near, far), i16x8.add(near, near));
}

// @inline
function inLevels(sixteenths: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(sixteenths)), v128.load32_splat(SIXTEENTH));
}

/** `near` and `far` are the group's first samples in the two lines that are nearest to the row. */
// @inline
function enlargeRow(near: usize, far: usize, to: usize): void {
  const before = blend(aboutNeutral(near - 1), aboutNeutral(far - 1));
  const own = v128.shuffle<i16>(before, before, 1, 2, 3, 4, 5, 6, 7, 0);
  const after = v128.shuffle<i16>(before, before, 2, 3, 4, 5, 6, 7, 0, 1);
  v128.store(to, inLevels(blend(own, before)));
  v128.store(to, inLevels(blend(own, after)), 16);
}

/** Takes the halved chroma as a decoder enlarges it: from the four nearest samples, as 9:3:3:1. */
export function takeEnlargedChroma(above: usize, slot: usize, below: usize, pitch: usize, x: usize): void {
  const cb = HALF_CB * pitch + (x >> 1);
  const cr = HALF_CR * pitch + (x >> 1);
  enlargeRow(slot + cb, above + cb, GROUP_CB);
  enlargeRow(slot + cb, below + cb, GROUP_CB + 32);
  enlargeRow(slot + cr, above + cr, GROUP_CR);
  enlargeRow(slot + cr, below + cr, GROUP_CR + 32);
}
