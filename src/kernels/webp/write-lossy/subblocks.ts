// Codes a macroblock's luma in the mode B_PRED: sixteen subblocks, each with a mode of its own.

import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../../simd/lanes';
import { PAIR_BYTES, inverseDctPair } from '../vp8-inverse';
import { edgeOf, predictSubblock } from '../vp8-predict';
import { B_PRED, LUMA_WITH_DC, SUBBLOCK_MODES } from '../vp8-tables';
import { COARSE_WEIGHTS, FINE_WEIGHTS, weightAt } from './activity';
import { LUMA, STRIDE, aboveEdge, leftEdge } from './canvas';
import { costsOf } from './costs';
import { BIT, EDGE_CODED, EDGE_MODES, Frame } from './frame';
import { lumaModeCost, priced, subblockModeCosts } from './modes';
import { dequantise, quantise } from './quantise';
import { MODE_BITS, NO_RANK, costOf, estimate, modeOf, rankAfter } from './ranking';
import { SOURCE_LUMA, SOURCE_STRIDE } from './source';
import { LEVELS_BYTES, LEVELS_END } from './tokens';
import { BLOCK_BYTES, FRACTION_BITS, transformPair } from './transform';
import { wholeCostUpTo } from './whole';

/** What `codeSubblocks` leaves: the levels of each subblock, their modes in four bits each, and what those cost. */
export const SUBBLOCK_LEVELS = memory.data(16 * LEVELS_BYTES, 16);
export const SUBBLOCK_CHOICES = memory.data(8, 8);
export const SUBBLOCK_CHOICES_COST = memory.data(4, 4);

/** Subblocks are given up once they cost this, and an eighth, more than the same blocks predicted as a whole. */
const HEAD_START = 8 * BIT;
/** In sixteenths. It makes a subblock that cannot be seen try its cheapest mode first. */
const UNSEEN_MODE_PRICE = 4096;

// For each mode of the current subblock.
const PREDICTIONS = memory.data(SUBBLOCK_MODES * 16, 16);
const COEFFICIENTS = memory.data(SUBBLOCK_MODES * BLOCK_BYTES, 16);
const TRIAL_LEVELS = memory.data(SUBBLOCK_MODES * LEVELS_BYTES, 16);

/** The numbers of the modes, and two lanes that are never the least. */
const MODE_LANES = memory.data<i32>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, i32.MAX_VALUE, i32.MAX_VALUE], 16);
const RESIDUES = memory.data(PAIR_BYTES, 16);

/** Four bytes for the subblocks above, then four for those to the left. */
const CODED = memory.data(8, 8);
const MODES = memory.data(8, 8);

// @inline
function difference(source: usize, predicted: v128): v128 {
  return i16x8.sub(v128.load64_splat(source), i16x8.shl(predicted, FRACTION_BITS));
}

/** Predicts and transforms in `mode` and the next. Two lanes of the result add up to the estimate of each. */
// @inline
function tryPair(edge: v128, mode: i32, source: usize, quantiser: usize): v128 {
  const first = predictSubblock(edge, mode);
  const second = predictSubblock(edge, mode + 1);
  v128.store(PREDICTIONS + 16 * mode, first);
  v128.store(PREDICTIONS + 16 * mode, second, 16);
  const upper = zipLow32(first, second);
  const lower = zipHigh32(first, second);
  const blocks = COEFFICIENTS + mode * BLOCK_BYTES;
  transformPair(
    difference(source, i16x8.extend_low_i8x16_u(upper)),
    difference(source + SOURCE_STRIDE, i16x8.extend_high_i8x16_u(upper)),
    difference(source + 2 * SOURCE_STRIDE, i16x8.extend_low_i8x16_u(lower)),
    difference(source + 3 * SOURCE_STRIDE, i16x8.extend_high_i8x16_u(lower)),
    blocks,
  );
  const ofFirst = estimate(blocks, quantiser);
  const ofSecond = estimate(blocks + BLOCK_BYTES, quantiser);
  return i32x4.add(zipLow64(ofFirst, ofSecond), zipHigh64(ofFirst, ofSecond));
}

/** The ranks of four modes from `mode`, given the results of `tryPair`. `price` is that of a mode's bits, in sixteenths. */
// @inline
function ranksOf(first: v128, second: v128, mode: i32, modeCosts: usize, price: v128): v128 {
  const estimates = i32x4.add(
    v128.shuffle<i32>(first, second, 0, 2, 4, 6),
    v128.shuffle<i32>(first, second, 1, 3, 5, 7),
  );
  const costs = i32x4.add(estimates, i32x4.shr_u(i32x4.mul(v128.load16x4_u(modeCosts + 2 * mode), price), 4));
  return v128.or(i32x4.shl(costs, MODE_BITS), v128.load(MODE_LANES + 4 * mode));
}

/** Gives the least cost of the subblock, above the number of the mode that has it. */
function chooseMode(
  frame: Frame,
  block: i32,
  edge: v128,
  modeCosts: usize,
  context: i32,
  quantiser: usize,
): i64 {
  const source = SOURCE_LUMA + <usize>(block & ~3) * SOURCE_STRIDE + 8 * <usize>(block & 3);
  const fine = weightAt(FINE_WEIGHTS, block);
  const coarse = weightAt(COARSE_WEIGHTS, block);
  const price = i32x4.splat(coarse > 0 ? frame.modePrice : UNSEEN_MODE_PRICE);
  const first = ranksOf(
    tryPair(edge, 0, source, quantiser),
    tryPair(edge, 2, source, quantiser),
    0,
    modeCosts,
    price,
  );
  const second = ranksOf(
    tryPair(edge, 4, source, quantiser),
    tryPair(edge, 6, source, quantiser),
    4,
    modeCosts,
    price,
  );
  const last = tryPair(edge, 8, source, quantiser);
  const third = ranksOf(last, last, 8, modeCosts, price);

  let rank = rankAfter(NO_RANK, first, second, third);
  const worstTried = costOf(rank) + frame.trialMargin;
  let best = i64.MAX_VALUE;
  for (let trials = frame.subblockTrials; ;) {
    const mode = modeOf(rank);
    const cost =
      priced(frame, load<u16>(modeCosts + 2 * mode)) +
      quantise(
        COEFFICIENTS + mode * BLOCK_BYTES,
        quantiser,
        fine,
        coarse,
        costsOf(frame, LUMA_WITH_DC),
        0,
        context,
        TRIAL_LEVELS + mode * LEVELS_BYTES,
      );
    best = min(best, ((<i64>cost) << 32) | mode);
    rank = rankAfter(rank, first, second, third);
    if (--trials === 0 || costOf(rank) > worstTried) break;
  }
  return best;
}

// @inline
function reconstruct(predicted: v128, levels: usize, quantiser: usize): v128 {
  if (load<i32>(levels, LEVELS_END) === 0) return predicted;
  dequantise(levels, quantiser, RESIDUES);
  inverseDctPair(
    v128.load64_zero(RESIDUES),
    v128.load64_zero(RESIDUES, 8),
    v128.load64_zero(RESIDUES, 16),
    v128.load64_zero(RESIDUES, 24),
    RESIDUES,
  );
  return i8x16.narrow_i16x8_u(
    i16x8.add(i16x8.extend_low_i8x16_u(predicted), zipLow64(v128.load(RESIDUES), v128.load(RESIDUES, 16))),
    i16x8.add(
      i16x8.extend_high_i8x16_u(predicted),
      zipLow64(v128.load(RESIDUES, 32), v128.load(RESIDUES, 48)),
    ),
  );
}

/** A subblock whose last column is the one before `at`. */
// @inline
function subblockBefore(at: usize): v128 {
  const upper = v128.load8_lane(at + STRIDE - 1, v128.load8_splat(at - 1), 7);
  return v128.load8_lane(at + 3 * STRIDE - 1, v128.load8_lane(at + 2 * STRIDE - 1, upper, 11), 15);
}

/**
 * Codes the subblocks onto the canvas, and gives their cost. It gives up, with a cost of `limit`, once they
 * are unlikely to cost less than that.
 */
export function codeSubblocks(frame: Frame, quantiser: usize, limit: i32): i32 {
  store<u32>(CODED, load<u32>(aboveEdge(frame), EDGE_CODED));
  store<u32>(CODED, load<u32>(leftEdge(frame), EDGE_CODED), 4);
  store<u32>(MODES, load<u32>(aboveEdge(frame), EDGE_MODES));
  store<u32>(MODES, load<u32>(leftEdge(frame), EDGE_MODES), 4);
  let total = priced(frame, lumaModeCost(B_PRED));
  let choices: u64 = 0;
  let choicesCost = 0;
  let pixels = i8x16.splat(0);
  for (let block = 0; block < 16; block++) {
    const column = <usize>(block & 3);
    const row = <usize>(block >> 2);
    const at = LUMA + 4 * (row * STRIDE + column);
    if (column === 0) pixels = subblockBefore(at);
    const edge = edgeOf(pixels, at - STRIDE, select(LUMA - STRIDE + 16, at - STRIDE + 4, column === 3));
    const modeCosts = subblockModeCosts(load<u8>(MODES + column), load<u8>(MODES + row, 4));
    const context = <i32>load<u8>(CODED + column) + <i32>load<u8>(CODED + row, 4);
    const best = chooseMode(frame, block, edge, modeCosts, context, quantiser);
    total += <i32>(best >> 32);
    const rival = wholeCostUpTo(block);
    if (total >= limit || total > rival + (rival >> 3) + HEAD_START) return limit;

    const mode = <i32>best;
    const levels = TRIAL_LEVELS + mode * LEVELS_BYTES;
    for (let part = 0; part < LEVELS_BYTES; part += 16)
      v128.store(SUBBLOCK_LEVELS + block * LEVELS_BYTES + part, v128.load(levels + part));
    choices |= (<u64>mode) << (4 * block);
    choicesCost += load<u16>(modeCosts + 2 * mode);
    store<u8>(MODES + column, mode);
    store<u8>(MODES + row, mode, 4);
    const coded = i32(load<i32>(levels, LEVELS_END) > 0);
    store<u8>(CODED + column, coded);
    store<u8>(CODED + row, coded, 4);

    pixels = reconstruct(v128.load(PREDICTIONS + 16 * mode), levels, quantiser);
    v128.store32_lane(at, pixels, 0);
    v128.store32_lane(at + STRIDE, pixels, 1);
    v128.store32_lane(at + 2 * STRIDE, pixels, 2);
    v128.store32_lane(at + 3 * STRIDE, pixels, 3);
  }
  store<u64>(SUBBLOCK_CHOICES, choices);
  store<i32>(SUBBLOCK_CHOICES_COST, choicesCost);
  return total;
}
