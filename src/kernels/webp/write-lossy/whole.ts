// Codes a macroblock's luma, or its chroma, with one prediction for all of it.

import { PAIR_BYTES, addResiduePair, inverseDctPair, inverseWalshPair } from '../vp8-inverse';
import { predictSquare } from '../vp8-predict';
import { B_PRED, CHROMA, LUMA_AFTER_Y2, Y2 } from '../vp8-tables';
import { zipHigh64, zipLow64 } from '../../simd/lanes';
import { CHROMA_WEIGHTS, COARSE_WEIGHTS, FINE_WEIGHTS, Y2_WEIGHT, weightAt } from './activity';
import { CB, CB_TO_CR, LUMA, STRIDE, aboveEdge, leftEdge } from './canvas';
import { costsOf } from './costs';
import {
  CHROMA_QUANTISER,
  CODED_CHROMA,
  CODED_Y2,
  EDGE_CODED,
  Frame,
  LUMA_QUANTISER,
  Y2_QUANTISER,
} from './frame';
import { chromaModeCost, lumaModeCost, priced } from './modes';
import { DROPPED_COST, dequantise, quantise, sumOfLanes } from './quantise';
import { NO_RANK, costOf, estimate, modeOf, rankAfter, rankOf } from './ranking';
import { SOURCE_CHROMA, SOURCE_LUMA, SOURCE_STRIDE } from './source';
import { LEVELS_BYTES, LEVELS_END } from './tokens';
import { BLOCK_BYTES, FRACTION_BITS, gatherY2, transformPair } from './transform';

// Blocks are numbered as they are in a macroblock: 16 of luma, Y2, 4 of Cb and 4 of Cr.
export const Y2_BLOCK = 16;
export const FIRST_CHROMA_BLOCK = 17;
export const BLOCKS = 25;

// For each of the four modes and each block.
const COEFFICIENTS = memory.data(B_PRED * BLOCKS * BLOCK_BYTES, 16);
const LEVELS = memory.data(B_PRED * BLOCKS * LEVELS_BYTES, 16);

const RANKS = memory.data(16, 16);
/** What the latest trial of luma costs up to each block, with its share of Y2. */
const RUNNING_COSTS = memory.data(16 * 4, 16);
/** A copy of `EDGE_CODED` for a trial: 16 bytes from above, and 16 from the left. */
const CODED = memory.data(32, 16);
const DEQUANTISED = memory.data(2 * BLOCK_BYTES, 16);
const RESIDUES = memory.data(PAIR_BYTES, 16);
const DCS = memory.data(PAIR_BYTES, 16);

// @inline
function coefficientsOf(mode: i32, block: i32): usize {
  return COEFFICIENTS + <usize>(mode * BLOCKS + block) * BLOCK_BYTES;
}

// @inline
export function levelsOf(mode: i32, block: i32): usize {
  return LEVELS + <usize>(mode * BLOCKS + block) * LEVELS_BYTES;
}

// @inline
export function wholeCostUpTo(block: i32): i32 {
  return load<i32>(RUNNING_COSTS + 4 * block);
}

/** Where in `EDGE_CODED` a chroma block, from 0 to 7, has its neighbour above. */
// @inline
export function chromaColumn(block: i32): usize {
  return CODED_CHROMA + ((block >> 1) & 2) + (block & 1);
}

// @inline
export function chromaRow(block: i32): usize {
  return CODED_CHROMA + (block >> 1);
}

function predictLuma(frame: Frame, mode: i32): void {
  predictSquare(mode, 16, LUMA - STRIDE, frame.row > 0, frame.column > 0, LUMA, STRIDE);
}

function predictChroma(frame: Frame, mode: i32): void {
  for (let at = CB; at <= CB + CB_TO_CR; at += CB_TO_CR)
    predictSquare(mode, 8, at - STRIDE, frame.row > 0, frame.column > 0, at, STRIDE);
}

// @inline
function difference(source: usize, predicted: usize, row: usize): v128 {
  return i16x8.sub(
    v128.load(source + row * SOURCE_STRIDE),
    i16x8.shl(v128.load8x8_u(predicted + row * STRIDE), FRACTION_BITS),
  );
}

function transformResidues(source: usize, predicted: usize, to: usize): void {
  transformPair(
    difference(source, predicted, 0),
    difference(source, predicted, 1),
    difference(source, predicted, 2),
    difference(source, predicted, 3),
    to,
  );
}

function estimateBlocks(block: usize, count: i32, quantiser: usize): i32 {
  let sums = i32x4.splat(0);
  for (; count > 0; count--, block += BLOCK_BYTES) sums = i32x4.add(sums, estimate(block, quantiser));
  return sumOfLanes(sums);
}

/** Where a pair of luma blocks lies, in rows of `stride` with samples of `size` bytes. */
// @inline
function lumaPair(block: i32, stride: usize, size: usize): usize {
  return <usize>(block & ~3) * stride + 4 * size * <usize>(block & 3);
}

/** Where a pair of chroma blocks lies, with Cr 16 bytes after Cb. */
// @inline
function chromaPair(block: i32, stride: usize): usize {
  return 2 * <usize>(block & 2) * stride + 4 * <usize>(block & 4);
}

function estimateLuma(frame: Frame, mode: i32, segment: usize): i32 {
  predictLuma(frame, mode);
  for (let block = 0; block < 16; block += 2)
    transformResidues(
      SOURCE_LUMA + lumaPair(block, SOURCE_STRIDE, 2),
      LUMA + lumaPair(block, STRIDE, 1),
      coefficientsOf(mode, block),
    );
  gatherY2(coefficientsOf(mode, 0), coefficientsOf(mode, Y2_BLOCK));
  return (
    priced(frame, lumaModeCost(mode)) +
    estimateBlocks(coefficientsOf(mode, 0), 16, segment + LUMA_QUANTISER) +
    estimateBlocks(coefficientsOf(mode, Y2_BLOCK), 1, segment + Y2_QUANTISER)
  );
}

function estimateChroma(frame: Frame, mode: i32, segment: usize): i32 {
  predictChroma(frame, mode);
  const blocks = coefficientsOf(mode, FIRST_CHROMA_BLOCK);
  for (let block = 0; block < 8; block += 2)
    transformResidues(
      SOURCE_CHROMA + chromaPair(block, SOURCE_STRIDE),
      CB + chromaPair(block, STRIDE),
      blocks + block * BLOCK_BYTES,
    );
  return priced(frame, chromaModeCost(mode)) + estimateBlocks(blocks, 8, segment + CHROMA_QUANTISER);
}

/** `column` and `row` are where its neighbours are in `EDGE_CODED`. */
// @inline
function tryBlock(
  frame: Frame,
  mode: i32,
  block: i32,
  kind: i32,
  quantiser: usize,
  weight: i32,
  column: usize,
  row: usize,
): i32 {
  const context = <i32>load<u8>(CODED + column) + <i32>load<u8>(CODED + row, 16);
  const levels = levelsOf(mode, block);
  const cost = quantise(
    coefficientsOf(mode, block),
    quantiser,
    weightAt(FINE_WEIGHTS, weight),
    weightAt(COARSE_WEIGHTS, weight),
    costsOf(frame, kind),
    i32(kind === LUMA_AFTER_Y2),
    context,
    levels,
  );
  const coded = i32(load<i32>(levels, LEVELS_END) > 0);
  store<u8>(CODED + column, coded);
  store<u8>(CODED + row, coded, 16);
  return cost;
}

function tryLuma(frame: Frame, mode: i32, segment: usize): i32 {
  const shared =
    priced(frame, lumaModeCost(mode)) +
    tryBlock(frame, mode, Y2_BLOCK, Y2, segment + Y2_QUANTISER, Y2_WEIGHT, CODED_Y2, CODED_Y2);
  let cost = 0;
  for (let block = 0; block < 16; block++) {
    cost += tryBlock(
      frame,
      mode,
      block,
      LUMA_AFTER_Y2,
      segment + LUMA_QUANTISER,
      block,
      block & 3,
      block >> 2,
    );
    store<i32>(RUNNING_COSTS + 4 * block, cost + (shared >> 4) * (block + 1));
  }
  return shared + cost;
}

function tryChroma(frame: Frame, mode: i32, segment: usize): i32 {
  let cost = priced(frame, chromaModeCost(mode));
  for (let block = 0; block < 8; block++)
    cost += tryBlock(
      frame,
      mode,
      FIRST_CHROMA_BLOCK + block,
      CHROMA,
      segment + CHROMA_QUANTISER,
      CHROMA_WEIGHTS + (block >> 2),
      chromaColumn(block),
      chromaRow(block),
    );
  return cost;
}

/** Gives the least cost of the luma or the chroma, above the number of the mode that has it. With 0 trials, that is DC_PRED. */
export function chooseWholeMode(frame: Frame, segment: usize, chroma: bool): i64 {
  v128.store(RANKS, i32x4.splat(i32.MAX_VALUE));
  for (let mode = 0; mode < (frame.wholeTrials ? B_PRED : 1); mode++)
    store<u32>(
      RANKS + 4 * mode,
      rankOf(chroma ? estimateChroma(frame, mode, segment) : estimateLuma(frame, mode, segment), mode),
    );
  const ranks = v128.load(RANKS);
  let rank = rankAfter(NO_RANK, ranks, ranks, ranks);
  const worstTried = costOf(rank) + 2 * frame.trialMargin;
  let best = i64.MAX_VALUE;
  for (let trials = frame.wholeTrials; ;) {
    v128.store(CODED, v128.load(aboveEdge(frame), EDGE_CODED));
    v128.store(CODED, v128.load(leftEdge(frame), EDGE_CODED), 16);
    const mode = modeOf(rank);
    best = min(
      best,
      ((<i64>(chroma ? tryChroma(frame, mode, segment) : tryLuma(frame, mode, segment))) << 32) | mode,
    );
    rank = rankAfter(rank, ranks, ranks, ranks);
    if (--trials <= 0 || costOf(rank) > worstTried) break;
  }
  return best;
}

/** What the blocks from `first` to before `end` cost in a mode that was tried, if they are left without levels. */
export function droppedCost(mode: i32, first: i32, end: i32): i32 {
  let cost = 0;
  for (let block = first; block < end; block++)
    cost += min(load<i32>(levelsOf(mode, block), DROPPED_COST), 1 << 24);
  return cost;
}

/** Adds the two blocks in `DEQUANTISED` to the canvas. */
function addPair(to: usize): void {
  const left01 = v128.load(DEQUANTISED);
  const left23 = v128.load(DEQUANTISED, 16);
  const right01 = v128.load(DEQUANTISED, 32);
  const right23 = v128.load(DEQUANTISED, 48);
  if (!v128.any_true(v128.or(v128.or(left01, left23), v128.or(right01, right23)))) return;
  inverseDctPair(
    zipLow64(left01, right01),
    zipHigh64(left01, right01),
    zipLow64(left23, right23),
    zipHigh64(left23, right23),
    RESIDUES,
  );
  addResiduePair(RESIDUES, to, STRIDE);
}

// @inline
function dequantisePair(levels: usize, quantiser: usize): void {
  dequantise(levels, quantiser, DEQUANTISED);
  dequantise(levels + LEVELS_BYTES, quantiser, DEQUANTISED + BLOCK_BYTES);
}

export function reconstructLuma(frame: Frame, mode: i32, segment: usize, withLevels: bool): void {
  predictLuma(frame, mode);
  if (!withLevels) return;
  dequantise(levelsOf(mode, Y2_BLOCK), segment + Y2_QUANTISER, DCS);
  inverseWalshPair(
    v128.load64_zero(DCS),
    v128.load64_zero(DCS, 8),
    v128.load64_zero(DCS, 16),
    v128.load64_zero(DCS, 24),
    DCS,
  );
  for (let block = 0; block < 16; block += 2) {
    dequantisePair(levelsOf(mode, block), segment + LUMA_QUANTISER);
    const dcs = DCS + 4 * (block & ~3) + 2 * (block & 3);
    v128.store(DEQUANTISED, v128.load16_lane(dcs, v128.load(DEQUANTISED), 0));
    v128.store(DEQUANTISED, v128.load16_lane(dcs + 2, v128.load(DEQUANTISED, BLOCK_BYTES), 0), BLOCK_BYTES);
    addPair(LUMA + lumaPair(block, STRIDE, 1));
  }
}

export function reconstructChroma(frame: Frame, mode: i32, segment: usize, withLevels: bool): void {
  predictChroma(frame, mode);
  if (!withLevels) return;
  for (let block = 0; block < 8; block += 2) {
    dequantisePair(levelsOf(mode, FIRST_CHROMA_BLOCK + block), segment + CHROMA_QUANTISER);
    addPair(CB + chromaPair(block, STRIDE));
  }
}
