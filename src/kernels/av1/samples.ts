// A block of samples is 16-bit, in rows of `ROW` bytes whatever its shape. One that is 4 wide fills half of each
// row's first vector, and the other half may hold anything.
import { zipHigh64 } from '../simd/lanes';
import { transposeTo } from '../simd/transpose';
import { MIN_LOG2, Shape } from './shapes';

export const ROW: usize = 128;
export const BLOCK_BYTES: usize = 64 * ROW;

export const LANE_NUMBERS = memory.data<i16>([0, 1, 2, 3, 4, 5, 6, 7], 16);

// @inline
export function splat(value: i32): v128 {
  return i16x8.splat(<i16>value);
}

export function loadBlock(from: usize, stride: usize, width: usize, height: usize, to: usize): void {
  for (const end = to + height * ROW; to < end; to += ROW, from += stride) {
    for (let x: usize = 0; x < width; x += 8) v128.store(to + 2 * x, v128.load8x8_u(from + x));
  }
}

/** Stores up to 8 samples of a row as bytes, clipped. */
// @inline
export function storeSamples(to: usize, samples: v128, log2Width: i32): void {
  const bytes = i8x16.narrow_i16x8_u(samples, samples);
  if (log2Width == MIN_LOG2) v128.store32_lane(to, bytes, 0);
  else v128.store64_lane(to, bytes, 0);
}

export function storeBlock(from: usize, shape: Shape, to: usize, stride: usize): void {
  const log2Width = shape.log2Width;
  const width: usize = 1 << log2Width;
  for (const end = from + <usize>shape.height * ROW; from < end; from += ROW, to += stride) {
    for (let x: usize = 0; x < width; x += 8) storeSamples(to + x, v128.load(from + 2 * x), log2Width);
  }
}

// @inline
export function subtractBlocks(source: usize, prediction: usize, shape: Shape, to: usize): void {
  const width: usize = 2 * <usize>shape.width;
  for (let row: usize = 0, end = <usize>shape.height * ROW; row < end; row += ROW) {
    for (let at = row; at < row + width; at += 16)
      v128.store(to + at, i16x8.sub(v128.load(source + at), v128.load(prediction + at)));
  }
}

// @inline
export function sumOfLanes(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, zipHigh64(lanes, lanes));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

// @inline
export function sumOfFloats(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, zipHigh64(lanes, lanes));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** To the range from 0 to `peak`. */
// @inline
export function clipped(samples: v128, peak: v128): v128 {
  return i16x8.min_s(i16x8.max_s(samples, i16x8.splat(0)), peak);
}

/** Transposes 8x8 samples into a block's rows. */
// @inline
export function transpose(from: usize, stride: usize, to: usize): void {
  transposeTo(from, stride, to, ROW);
}
