// Prediction through an affine map, as two shears of each 8x8 samples (sections 7.11.3.5 to 7.11.3.7).
import { Plane, Warp } from '../read/frame';
import { sumsOfFour } from '../read/sums';
import { roundedSigned } from '../read/vectors/vector';
import { WARP_FILTERS } from '../tables/interpolation';
import { extraBits, finished, halfOf, loadEight, regionAt, source } from './source';

export const WARP_BITS = 16;
export const ONE = 1 << WARP_BITS;
const TAP_BITS = 7;

class Shear {
  alpha: i32;
  beta: i32;
  gamma: i32;
  delta: i32;
}
const shear = changetype<Shear>(memory.data(offsetof<Shear>(), 4));

/** The horizontal filter's results, transposed: 16 rows for each of eight columns. */
const COLUMNS = memory.data(8 * 32, 16);

// @inline
export function floorLog2(value: i64): i32 {
  return 63 - <i32>clz(abs(value));
}

/** About 2^14 over the divisor, if that is first brought between 1 and 2 (Div_Lut). */
export function reciprocalOf(divisor: i64): i64 {
  const log2 = floorLog2(divisor);
  const top = log2 > 8 ? roundedSigned(abs(divisor), log2 - 8) : abs(divisor) << (8 - log2);
  const factor = ((1 << 22) + ((<u32>top) >> 1)) / <u32>top;
  return divisor < 0 ? -(<i64>factor) : <i64>factor;
}

// @inline
function reduced(value: i64): i32 {
  return (<i32>roundedSigned(max<i64>(-0x8000, min<i64>(0x7fff, value)), 6)) << 6;
}

/** Prepares `warpBlock`, and tells whether the shears are small enough. */
export function useWarp(warp: Warp): bool {
  if (warp.xByX <= 0) return false;
  const factor = reciprocalOf(warp.xByX) * warp.yByX;
  const shift = floorLog2(warp.xByX) + 14;
  shear.alpha = reduced(warp.xByX - ONE);
  shear.beta = reduced(warp.xByY);
  shear.gamma = reduced(roundedSigned(factor << WARP_BITS, shift));
  shear.delta = reduced(<i64>(warp.yByY - ONE) - roundedSigned(factor * warp.xByY, shift));
  return 4 * abs(shear.alpha) + 7 * abs(shear.beta) < ONE && 4 * (abs(shear.gamma) + abs(shear.delta)) < ONE;
}

/** `phase` includes the rounding, and the offset to the table's middle. */
// @inline
function products(samples: v128, phase: i32): v128 {
  return i32x4.dot_i16x8_s(samples, v128.load(16 * <usize>(phase >> 10), WARP_FILTERS));
}

// @inline
function phaseOf(position: i64): i32 {
  return ((<i32>position) & (ONE - 1)) + ONE + 512;
}

// @inline
function shearRows<Sample>(x: i64, y: i64): void {
  const first = regionAt<Sample>(<i32>(x >> WARP_BITS) - 7, <i32>(y >> WARP_BITS) - 7, 15, 15);
  const stride = source.regionStride;
  const alpha = shear.alpha;
  const beta = shear.beta;
  const shift = TAP_BITS - extraBits();
  for (let row = 0; row < 16; row += 4) {
    // There are only 15 rows, so the last is made twice.
    const last = row < 12 ? 3 : 2;
    let from = first + <usize>row * stride;
    let phase = phaseOf(x) - 4 * alpha + (row - 7) * beta;
    for (
      let to = COLUMNS + 2 * <usize>row;
      to < COLUMNS + 8 * 32;
      to += 32, from += sizeof<Sample>(), phase += alpha
    ) {
      const sums = sumsOfFour(
        products(loadEight<Sample>(from), phase),
        products(loadEight<Sample>(from + stride), phase + beta),
        products(loadEight<Sample>(from + 2 * stride), phase + 2 * beta),
        products(loadEight<Sample>(from + <usize>last * stride), phase + last * beta),
      );
      const values = i32x4.shr_s(i32x4.add(sums, halfOf(shift)), shift);
      v128.store64_lane(to, i16x8.narrow_i32x4_s(values, values), 0);
    }
  }
}

// @inline
function shearFourColumns(from: usize, phase: i32, gamma: i32): v128 {
  return sumsOfFour(
    products(v128.load(from), phase),
    products(v128.load(from, 32), phase + gamma),
    products(v128.load(from, 64), phase + 2 * gamma),
    products(v128.load(from, 96), phase + 3 * gamma),
  );
}

/** Predicts samples of a plane from (left, top) out of the source. */
export function warpBlock<Sample>(
  warp: Warp,
  plane: Plane,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  to: usize,
  stride: usize,
  isCompound: bool,
): void {
  for (let y = 0; y < height; y += 8) {
    for (let x = 0; x < width; x += 8) {
      const centreX: i64 = (left + x + 4) << plane.shiftX;
      const centreY: i64 = (top + y + 4) << plane.shiftY;
      const down = (centreX * warp.yByX + centreY * warp.yByY + warp.y) >> plane.shiftY;
      shearRows<Sample>((centreX * warp.xByX + centreY * warp.xByY + warp.x) >> plane.shiftX, down);
      const gamma = shear.gamma;
      let phase = phaseOf(down) - 4 * shear.delta;
      for (
        let row: usize = 0, at = to + <usize>y * stride + 2 * <usize>x;
        row < 8;
        row++, at += stride, phase += shear.delta
      ) {
        const low = shearFourColumns(COLUMNS + 2 * row, phase - 4 * gamma, gamma);
        v128.store(
          at,
          finished(low, shearFourColumns(COLUMNS + 4 * 32 + 2 * row, phase, gamma), TAP_BITS, isCompound),
        );
      }
    }
  }
}
