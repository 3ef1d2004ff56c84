// How much an error shows in each block of the current macroblock. Detail hides errors of its own scale,
// so a block has two weights: a fine one from its pixels, and a coarse one from the blocks around it.
// Chroma's coarse weight is for its DCs alone, whose errors tint a smooth area.

import { Frame, SEGMENTS, segmentOf } from './frame';
import { SOURCE_CHROMA, SOURCE_LUMA, SOURCE_STRIDE, roundBlocks } from './source';
import { FRACTION_BITS } from './transform';

/** Floats, for the 16 luma blocks, for Y2, and for Cb and Cr. */
export const FINE_WEIGHTS = memory.data(20 * 4, 16);
export const COARSE_WEIGHTS = memory.data(20 * 4, 16);
export const Y2_WEIGHT = 16;
export const CHROMA_WEIGHTS = 17;

// These are fitted to photos, for the fewest bytes by SSIMULACRA2 and by a norm of the plain errors.
// A weight falls with a variance: see `masking`. `within` is the blocks' mean variance, and `between` that of their means.
const FINE_KNEE: f32 = 8;
const FINE_POWER: f32 = 0.55;
const FINE_FROM_WITHIN: f32 = 0.128;
const FINE_FROM_BETWEEN: f32 = 0.24;
const COARSE_KNEE: f32 = 100;
const COARSE_POWER: f32 = 0.18;
const COARSE_FROM_BETWEEN: f32 = 1.75;
/** Of the coarse weight in the choice of a segment. */
const COARSE_SHARE: f32 = 0.42;
const CHROMA_KNEE: f32 = 230;
const CHROMA_POWER: f32 = 0.55;
const CB_WEIGHT: f32 = 2.9;
const CR_WEIGHT: f32 = 2.2;
const TINT_KNEE: f32 = 8;
/** A level of Cr moves red less than a level of Cb moves blue. */
const CR_TINT_WEIGHT: f32 = 0.8;
/** A macroblock hides no more than so many times the variance of its calm blocks, each counted with `LEAST_VARIANCE` more. */
const MOST_OVER_CALM: f32 = 6;
const LEAST_VARIANCE: f32 = 4;

const MEANS = memory.data(16 * 4, 16);
const VARIANCES = memory.data(16 * 4, 16);

const FLAT_VARIANCE: f32 = 0.1;

const ONE_AS_BITS = 0x3f800000;
const LEVEL: f32 = <f32>(1 << FRACTION_BITS);

// @inline
function sumsOfPairs(left: v128, right: v128): v128 {
  return f32x4.convert_i32x4_s(
    i32x4.add(v128.shuffle<i32>(left, right, 0, 2, 4, 6), v128.shuffle<i32>(left, right, 1, 3, 5, 7)),
  );
}

// @inline
function total(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

/** Measures a row of four blocks, in levels, and rounds those that are flat. */
function measureBlocks(from: usize, at: usize): void {
  let left = i32x4.splat(0);
  let right = left;
  let leftSquares = left;
  let rightSquares = left;
  for (let row = from; row < from + 4 * SOURCE_STRIDE; row += SOURCE_STRIDE) {
    const first = v128.load(row);
    const second = v128.load(row, 16);
    left = i16x8.add(left, first);
    right = i16x8.add(right, second);
    leftSquares = i32x4.add(leftSquares, i32x4.dot_i16x8_s(first, first));
    rightSquares = i32x4.add(rightSquares, i32x4.dot_i16x8_s(second, second));
  }
  const sums = sumsOfPairs(i32x4.extadd_pairwise_i16x8_s(left), i32x4.extadd_pairwise_i16x8_s(right));
  const means = f32x4.mul(sums, f32x4.splat(1 / (16 * LEVEL)));
  const squares = f32x4.mul(sumsOfPairs(leftSquares, rightSquares), f32x4.splat(1 / (16 * LEVEL * LEVEL)));
  v128.store(MEANS + at, means);
  const variances = f32x4.abs(f32x4.sub(squares, f32x4.mul(means, means)));
  v128.store(VARIANCES + at, variances);
  const flat = f32x4.lt(variances, f32x4.splat(FLAT_VARIANCE));
  if (v128.any_true(flat)) roundBlocks(from, flat);
}

/** About (1 + variance / knee) ^ -power: a float's bits are nearly its logarithm. */
// @inline
function masking(variance: f32, knee: f32, power: f32): f32 {
  const logarithm = <f32>(reinterpret<i32>(1 + variance / knee) - ONE_AS_BITS);
  return reinterpret<f32>(ONE_AS_BITS - <i32>(logarithm * power));
}

// @inline
export function weightAt(weights: usize, index: i32): f32 {
  return load<f32>(weights + 4 * index);
}

// @inline
function setWeights(index: i32, fine: f32, coarse: f32): void {
  store<f32>(FINE_WEIGHTS + 4 * index, fine);
  store<f32>(COARSE_WEIGHTS + 4 * index, coarse);
}

/**
 * The share of a macroblock's `variance` that hides errors in all of it. Texture does, but a lone edge, such as a
 * subject's outline, does not. The harmonic mean of the blocks' variances tells them apart, as it follows the calm ones.
 */
// @inline
function hidingShare(variance: f32): f32 {
  let inverses = f32x4.splat(0);
  for (let at: usize = 0; at < 64; at += 16) {
    const raised = f32x4.add(v128.load(VARIANCES + at), f32x4.splat(LEAST_VARIANCE));
    inverses = f32x4.add(inverses, f32x4.div(f32x4.splat(1), raised));
  }
  const most = (MOST_OVER_CALM * 16) / total(inverses);
  return most / (most + variance);
}

/** Weighs luma, and gives its variance. */
function weighLuma(visible: i32): f32 {
  let sums = f32x4.splat(0);
  let squares = sums;
  let variances = sums;
  for (let at: usize = 0; at < 64; at += 16) {
    measureBlocks(SOURCE_LUMA + (at / 4) * SOURCE_STRIDE, at);
    const means = v128.load(MEANS + at);
    sums = f32x4.add(sums, means);
    squares = f32x4.add(squares, f32x4.mul(means, means));
    variances = f32x4.add(variances, v128.load(VARIANCES + at));
  }
  const mean = total(sums) / 16;
  const between = abs(total(squares) / 16 - mean * mean);
  const within = total(variances) / 16;
  const hiding = hidingShare(between + within);
  const coarse = masking(hiding * (between * COARSE_FROM_BETWEEN + within), COARSE_KNEE, COARSE_POWER);
  const around = hiding * (within * FINE_FROM_WITHIN + between * FINE_FROM_BETWEEN);

  let fines: f32 = 0;
  for (let block = 0; block < 16; block++) {
    const seen = (visible >> block) & 1;
    const fine = <f32>seen * masking(load<f32>(VARIANCES + 4 * block) + around, FINE_KNEE, FINE_POWER);
    setWeights(block, fine, <f32>seen * coarse);
    fines += fine;
  }
  setWeights(Y2_WEIGHT, fines / <f32>popcnt(visible), coarse);
  return between + within;
}

/** Only chroma's own detail hides errors in that detail, but any detail hides a tint. */
function weighChroma(lumaVariance: f32): void {
  measureBlocks(SOURCE_CHROMA, 0);
  measureBlocks(SOURCE_CHROMA + 4 * SOURCE_STRIDE, 16);
  for (let plane = 0; plane < 2; plane++) {
    const at = VARIANCES + 8 * plane;
    const variance = (load<f32>(at) + load<f32>(at, 4) + load<f32>(at, 16) + load<f32>(at, 20)) / 4;
    setWeights(
      CHROMA_WEIGHTS + plane,
      (plane ? CR_WEIGHT : CB_WEIGHT) * masking(variance, CHROMA_KNEE, CHROMA_POWER),
      (plane ? CR_TINT_WEIGHT : 1) * masking(variance + lumaVariance, TINT_KNEE, 1),
    );
  }
}

/** Weighs the blocks of the source, of which `visible` has a bit for each that counts, and gives its segment. */
export function weighBlocks(frame: Frame, visible: i32): i32 {
  weighChroma(weighLuma(visible));
  const fine = weightAt(FINE_WEIGHTS, Y2_WEIGHT);
  const weight = fine + (weightAt(COARSE_WEIGHTS, Y2_WEIGHT) - fine) * COARSE_SHARE;
  let segment = 0;
  while (segment < SEGMENTS - 1 && weight < segmentOf(frame, segment).leastWeight) segment++;
  return segment;
}
