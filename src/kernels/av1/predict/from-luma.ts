// Chroma from luma (section 7.11.5): DC prediction, and a multiple of how luma differs from its mean.
import { frame, sampleAt } from '../frame';
import { LANE_NUMBERS, ROW, splat, sumOfFloats, sumOfLanes } from '../samples';
import { Shape } from '../shapes';
import { addScaledLuma } from './scaled-luma';

export const MAX_ALPHA = 16;

/** A block of luma at chroma's resolution, less its mean, times 8. The lanes beside one that is 4 wide are zero. */
const DETAIL = memory.data(32 * <i32>ROW, 16);
let energy: f32 = 0;

// @inline
function addProducts(sums: v128, a: v128, b: v128): v128 {
  return f32x4.add(sums, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(a, b)));
}

/** Reads the reconstructed luma from (x, y), for a chroma block of this shape. */
export function gatherLuma(x: i32, y: i32, shape: Shape): void {
  const width: usize = 2 * <usize>shape.width;
  const stride = frame.lumaStride;
  const below = frame.shiftY ? stride : 0;
  const inside = i16x8.gt_s(splat(shape.width), v128.load(LANE_NUMBERS));
  let sums = i32x4.splat(0);
  for (let row: usize = 0, from = sampleAt(0, x, y); row < ROW * <usize>shape.height; row += ROW) {
    for (let at: usize = 0; at < width; at += 16) {
      let samples: v128;
      if (frame.shiftX) {
        const upper = i16x8.extadd_pairwise_i8x16_u(v128.load(from + at));
        samples = i16x8.shl(i16x8.add(upper, i16x8.extadd_pairwise_i8x16_u(v128.load(from + below + at))), 1);
      } else samples = i16x8.shl(v128.load8x8_u(from + at / 2), 3);
      v128.store(DETAIL + row + at, samples);
      sums = i32x4.sub(sums, i32x4.dot_i16x8_s(samples, inside));
    }
    from += stride << frame.shiftY;
  }
  const mean = splat((sumOfLanes(sums) + (1 << (shape.log2Area - 1))) >> shape.log2Area);
  let squares = f32x4.splat(0);
  for (let row = DETAIL; row < DETAIL + ROW * <usize>shape.height; row += ROW) {
    for (let at = row; at < row + width; at += 16) {
      const detail = v128.and(i16x8.sub(v128.load(at), mean), inside);
      v128.store(at, detail);
      squares = addProducts(squares, detail, detail);
    }
  }
  energy = sumOfFloats(squares);
}

/** The multiple, in 64ths, that leaves the least squared error in a block of chroma. */
export function fitAlpha(source: usize, mean: i32, shape: Shape): f32 {
  const level = splat(mean);
  let products = f32x4.splat(0);
  for (let row: usize = 0; row < ROW * <usize>shape.height; row += ROW) {
    for (let at = row; at < row + 2 * <usize>shape.width; at += 16)
      products = addProducts(products, v128.load(DETAIL + at), i16x8.sub(v128.load(source + at), level));
  }
  return (64 * sumOfFloats(products)) / (energy + 1);
}

export function predictFromLuma(mean: i32, alpha: i32, shape: Shape, to: usize): void {
  addScaledLuma(DETAIL, mean, alpha, 255, shape, to, ROW);
}
