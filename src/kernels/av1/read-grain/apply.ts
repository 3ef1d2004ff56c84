// Grain on a row of a plane (section 7.18.3.5). The noise comes in squares of 32 luma samples, each from a random
// place in the template, and each may overlap the next by two.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { clipped, LANE_NUMBERS, splat } from '../samples';
import {
  advanced,
  Grain,
  PlaneGrain,
  planeIn,
  rounded,
  scalingIn,
  TEMPLATE_ROW,
  templateIn,
  withinNoise,
} from './grain';

const SQUARE = 32;
/** A square's row of noise, that of the square above it, and its samples' levels. */
const NOISE = memory.data(3 * 2 * SQUARE, 16);
const NOISE_ABOVE = NOISE + 2 * SQUARE;
const LEVELS = NOISE_ABOVE + 2 * SQUARE;

// @inline
function firstRegister(grain: Grain, stripe: i32): i32 {
  return grain.seed ^ (((stripe * 37 + 178) & 255) << 8) ^ ((stripe * 173 + 105) & 255);
}

/** Where the square that a register stands for has its first row. */
// @inline
function squareIn(template: usize, plane: PlaneGrain, register: i32): usize {
  const x = 3 + ((3 + (register >> 12)) << (1 - plane.shiftX));
  const y = 3 + ((3 + ((register >> 8) & 15)) << (1 - plane.shiftY));
  return template + <usize>y * TEMPLATE_ROW + 2 * <usize>x;
}

/** Blends the noise at `at` with an earlier square's, at the first or second sample of their overlap. */
// @inline
function overlap(grain: Grain, at: usize, earlier: usize, shift: i32, position: i32): void {
  const earlierWeight = shift ? 23 : position ? 17 : 27;
  const weight = shift ? 22 : position ? 27 : 17;
  store<i16>(
    at,
    withinNoise(grain, rounded(earlierWeight * <i32>load<i16>(earlier) + weight * <i32>load<i16>(at), 5)),
  );
}

/** Cuts a square's row from the template. `before` is the register of the square to its left, or negative. */
// @inline
function cut(grain: Grain, plane: PlaneGrain, row: usize, register: i32, before: i32, to: usize): void {
  const from = squareIn(row, plane, register);
  const bytes = <usize>((2 * SQUARE) >> plane.shiftX);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
  if (before < 0 || !grain.overlaps) return;
  const earlier = squareIn(row, plane, before) + bytes;
  for (let x = 0; x < 2 >> plane.shiftX; x++)
    overlap(grain, to + 2 * <usize>x, earlier + 2 * <usize>x, plane.shiftX, x);
}

// @inline
function loadEight<Sample>(row: usize, x: i32): v128 {
  return sizeof<Sample>() == 1 ? v128.load8x8_u(row + <usize>x) : v128.load(row + 2 * <usize>x);
}

/** Luma at a plane's resolution. The last sample of an odd row stands alone. */
// @inline
function lumaAt<Sample>(grain: Grain, row: usize, x: i32, shiftX: i32): v128 {
  if (!shiftX) return loadEight<Sample>(row, x);
  const early = i32x4.extadd_pairwise_i16x8_s(loadEight<Sample>(row, 2 * x));
  const means = i16x8.avgr_u(
    i16x8.narrow_i32x4_s(early, i32x4.extadd_pairwise_i16x8_s(loadEight<Sample>(row, 2 * x + 8))),
    splat(0),
  );
  const last = grain.width - 1;
  if (last & 1 || last >= 2 * x + 16) return means;
  const isLast = i16x8.eq(v128.load(LANE_NUMBERS), splat(last / 2 - x));
  return v128.bitselect(splat(load<Sample>(row + <usize>last * sizeof<Sample>())), means, isLast);
}

// @inline
function narrowedSums(first: v128, second: v128, weights: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.dot_i16x8_s(zipLow16(first, second), weights), shift),
    i32x4.shr_s(i32x4.dot_i16x8_s(zipHigh16(first, second), weights), shift),
  );
}

/** Adds `NOISE` to the samples of a square's row. */
// @inline
function addNoise<Sample>(
  grain: Grain,
  index: i32,
  left: i32,
  count: i32,
  from: usize,
  luma: usize,
  to: usize,
): void {
  const plane = planeIn(grain, index);
  const scaling = scalingIn(grain, index);
  const weights = i32x4.splat((plane.lumaWeight & 0xffff) | (plane.ownWeight << 16));
  const peak = splat((1 << grain.bitDepth) - 1);
  for (let x = 0; x < count; x += 8) {
    const sums = narrowedSums(
      lumaAt<Sample>(grain, luma, left + x, plane.shiftX),
      loadEight<Sample>(from, left + x),
      weights,
      6,
    );
    v128.store(LEVELS + 2 * <usize>x, clipped(i16x8.add_sat_s(sums, splat(plane.offset)), peak));
  }
  for (let x = 0; x < count; x += 8) {
    const at = LEVELS + 2 * <usize>x;
    let scales = v128.load8_lane(scaling + <usize>load<u16>(at), splat(0), 0);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 2), scales, 2);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 4), scales, 4);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 6), scales, 6);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 8), scales, 8);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 10), scales, 10);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 12), scales, 12);
    scales = v128.load8_lane(scaling + <usize>load<u16>(at, 14), scales, 14);
    const noise = i16x8.q15mulr_sat_s(
      v128.load(NOISE + 2 * <usize>x),
      i16x8.shl(scales, 15 - grain.scalingShift),
    );
    const sums = i16x8.add(loadEight<Sample>(from, left + x), noise);
    const samples = i16x8.min_s(i16x8.max_s(sums, splat(plane.least)), splat(plane.most));
    if (sizeof<Sample>() == 1)
      v128.store64_lane(to + <usize>(left + x), i8x16.narrow_i16x8_u(samples, samples), 0);
    else v128.store(to + 2 * <usize>(left + x), samples);
  }
}

function addToRow<Sample>(grain: Grain, index: i32, y: i32, from: usize, luma: usize, to: usize): void {
  const plane = planeIn(grain, index);
  const width = (grain.width + plane.shiftX) >> plane.shiftX;
  const side = SQUARE >> plane.shiftX;
  const height = SQUARE >> plane.shiftY;
  const stripe = y / height;
  const line = y % height;
  const row = templateIn(grain, index) + <usize>line * TEMPLATE_ROW;
  const overlapsAbove = grain.overlaps && stripe > 0 && line < 2 >> plane.shiftY;
  for (
    let left = 0, register = firstRegister(grain, stripe), above = firstRegister(grain, stripe - 1);
    left < width;
    left += side
  ) {
    cut(grain, plane, row, advanced(register), left ? register : -1, NOISE);
    register = advanced(register);
    if (overlapsAbove) {
      cut(grain, plane, row + <usize>height * TEMPLATE_ROW, advanced(above), left ? above : -1, NOISE_ABOVE);
      above = advanced(above);
      for (let at: usize = 0; at < 2 * <usize>side; at += 2)
        overlap(grain, NOISE + at, NOISE_ABOVE + at, plane.shiftY, line);
    }
    addNoise<Sample>(grain, index, left, min(side, width - left), from, luma, to);
  }
}

/**
 * For `rows` of a plane from its row `y`. Samples are of the frame's own size. `luma` is the row over the first,
 * without grain.
 */
export function av1AddGrain(
  settings: usize,
  index: i32,
  y: i32,
  rows: i32,
  from: usize,
  fromStride: usize,
  luma: usize,
  lumaStride: usize,
  to: usize,
  toStride: usize,
): void {
  const grain = changetype<Grain>(settings);
  for (
    const end = y + rows;
    y < end;
    y++, from += fromStride, luma += lumaStride << planeIn(grain, index).shiftY, to += toStride
  ) {
    if (grain.bitDepth == 8) addToRow<u8>(grain, index, y, from, luma, to);
    else addToRow<u16>(grain, index, y, from, luma, to);
  }
}
