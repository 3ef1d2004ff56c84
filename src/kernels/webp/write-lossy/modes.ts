// The syntax of a macroblock's modes (RFC 6386, section 11), and what they cost.
//
// Modes come after probabilities that are known last, so each macroblock leaves a record: a byte with the
// fields below, and for B_PRED 64 bits more, with four for each subblock's mode.

import {
  B_PRED,
  CHROMA_MODE_PROBABILITIES,
  DC_PRED,
  H_PRED,
  LUMA_MODE_PROBABILITIES,
  SUBBLOCK_MODES,
  SUBBLOCK_MODE_NODES,
  SUBBLOCK_MODE_PROBABILITIES,
  SUBBLOCK_MODE_TREE,
  TM_PRED,
  V_PRED,
} from '../vp8-tables';
import { FIXED_PROBABILITIES, TOKEN_BYTES, putFixed } from './bool-writer';
import { aboveEdge, goToNextMacroblock, leftEdge } from './canvas';
import { bitCost, probabilityOf } from './costs';
import { BIT, EDGE_MODES, Frame, SKIP_COUNTS, segmentOf, tableOf } from './frame';

const SKIPPED_SHIFT = 2;
const CHROMA_SHIFT = 3;
const LUMA_SHIFT = 5;

/** Each subblock mode's way through its tree, from the highest bit. */
const SUBBLOCK_CODES = memory.data<u8>([0x00, 0x80, 0xc0, 0xe0, 0xf0, 0xe8, 0xec, 0xf8, 0xfc, 0xfe]);

/** 16 bits each. Those of subblocks are indexed by the mode above, the mode to the left and the mode. */
const LUMA_COSTS = memory.data(2 * (B_PRED + 1), 16);
const CHROMA_COSTS = memory.data(2 * B_PRED, 16);
const SUBBLOCK_COSTS = memory.data(2 * SUBBLOCK_MODES * SUBBLOCK_MODES * SUBBLOCK_MODES, 16);
const TRIAL_TOKENS = memory.data(32, 16);

function putLumaMode(to: usize, mode: i32): usize {
  to = putFixed(to, load<u8>(LUMA_MODE_PROBABILITIES), i32(mode !== B_PRED));
  if (mode === B_PRED) return to;
  const usesLeft = i32(mode === H_PRED || mode === TM_PRED);
  to = putFixed(to, load<u8>(LUMA_MODE_PROBABILITIES, 1), usesLeft);
  return putFixed(
    to,
    load<u8>(LUMA_MODE_PROBABILITIES + usesLeft, 2),
    i32(mode === V_PRED || mode === TM_PRED),
  );
}

function putChromaMode(to: usize, mode: i32): usize {
  to = putFixed(to, load<u8>(CHROMA_MODE_PROBABILITIES), i32(mode !== DC_PRED));
  if (mode === DC_PRED) return to;
  to = putFixed(to, load<u8>(CHROMA_MODE_PROBABILITIES, 1), i32(mode !== V_PRED));
  return mode === V_PRED ? to : putFixed(to, load<u8>(CHROMA_MODE_PROBABILITIES, 2), i32(mode === TM_PRED));
}

// @inline
function putSubblockMode(to: usize, context: i32, mode: i32): usize {
  const probabilities = SUBBLOCK_MODE_PROBABILITIES + context * SUBBLOCK_MODE_NODES;
  let code = <i32>load<u8>(SUBBLOCK_CODES + mode);
  let node = 0;
  do {
    const bit = (code >> 7) & 1;
    to = putFixed(to, load<u8>(probabilities + (node >> 1)), bit);
    node = load<i8>(SUBBLOCK_MODE_TREE + node + bit);
    code <<= 1;
  } while (node > 0);
  return to;
}

function costOfTrial(end: usize): i32 {
  let cost = 0;
  for (let at = TRIAL_TOKENS; at < end; at += TOKEN_BYTES) {
    const token = <i32>load<u16>(at);
    cost += bitCost((token >> 1) - FIXED_PROBABILITIES, token & 1);
  }
  return cost;
}

export function prepareModeCosts(): void {
  for (let mode = 0; mode <= B_PRED; mode++)
    store<u16>(LUMA_COSTS + 2 * mode, costOfTrial(putLumaMode(TRIAL_TOKENS, mode)));
  for (let mode = 0; mode < B_PRED; mode++)
    store<u16>(CHROMA_COSTS + 2 * mode, costOfTrial(putChromaMode(TRIAL_TOKENS, mode)));
  for (let index = 0; index < SUBBLOCK_MODES * SUBBLOCK_MODES * SUBBLOCK_MODES; index++) {
    const end = putSubblockMode(TRIAL_TOKENS, index / SUBBLOCK_MODES, index % SUBBLOCK_MODES);
    store<u16>(SUBBLOCK_COSTS + 2 * index, costOfTrial(end));
  }
}

// @inline
export function lumaModeCost(mode: i32): i32 {
  return load<u16>(LUMA_COSTS + 2 * mode);
}

// @inline
export function chromaModeCost(mode: i32): i32 {
  return load<u16>(CHROMA_COSTS + 2 * mode);
}

/** Where the costs of the ten modes are, beside these neighbours. */
// @inline
export function subblockModeCosts(above: i32, left: i32): usize {
  return SUBBLOCK_COSTS + 2 * SUBBLOCK_MODES * (above * SUBBLOCK_MODES + left);
}

/** A cost in the first partition, as it counts in decisions. */
// @inline
export function priced(frame: Frame, modeCost: i32): i32 {
  return (modeCost * frame.modePrice) >> 4;
}

/** Makes the current macroblock's modes the context of its neighbours. */
function passOnModes(frame: Frame, luma: i32, subblocks: u64): void {
  for (let index: u64 = 0; index < 4; index++) {
    store<u8>(
      aboveEdge(frame) + <usize>index,
      luma === B_PRED ? (<i32>(subblocks >> (48 + 4 * index))) & 15 : luma,
      EDGE_MODES,
    );
    store<u8>(
      leftEdge(frame) + <usize>index,
      luma === B_PRED ? (<i32>(subblocks >> (12 + 16 * index))) & 15 : luma,
      EDGE_MODES,
    );
  }
}

export function recordModes(
  frame: Frame,
  segment: i32,
  skipped: bool,
  luma: i32,
  subblocks: u64,
  chroma: i32,
): void {
  store<u8>(
    frame.records,
    segment | (i32(skipped) << SKIPPED_SHIFT) | (chroma << CHROMA_SHIFT) | (luma << LUMA_SHIFT),
  );
  store<u64>(frame.records, subblocks, 1);
  frame.records += luma === B_PRED ? 9 : 1;
  frame.modeCost += lumaModeCost(luma) + chromaModeCost(chroma);
  segmentOf(frame, segment).macroblocks++;
  const count = tableOf(frame, SKIP_COUNTS) + 4 * i32(skipped);
  store<i32>(count, load<i32>(count) + 1);
  passOnModes(frame, luma, subblocks);
}

/** The bits that the modes so far take, apart from segments and the flags for skipping. */
export function vp8ModeBits(state: usize): f64 {
  const frame = changetype<Frame>(state);
  return frame.modeCost / BIT;
}

function shareOf(zeros: i32, ones: i32): i32 {
  return probabilityOf(<f32>zeros, <f32>max(zeros + ones, 1));
}

/** Of a node of the segments' tree: 0 tells the pairs apart, and 1 and 2 the segments of a pair. */
export function segmentProbability(frame: Frame, node: i32): i32 {
  if (node > 0)
    return shareOf(segmentOf(frame, 2 * node - 2).macroblocks, segmentOf(frame, 2 * node - 1).macroblocks);
  return shareOf(
    segmentOf(frame, 0).macroblocks + segmentOf(frame, 1).macroblocks,
    segmentOf(frame, 2).macroblocks + segmentOf(frame, 3).macroblocks,
  );
}

export function skipProbability(frame: Frame): i32 {
  return shareOf(load<i32>(tableOf(frame, SKIP_COUNTS)), load<i32>(tableOf(frame, SKIP_COUNTS), 4));
}

function putSubblockModes(to: usize, frame: Frame, modes: u64): usize {
  for (let block = 0; block < 16; block++, modes >>= 4) {
    const above = aboveEdge(frame) + EDGE_MODES + (block & 3);
    const left = leftEdge(frame) + EDGE_MODES + (block >> 2);
    const mode = (<i32>modes) & 15;
    to = putSubblockMode(to, <i32>load<u8>(above) * SUBBLOCK_MODES + <i32>load<u8>(left), mode);
    store<u8>(above, mode);
    store<u8>(left, mode);
  }
  return to;
}

/** After the header: turns the next `count` records into tokens at `to`, and gives their end. */
export function vp8PutModes(state: usize, count: i32, to: usize): usize {
  const frame = changetype<Frame>(state);
  const pairs = segmentProbability(frame, 0);
  const firstPair = segmentProbability(frame, 1);
  const secondPair = segmentProbability(frame, 2);
  const skip = skipProbability(frame);
  for (; count > 0; count--, goToNextMacroblock(frame)) {
    const record = <i32>load<u8>(frame.records++);
    if (frame.flagged) {
      to = putFixed(to, pairs, (record >> 1) & 1);
      to = putFixed(to, record & 2 ? secondPair : firstPair, record & 1);
      to = putFixed(to, skip, (record >> SKIPPED_SHIFT) & 1);
    }
    const luma = record >> LUMA_SHIFT;
    to = putLumaMode(to, luma);
    if (luma === B_PRED) {
      to = putSubblockModes(to, frame, load<u64>(frame.records));
      frame.records += 8;
    } else passOnModes(frame, luma, 0);
    to = putChromaMode(to, (record >> CHROMA_SHIFT) & 3);
  }
  return to;
}
