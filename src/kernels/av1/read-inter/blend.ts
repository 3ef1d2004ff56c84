// The blending of two predictions into the strip (sections 7.11.3.1 and 7.11.3.14).
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { peakOf, Plane } from '../read/frame';
import { clipped, splat } from '../samples';
import { WHOLE } from './masks';
import { BIAS, MASK_ROW, maskOf, PREDICTION_BYTES, PREDICTION_ROW, predictionOf } from './scratch';
import { extraBits } from './source';

/** Of two sets of samples, with the first one's weights in 64ths. */
// @inline
export function mixed(first: v128, second: v128, weights: v128): v128 {
  // A weight of 64 only fits the factor if that is negative.
  return i16x8.add(second, i16x8.q15mulr_sat_s(i16x8.sub(second, first), i16x8.mul(weights, splat(-512))));
}

/** Eight weights of the mask, for a plane with these shifts. */
// @inline
function weightsAt(x: usize, y: usize, shiftX: i32, shiftY: i32): v128 {
  if (!shiftX) return v128.load8x8_u(maskOf() + y * MASK_ROW + x);
  const upper = maskOf() + (y << shiftY) * MASK_ROW + 2 * x;
  const sums = i16x8.extadd_pairwise_i8x16_u(v128.load(upper));
  const all = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.load(upper + <usize>shiftY * MASK_ROW)));
  return i16x8.shr_u(i16x8.add(all, splat(2)), 2);
}

/** The strip has the intra prediction, and the first of the scratch the inter one. */
export function blendWithIntra(
  to: usize,
  stride: usize,
  width: i32,
  height: i32,
  shiftX: i32,
  shiftY: i32,
): void {
  for (let y: usize = 0; y < <usize>height; y++, to += stride) {
    for (let x: usize = 0; x < <usize>width; x += 8) {
      const moved = v128.load(predictionOf(0) + y * PREDICTION_ROW + 2 * x);
      v128.store(to + 2 * x, mixed(v128.load(to + 2 * x), moved, weightsAt(x, y, shiftX, shiftY)));
    }
  }
}

export function average(to: usize, stride: usize, width: i32, height: i32): void {
  const shift = extraBits() + 1;
  const half = splat(1 << (shift - 1));
  const bias = splat(BIAS >> extraBits());
  const peak = splat(peakOf());
  const bytes: usize = 2 * <usize>width;
  for (let row = predictionOf(0); height > 0; height--, row += PREDICTION_ROW, to += stride) {
    let at: usize = 0;
    do {
      // A sum that saturates is beyond the range of samples anyway.
      const sums = i16x8.add_sat_s(
        i16x8.add_sat_s(v128.load(row + at), v128.load(row + at, PREDICTION_BYTES)),
        half,
      );
      v128.store(to + at, clipped(i16x8.add(i16x8.shr_s(sums, shift), bias), peak));
    } while ((at += 16) < bytes);
  }
}

/** With one `weight` for the first prediction, or with the mask if that is 0. */
export function blendCompound(plane: Plane, to: usize, width: i32, height: i32, weight: i32): void {
  const shift = 6 + extraBits();
  const offset = i32x4.splat(WHOLE * BIAS + (1 << (shift - 1)));
  const peak = splat(peakOf());
  for (let y: usize = 0; y < <usize>height; y++, to += plane.stride) {
    for (let x: usize = 0; x < <usize>width; x += 8) {
      const weights = weight ? splat(weight) : weightsAt(x, y, plane.shiftX, plane.shiftY);
      const rest = i16x8.sub(splat(WHOLE), weights);
      const first = v128.load(predictionOf(0) + y * PREDICTION_ROW + 2 * x);
      const second = v128.load(predictionOf(1) + y * PREDICTION_ROW + 2 * x);
      const low = i32x4.add(i32x4.dot_i16x8_s(zipLow16(first, second), zipLow16(weights, rest)), offset);
      const high = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(first, second), zipHigh16(weights, rest)), offset);
      v128.store(
        to + 2 * x,
        clipped(i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift)), peak),
      );
    }
  }
}
