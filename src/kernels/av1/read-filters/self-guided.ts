// The self-guided filter (sections 7.17.2 and 7.17.3). Each of two boxes gives every sample a gain and an offset, which
// keep it where the box varies and draw it to the box's mean where that is flat. All of this is in 32-bit lanes.
import { ROUNDER } from '../../simd/float-pixel';
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { frame, peakOf } from '../read/frame';
import { noiseOf, SET, WEIGHTS } from '../read/restoration-units';
import { clipped, splat } from '../samples';

export const MAX_WIDTH = 64;

/** A line has a number for each column from -1, or from further left. */
const LINE: usize = 4 * (MAX_WIDTH + 16);
/** Sums down the columns, of samples and of their squares. */
const SUMS = memory.data(2 * <i32>LINE, 16);
/** For each box and each of four rows in turn: a line of losses, which are 256 less the gain, and a line of offsets. */
const ROW_BYTES: usize = 2 * LINE;
const ROWS = memory.data(2 * 4 * <i32>ROW_BYTES, 16);

// @inline
function rowOf(radius: i32, y: i32): usize {
  return ROWS + <usize>(4 * (radius - 1) + (y & 3)) * ROW_BYTES;
}

// @inline
function rounded(values: v128, shift: i32): v128 {
  return i32x4.shr_u(i32x4.add(values, i32x4.splat((1 << shift) >> 1)), shift);
}

// @inline
function squares(pairs: v128): v128 {
  return i32x4.dot_i16x8_s(pairs, pairs);
}

// prettier-ignore
// @inline
function sumColumns(centre: usize, stride: usize, width: usize, radius: i32): void {
  const zero = splat(0);
  for (let x: usize = 0, at = centre - 2 * <usize>(radius + 1); x < width + 2 * <usize>(radius + 1); x += 8, at += 16) {
    const above = v128.load(at - stride), middle = v128.load(at), below = v128.load(at + stride);
    let sums = i16x8.add(i16x8.add(above, middle), below);
    let low = i32x4.add(squares(zipLow16(above, below)), squares(zipLow16(middle, zero)));
    let high = i32x4.add(squares(zipHigh16(above, below)), squares(zipHigh16(middle, zero)));
    if (radius == 2) {
      const top = v128.load(at - 2 * stride), bottom = v128.load(at + 2 * stride);
      sums = i16x8.add(sums, i16x8.add(top, bottom));
      low = i32x4.add(low, squares(zipLow16(top, bottom)));
      high = i32x4.add(high, squares(zipHigh16(top, bottom)));
    }
    v128.store(SUMS + 4 * x, zipLow16(sums, zero)); v128.store(SUMS + 4 * x, zipHigh16(sums, zero), 16);
    v128.store(SUMS + 4 * x, low, LINE); v128.store(SUMS + 4 * x, high, LINE + 16);
  }
}

// @inline
function sumAlong(at: usize, radius: i32): v128 {
  const three = i32x4.add(i32x4.add(v128.load(at), v128.load(at, 4)), v128.load(at, 8));
  return radius == 1 ? three : i32x4.add(three, i32x4.add(v128.load(at, 12), v128.load(at, 16)));
}

/** Makes the row `y`, whose first sample is at `centre`. */
// @inline
function measureRow(centre: usize, stride: usize, width: usize, y: i32, radius: i32, strength: i32): void {
  sumColumns(centre, stride, width, radius);
  const area = (2 * radius + 1) * (2 * radius + 1);
  const scale = frame.bitDepth - 8;
  const row = rowOf(radius, y);
  const rounder = f32x4.splat(ROUNDER);
  const strengths = i32x4.splat(strength);
  for (let at: usize = 0; at < 4 * (width + 2); at += 16) {
    const sums = sumAlong(SUMS + at, radius);
    let energy = sumAlong(SUMS + LINE + at, radius);
    let total = sums;
    if (scale) {
      energy = rounded(energy, 2 * scale);
      total = rounded(sums, scale);
    }
    const variance = i32x4.max_s(i32x4.sub(i32x4.mul(energy, i32x4.splat(area)), squares(total)), splat(0));
    const z = rounded(i32x4.mul(variance, strengths), 20);
    // 256 less the gain is 256 / (z + 1) to the nearest, but 255 for a z of 0, and 0 from 255 on.
    const quotient = f32x4.div(f32x4.splat(256), f32x4.add(f32x4.convert_i32x4_s(z), f32x4.splat(1)));
    const nearest = i32x4.min_s(i32x4.sub(f32x4.add(quotient, rounder), rounder), i32x4.splat(255));
    const loss = v128.and(nearest, i32x4.lt_s(z, i32x4.splat(255)));
    const offset = rounded(
      i32x4.mul(i32x4.dot_i16x8_s(loss, i32x4.splat((4096 + area / 2) / area)), sums),
      12,
    );
    v128.store(row + at, loss);
    v128.store(row + at, offset, LINE);
  }
}

function measureSmall(centre: usize, stride: usize, width: usize, y: i32, strength: i32): void {
  measureRow(centre, stride, width, y, 1, strength);
}

function measureLarge(centre: usize, stride: usize, width: usize, y: i32, strength: i32): void {
  measureRow(centre, stride, width, y, 2, strength);
}

/** Weights of 4 for a sample and those beside it, and of 3 for the corners. */
// @inline
function weighedSmall(above: usize, middle: usize, below: usize): v128 {
  const corners = i32x4.add(
    i32x4.add(v128.load(above), v128.load(above, 8)),
    i32x4.add(v128.load(below), v128.load(below, 8)),
  );
  const cross = i32x4.add(sumAlong(middle, 1), i32x4.add(v128.load(above, 4), v128.load(below, 4)));
  return i32x4.sub(i32x4.shl(i32x4.add(corners, cross), 2), corners);
}

/** Weights of 5, 6 and 5 in two rows. */
// @inline
function weighedLarge(above: usize, below: usize): v128 {
  const all = i32x4.add(sumAlong(above, 1), sumAlong(below, 1));
  return i32x4.add(i32x4.add(i32x4.shl(all, 2), all), i32x4.add(v128.load(above, 4), v128.load(below, 4)));
}

/** By how many sixteenths a box changes samples, given its weighed losses and offsets. The weights add up to 32. */
// @inline
function changeOf(samples: v128, losses: v128, offsets: v128): v128 {
  return i32x4.shr_s(i32x4.add(i32x4.sub(offsets, i32x4.dot_i16x8_s(losses, samples)), i32x4.splat(256)), 9);
}

function strengthOf(set: i32, radius: i32): i32 {
  const side = 2 * radius + 1;
  const divisor = side * side * side * side * noiseOf(set, 2 - radius);
  return divisor ? ((1 << 20) + divisor / 2) / divisor : 0;
}

/** For up to `MAX_WIDTH` columns. The large box is only measured in the odd rows. */
export function filterSelfGuided(
  unit: usize,
  from: usize,
  to: usize,
  stride: usize,
  width: usize,
  rows: i32,
): void {
  const small = strengthOf(load<u8>(unit, SET), 1);
  const large = strengthOf(load<u8>(unit, SET), 2);
  const largeWeight = i32x4.splat(load<i8>(unit, WEIGHTS));
  const smallWeight = i32x4.splat(128 - <i32>load<i8>(unit, WEIGHTS) - <i32>load<i8>(unit, WEIGHTS + 1));
  const peak = splat(peakOf());
  for (let y = -2; y < rows; y++) {
    const centre = from + <usize>y * stride;
    if (small) measureSmall(centre + stride, stride, width, y + 1, small);
    if (large && !(y & 1)) measureLarge(centre + stride, stride, width, y + 1, large);
    if (y < 0) continue;
    const above = rowOf(1, y - 1),
      middle = rowOf(1, y),
      below = rowOf(1, y + 1);
    const upper = rowOf(2, (y - 1) | 1),
      lower = rowOf(2, y | 1);
    for (let at: usize = 0; at < 4 * width; at += 16) {
      const samples = v128.load16x4_u(centre + at / 2);
      let change = i32x4.splat(1 << 10);
      if (small) {
        const offsets = weighedSmall(above + LINE + at, middle + LINE + at, below + LINE + at);
        change = i32x4.add(
          change,
          i32x4.mul(
            changeOf(samples, weighedSmall(above + at, middle + at, below + at), offsets),
            smallWeight,
          ),
        );
      }
      if (large) {
        const offsets = weighedLarge(upper + LINE + at, lower + LINE + at);
        change = i32x4.add(
          change,
          i32x4.mul(changeOf(samples, weighedLarge(upper + at, lower + at), offsets), largeWeight),
        );
      }
      const values = i32x4.add(samples, i32x4.shr_s(change, 11));
      v128.store64_lane(
        to + <usize>y * stride + at / 2,
        clipped(i16x8.narrow_i32x4_s(values, values), peak),
        0,
      );
    }
  }
}
