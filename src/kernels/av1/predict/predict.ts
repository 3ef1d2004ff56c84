// Intra prediction (section 7.11.2) of a block from its edges.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { ROW, splat } from '../samples';
import { predictDirection } from './directional';
import { ABOVE, edgeOf, Edges, LEFT } from './edges';
import {
  angleOf,
  DC,
  HORIZONTAL,
  PAETH,
  RECURSIVE,
  SMOOTH,
  SMOOTH_HORIZONTAL,
  SMOOTH_VERTICAL,
  VERTICAL,
} from './predictors';
import { predictRecursively } from './recursive';

/** Sm_Weights. Those of each size start at the entry of that number. */
// prettier-ignore
const SMOOTH_WEIGHTS = memory.data<i16>([
  0, 0, 0, 0, 255, 149, 85, 64, 255, 197, 146, 105, 73, 50, 37, 32,
  255, 225, 196, 170, 145, 123, 102, 84, 68, 54, 43, 33, 26, 20, 17, 16,
  255, 240, 225, 210, 196, 182, 169, 157, 145, 133, 122, 111, 101, 92, 83, 74,
  66, 59, 52, 45, 39, 34, 29, 25, 21, 17, 14, 12, 10, 9, 8, 8,
  255, 248, 240, 233, 225, 218, 210, 203, 196, 189, 182, 176, 169, 163, 156, 150,
  144, 138, 133, 127, 121, 116, 111, 106, 101, 96, 91, 86, 82, 77, 73, 69,
  65, 61, 57, 54, 50, 47, 44, 41, 38, 35, 32, 29, 27, 25, 22, 20,
  18, 16, 15, 13, 12, 10, 9, 8, 7, 6, 6, 5, 5, 4, 4, 4,
], 16);

/** From `near` at a weight of 256 to `far` at 0, times 256. It needs all 16 bits. */
// @inline
function blend(near: v128, far: v128, weight: v128): v128 {
  return i16x8.add(i16x8.mul(i16x8.sub(near, far), weight), i16x8.shl(far, 8));
}

/** A smooth mode that goes one way only is the mean of that way with itself. */
// @inline
function predictSmooth(
  above: usize,
  left: usize,
  width: usize,
  height: usize,
  predictor: i32,
  to: usize,
  stride: usize,
): void {
  const bottom = v128.load16_splat(left + height - 2);
  const right = v128.load16_splat(above + width - 2);
  const rounding = i16x8.splat(255);
  for (let x: usize = 0; x < width; x += 16) {
    const top = v128.load(above + x);
    const columnWeights = v128.load(SMOOTH_WEIGHTS + width + x);
    for (let y: usize = 0, at = to + x; y < height; y += 2, at += stride) {
      const down = blend(top, bottom, v128.load16_splat(SMOOTH_WEIGHTS + height + y));
      const across = blend(v128.load16_splat(left + y), right, columnWeights);
      const first = predictor == SMOOTH_HORIZONTAL ? across : down;
      const second = predictor == SMOOTH_VERTICAL ? down : across;
      v128.store(at, i16x8.shr_u(i16x8.avgr_u(first, i16x8.add(second, rounding)), 8));
    }
  }
}

/** The same in 32 bits, for samples of more than 8. */
function predictDeepSmooth(
  above: usize,
  left: usize,
  width: usize,
  height: usize,
  predictor: i32,
  to: usize,
  stride: usize,
): void {
  const bottom = <i32>load<u16>(left + height - 2);
  const right = <i32>load<u16>(above + width - 2);
  const downs = predictor == SMOOTH ? 1 : 2 * <i32>(predictor == SMOOTH_VERTICAL);
  const base = i32x4.splat(256 * (downs * bottom + (2 - downs) * right + 1));
  for (let x: usize = 0; x < width; x += 16) {
    const rises = i16x8.mul(i16x8.sub(v128.load(above + x), splat(bottom)), splat(downs));
    const weights = i16x8.mul(v128.load(SMOOTH_WEIGHTS + width + x), splat(2 - downs));
    const low = zipLow16(rises, weights);
    const high = zipHigh16(rises, weights);
    for (let y: usize = 0, at = to + x; y < height; y += 2, at += stride) {
      const row = i32x4.splat(
        (<i32>load<u16>(SMOOTH_WEIGHTS + height + y)) | ((<i32>load<u16>(left + y) - right) << 16),
      );
      const first = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(low, row), base), 9);
      v128.store(
        at,
        i16x8.narrow_i32x4_s(first, i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(high, row), base), 9)),
      );
    }
  }
}

function predictPaeth(
  above: usize,
  left: usize,
  width: usize,
  height: usize,
  to: usize,
  stride: usize,
): void {
  const corner = v128.load16_splat(above - 2);
  for (let x: usize = 0; x < width; x += 16) {
    const top = v128.load(above + x);
    const topRise = i16x8.sub(top, corner);
    const offSide = i16x8.abs(topRise);
    for (let y: usize = 0, at = to + x; y < height; y += 2, at += stride) {
      const side = v128.load16_splat(left + y);
      const sideRise = i16x8.sub(side, corner);
      const offTop = i16x8.abs(sideRise);
      const offCorner = i16x8.abs(i16x8.add(topRise, sideRise));
      const other = v128.bitselect(corner, top, i16x8.gt_s(offTop, offCorner));
      v128.store(at, v128.bitselect(other, side, i16x8.gt_s(offSide, i16x8.min_s(offTop, offCorner))));
    }
  }
}

// @inline
function fillColumns(samples: v128, height: usize, to: usize, stride: usize): void {
  for (const end = to + (height / 2) * stride; to < end; to += 2 * stride) {
    v128.store(to, samples);
    v128.store(to + stride, samples);
  }
}

/**
 * With any predictor but `FROM_LUMA`, `PALETTE` and `COPY`, into rows of 16-bit samples. A side of 4 may be
 * written as one of 8.
 */
export function predictRows(edges: Edges, predictor: i32, to: usize, stride: usize): void {
  const above = edgeOf(edges, ABOVE);
  const left = edgeOf(edges, LEFT);
  // In bytes of an edge.
  const width: usize = 2 * <usize>edges.shape.width;
  const height: usize = 2 * <usize>edges.shape.height;
  if (predictor == DC) {
    for (let x: usize = 0; x < width; x += 16) fillColumns(splat(edges.mean), height, to + x, stride);
  } else if (predictor == VERTICAL) {
    for (let x: usize = 0; x < width; x += 16) fillColumns(v128.load(above + x), height, to + x, stride);
  } else if (predictor == HORIZONTAL) {
    for (let y: usize = 0; y < height; y += 2, to += stride) {
      for (let x: usize = 0; x < width; x += 16) v128.store(to + x, v128.load16_splat(left + y));
    }
  } else if (predictor < DC) predictDirection(edges, angleOf(predictor), to, stride);
  else if (predictor == PAETH) predictPaeth(above, left, width, height, to, stride);
  else if (predictor >= RECURSIVE) predictRecursively(edges, predictor - RECURSIVE, to, stride);
  else if (edges.peak > 255) predictDeepSmooth(above, left, width, height, predictor, to, stride);
  else if (predictor == SMOOTH) predictSmooth(above, left, width, height, SMOOTH, to, stride);
  else if (predictor == SMOOTH_VERTICAL)
    predictSmooth(above, left, width, height, SMOOTH_VERTICAL, to, stride);
  else predictSmooth(above, left, width, height, SMOOTH_HORIZONTAL, to, stride);
}

/** The same into a block. */
// @inline
export function predict(edges: Edges, predictor: i32, to: usize): void {
  predictRows(edges, predictor, to, ROW);
}
