// Measures of a tile of 16 by 16 pixels.
// A tile is given as the address of its top left sample and the stride of its rows.

export const SIDE: usize = 16;
export const HALF: usize = SIDE / 2;
const AREA: usize = SIDE * SIDE;
/** The sum of the squares of a ramp from -7 to 7 over 8 by 8 samples. */
const RAMP_ENERGY: f64 = 8 * 168;

// @inline
function sumOf(lanes: v128): f64 {
  const halves = i32x4.add(lanes, i64x2.shuffle(lanes, lanes, 1, 0));
  return <f64>(i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1));
}

// @inline
function addSquares(sum: v128, shorts: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(shorts, shorts));
}

// @inline
function distance(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.max_u(a, b), i8x16.min_u(a, b));
}

export function meanOf(tile: usize, stride: usize): f64 {
  let sums = i16x8.splat(0);
  for (let y: usize = 0; y < SIDE; y++, tile += stride)
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.load(tile)));
  return sumOf(i32x4.extadd_pairwise_i16x8_u(sums)) / <f64>AREA;
}

export function meanSquareOf(tile: usize, stride: usize): f64 {
  let squares = i32x4.splat(0);
  for (let y: usize = 0; y < SIDE; y++, tile += stride)
    squares = addSquares(addSquares(squares, v128.load8x8_u(tile)), v128.load8x8_u(tile + HALF));
  return sumOf(squares) / <f64>AREA;
}

/** The mean variance within the groups of 2 by 2 samples of a square, whose `side` is 8 or 16. */
export function fineVariance(tile: usize, stride: usize, side: usize): f64 {
  let squares = i32x4.splat(0);
  let squaredSums = i32x4.splat(0);
  for (let y: usize = 0; y < side; y += 2, tile += 2 * stride) {
    for (let x: usize = 0; x < side; x += HALF) {
      const upper = v128.load8x8_u(tile + x);
      const lower = v128.load8x8_u(tile + stride + x);
      squares = addSquares(addSquares(squares, upper), lower);
      squaredSums = addSquares(squaredSums, i32x4.extadd_pairwise_i16x8_u(i16x8.add(upper, lower)));
    }
  }
  return (sumOf(squares) - sumOf(squaredSums) / 4) / <f64>(side * side);
}

/** The variance of 8 by 8 samples about the ramp that fits them best. */
function roughness(from: usize, stride: usize): f64 {
  const ramp = i16x8(-7, -5, -3, -1, 1, 3, 5, 7);
  let sums = i16x8.splat(0);
  let sloped = sums;
  let squares = sums;
  for (let y: i16 = -7; y <= 7; y += 2, from += stride) {
    const samples = v128.load8x8_u(from);
    sums = i16x8.add(sums, samples);
    sloped = i16x8.add(sloped, i16x8.mul(samples, i16x8.splat(y)));
    squares = addSquares(squares, samples);
  }
  const sum = sumOf(i32x4.extadd_pairwise_i16x8_u(sums));
  const across = sumOf(i32x4.dot_i16x8_s(sums, ramp));
  const down = sumOf(i32x4.extadd_pairwise_i16x8_s(sloped));
  return (sumOf(squares) - (sum * sum) / 64 - (across * across + down * down) / RAMP_ENERGY) / 64;
}

/** How many of the tile's quarters are a flat colour or a gradient, but for a variance of `limit`. */
export function plainQuarters(tile: usize, stride: usize, limit: f64): i32 {
  let count = 0;
  for (let quarter: usize = 0; quarter < 4; quarter++)
    count += <i32>(roughness(tile + (quarter >> 1) * HALF * stride + (quarter & 1) * HALF, stride) < limit);
  return count;
}

/** The share of the samples that are within `tolerance` of both the one to their right and the one below. */
export function flatShare(tile: usize, stride: usize, tolerance: i32): f64 {
  const limit = i8x16.splat(<i8>tolerance);
  let count = 0;
  for (let y: usize = 1; y < SIDE; y++, tile += stride) {
    const samples = v128.load(tile);
    const steps = i8x16.max_u(
      distance(samples, v128.load(tile, 1)),
      distance(samples, v128.load(tile + stride)),
    );
    // The last sample's neighbour is outside the tile.
    count += popcnt(i8x16.bitmask(i8x16.le_u(steps, limit)) & 0x7fff);
  }
  return <f64>count / <f64>((SIDE - 1) * (SIDE - 1));
}

/** Averages a plane's tile down to 8 by 8 samples, with a stride of 8. */
export function halveTile(tile: usize, stride: usize, to: usize): void {
  const half = i16x8.splat(2);
  for (let y: usize = 0; y < HALF; y++, tile += 2 * stride) {
    const sums = i16x8.add(
      i16x8.extadd_pairwise_i8x16_u(v128.load(tile)),
      i16x8.extadd_pairwise_i8x16_u(v128.load(tile + stride)),
    );
    const means = i16x8.shr_u(i16x8.add(sums, half), 2);
    v128.store64_lane(to + y * HALF, i8x16.narrow_i16x8_u(means, means), 0);
  }
}

/**
 * Copies a tile of interleaved bytes, with 1 to 4 channels, to 256 pixels of RGB in one row. Gives false, and
 * stops, at a pixel that is fully clear, as its colour may be anything.
 */
export function looksGatherTile(tile: usize, stride: usize, channels: usize, rgb: usize): bool {
  const hasAlpha = channels % 2 == 0;
  const nextColour: usize = channels < 3 ? 0 : 1;
  for (let y: usize = 0; y < SIDE; y++, tile += stride) {
    for (let at = tile; at < tile + SIDE * channels; at += channels, rgb += 3) {
      if (hasAlpha && load<u8>(at + channels - 1) == 0) return false;
      store<u8>(rgb, load<u8>(at));
      store<u8>(rgb, load<u8>(at + nextColour), 1);
      store<u8>(rgb, load<u8>(at + 2 * nextColour), 2);
    }
  }
  return true;
}
