// Measures how busy a plane is around each block, since detail hides errors. The plane is whole blocks.
//
// A cell stands for 4x4 samples, as a vector of floats: their mean, the mean square of their four 2x2 means,
// the square of their mean, and a spare. An average of cells so gives the variance at half and at quarter size.

import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../../simd/lanes';
import { sumLanes } from './sum-lanes';

const CELL_BYTES: usize = 16;
/** A block's sensitivity is three floats: to errors in fine detail, to those in coarse, and luma's factor for chroma. */
export const SENSITIVITY_BYTES: usize = 12;
const CHROMA_FACTOR: usize = 8;
const MID_GREY: f32 = 128;
/** Errors of chroma show less in bright places: the factor is `BRIGHTNESS_SCALE / (BRIGHTNESS_OFFSET + luma)`. */
const BRIGHTNESS_SCALE: f32 = 300;
const BRIGHTNESS_OFFSET: f32 = 200;

/** The sums of the 2x2 squares in 16 samples of two rows. */
// @inline
function sumSquares(upper: v128, lower: v128): v128 {
  return i16x8.add(i16x8.extadd_pairwise_i8x16_u(upper), i16x8.extadd_pairwise_i8x16_u(lower));
}

/** Writes `rows` rows of `columns` cells. */
export function jpegMeasureCells(from: usize, stride: usize, columns: i32, rows: i32, cells: usize): void {
  const perSample = f32x4.splat(1.0 / 16);
  const perSquare = f32x4.splat(1.0 / 64);
  for (; rows > 0; rows--, from += 4 * stride, cells += <usize>columns * CELL_BYTES) {
    for (let column = 0; column < columns; column += 4) {
      const at = from + <usize>column * 4;
      const top = sumSquares(v128.load(at), v128.load(at + stride));
      const bottom = sumSquares(v128.load(at + 2 * stride), v128.load(at + 3 * stride));
      const sums = i32x4.extadd_pairwise_i16x8_s(i16x8.add(top, bottom));
      const squares = i32x4.add(i32x4.dot_i16x8_s(top, top), i32x4.dot_i16x8_s(bottom, bottom));
      const mean = f32x4.mul(f32x4.convert_i32x4_s(sums), perSample);
      const fine = f32x4.mul(f32x4.convert_i32x4_s(squares), perSquare);
      const coarse = f32x4.mul(mean, mean);
      const to = cells + <usize>column * CELL_BYTES;
      v128.store(to, zipLow64(zipLow32(mean, fine), zipLow32(coarse, coarse)));
      v128.store(to, zipHigh64(zipLow32(mean, fine), zipLow32(coarse, coarse)), 16);
      v128.store(to, zipLow64(zipHigh32(mean, fine), zipHigh32(coarse, coarse)), 32);
      v128.store(to, zipHigh64(zipHigh32(mean, fine), zipHigh32(coarse, coarse)), 48);
    }
  }
}

/** Weighs three neighbours 1, 2 and 1. */
// @inline
function blend(before: v128, middle: v128, after: v128): v128 {
  return f32x4.add(f32x4.add(before, after), f32x4.add(middle, middle));
}

// @inline
function blendRows(above: usize, middle: usize, below: usize, offset: usize): v128 {
  return blend(v128.load(above + offset), v128.load(middle + offset), v128.load(below + offset));
}

// @inline
function sumRows(first: usize, second: usize, offset: usize): v128 {
  return f32x4.add(v128.load(first + offset), v128.load(second + offset));
}

/** Of the 2x2 cells that begin at `upper` and `lower`, the least variance within one, at half size. */
// @inline
function leastVariance(upper: usize, lower: usize): f32 {
  const fronts = zipLow64(v128.load64_zero(upper, 4), v128.load64_zero(upper + CELL_BYTES, 4));
  const backs = zipLow64(v128.load64_zero(lower, 4), v128.load64_zero(lower + CELL_BYTES, 4));
  const variances = f32x4.abs(
    f32x4.sub(v128.shuffle<f32>(fronts, backs, 0, 2, 4, 6), v128.shuffle<f32>(fronts, backs, 1, 3, 5, 7)),
  );
  const halves = f32x4.pmin(variances, zipHigh64(variances, variances));
  return f32x4.extract_lane(f32x4.pmin(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2)), 0);
}

/** What is left of an error's visibility among a variance. */
// @inline
function unmasked(variance: v128, knee: v128, tail: v128): v128 {
  const share = f32x4.div(knee, f32x4.add(knee, f32x4.abs(variance)));
  return f32x4.add(share, f32x4.mul(tail, f32x4.sqrt(share)));
}

/**
 * Writes the sensitivities of one row of blocks, given all `rows` rows of `columns` cells. The fine one is the mean
 * over the 3x3 cells around each of the block's four, so a calm corner counts; the coarse one is over the 4x4
 * around the block. A knee is the variance that halves the sensitivity, `tail` slows the fall beyond it, and
 * black is more sensitive than grey by the share `darkness`. Both sensitivities gain `edgeGain` times the
 * variance at half size, and up to `outlineGain` times that if one of the block's own cells is calm.
 */
// prettier-ignore
export function jpegWeighBlocks(
  cells: usize, columns: i32, rows: i32, blockRow: i32, fineKnee: f32, coarseKnee: f32, tail: f32, darkness: f32,
  edgeGain: f32, outlineGain: f32, to: usize,
): void {
  const rowBytes = <usize>columns * CELL_BYTES;
  const upper = cells + <usize>blockRow * 2 * rowBytes, lower = upper + rowBytes;
  const above = blockRow > 0 ? upper - rowBytes : upper, below = 2 * blockRow + 2 < rows ? lower + rowBytes : lower;
  const sixteenth = f32x4.splat(1.0 / 16), tails = f32x4.splat(tail);
  for (let left: usize = 0; left < rowBytes; left += 2 * CELL_BYTES, to += SENSITIVITY_BYTES) {
    const right = left + CELL_BYTES;
    const before = left > 0 ? left - CELL_BYTES : left, after = min(right + CELL_BYTES, rowBytes - CELL_BYTES);
    const upperLeft = blendRows(above, upper, lower, left), upperRight = blendRows(above, upper, lower, right);
    const lowerLeft = blendRows(upper, lower, below, left), lowerRight = blendRows(upper, lower, below, right);
    const top = zipLow32(
      blend(blendRows(above, upper, lower, before), upperLeft, upperRight),
      blend(upperLeft, upperRight, blendRows(above, upper, lower, after)),
    );
    const bottom = zipLow32(
      blend(blendRows(upper, lower, below, before), lowerLeft, lowerRight),
      blend(lowerLeft, lowerRight, blendRows(upper, lower, below, after)),
    );
    const means = f32x4.mul(zipLow64(top, bottom), sixteenth);
    const variances = f32x4.sub(f32x4.mul(zipHigh64(top, bottom), sixteenth), f32x4.mul(means, means));

    const sides = f32x4.add(
      f32x4.add(sumRows(above, upper, before), sumRows(lower, below, before)),
      f32x4.add(sumRows(above, upper, after), sumRows(lower, below, after)),
    );
    const middle = f32x4.add(
      f32x4.add(sumRows(above, upper, left), sumRows(lower, below, left)),
      f32x4.add(sumRows(above, upper, right), sumRows(lower, below, right)),
    );
    const around = f32x4.mul(f32x4.add(sides, middle), sixteenth);
    const mean = f32x4.extract_lane(around, 0);
    const variance = f32x4.splat(f32x4.extract_lane(around, 2) - mean * mean);

    const light: f32 = 1 + darkness * (1 - mean / MID_GREY);
    const calmest = leastVariance(upper + left, lower + left);
    const edge = (edgeGain + outlineGain / (1 + calmest)) * abs(f32x4.extract_lane(around, 1) - mean * mean);
    store<f32>(to, edge + (light * sumLanes(unmasked(variances, f32x4.splat(fineKnee), tails))) / 4);
    const coarse = edge + light * f32x4.extract_lane(unmasked(variance, f32x4.splat(coarseKnee), tails), 0);
    store<f32>(to, coarse, 4);
    // Luma's detail hides errors of chroma too, but far less than its own.
    store<f32>(to, (sqrt(sqrt(coarse)) * BRIGHTNESS_SCALE) / (BRIGHTNESS_OFFSET + mean), CHROMA_FACTOR);
  }
}

/**
 * Scales the sensitivities of a row of chroma blocks by the mean factor of the luma blocks under each. Those are
 * `across` to a chroma block, in the rows `upper` and `lower` of `lumaColumns` blocks, which may be the same row.
 */
export function jpegMaskChroma(
  upper: usize,
  lower: usize,
  lumaColumns: usize,
  across: usize,
  to: usize,
): void {
  for (let column: usize = 0; column < lumaColumns; column += across, to += SENSITIVITY_BYTES) {
    const left = column * SENSITIVITY_BYTES + CHROMA_FACTOR;
    const right = (min(column + across, lumaColumns) - 1) * SENSITIVITY_BYTES + CHROMA_FACTOR;
    const sum =
      load<f32>(upper + left) + load<f32>(upper + right) + load<f32>(lower + left) + load<f32>(lower + right);
    store<f32>(to, (load<f32>(to) * sum) / 4);
    store<f32>(to, (load<f32>(to, 4) * sum) / 4, 4);
  }
}

/** What halving two rows would lose: the sum of the fourth powers of the differences within each 2x2 square. */
export function jpegHalvingLoss(upper: usize, lower: usize, width: i32): f32 {
  let loss = f32x4.splat(0);
  for (let x: usize = 0; x < <usize>width; x += 8) {
    const top = v128.load8x8_u(upper + x);
    const bottom = v128.load8x8_u(lower + x);
    // Against the opposite corner, which sees edges in both directions.
    const differences = i16x8.sub(top, v128.or(i32x4.shl(bottom, 16), i32x4.shr_u(bottom, 16)));
    const squares = f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(differences, differences));
    loss = f32x4.add(loss, f32x4.mul(squares, squares));
  }
  return sumLanes(loss);
}
