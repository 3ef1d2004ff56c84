// The frame header (RFC 6386, section 19.2), and the probabilities that it carries.

import {
  DEFAULT_TOKEN_PROBABILITIES,
  TOKEN_PROBABILITY_COUNT,
  TOKEN_UPDATE_PROBABILITIES,
} from '../vp8-tables';
import { putFixed, putLiteral } from './bool-writer';
import { goToFirstMacroblock } from './canvas';
import { bitCost, likelyProbability, probabilityOf } from './costs';
import { BIT, COUNTS, Frame, PROBABILITIES, SEGMENTS, segmentOf, tableOf } from './frame';
import { segmentProbability, skipProbability } from './modes';

/** Keeps the loop filter off edges beside which samples differ by more than 4, so it spares texture. */
const SHARPNESS = 5;

/**
 * Settles the probabilities of coefficients from the tokens that have been counted. If those are
 * `complete`, a default is replaced only where that saves more than it costs.
 */
export function vp8FitProbabilities(state: usize, complete: bool): void {
  const frame = changetype<Frame>(state);
  for (let index = 0; index < TOKEN_PROBABILITY_COUNT; index++) {
    const zeros = <f32>load<u32>(tableOf(frame, COUNTS) + 8 * index);
    const ones = <f32>load<u32>(tableOf(frame, COUNTS) + 8 * index, 4);
    const usual = <i32>load<u8>(DEFAULT_TOKEN_PROBABILITIES + index);
    const fitted = complete ? probabilityOf(zeros, max(zeros + ones, 1)) : likelyProbability(frame, index);
    const saved =
      zeros * <f32>(bitCost(usual, 0) - bitCost(fitted, 0)) +
      ones * <f32>(bitCost(usual, 1) - bitCost(fitted, 1));
    const flag = <i32>load<u8>(TOKEN_UPDATE_PROBABILITIES + index);
    const cost = 8 * BIT + bitCost(flag, 1) - bitCost(flag, 0);
    const worthwhile = !complete || saved > <f32>cost;
    store<u8>(tableOf(frame, PROBABILITIES) + index, worthwhile ? fitted : usual);
  }
}

// @inline
function putFlag(to: usize, flag: bool): usize {
  return putLiteral(to, i32(flag), 1);
}

/** A flag, and unless the value is 0, its size and its sign. */
function putSigned(to: usize, value: i32, bits: i32): usize {
  to = putFlag(to, value !== 0);
  return value ? putFlag(putLiteral(to, abs(value), bits), value < 0) : to;
}

function putSegments(to: usize, frame: Frame): usize {
  to = putFlag(to, true); // There is a map,
  to = putFlag(to, true); // and there are values,
  to = putFlag(to, true); // which are absolute.
  for (let index = 0; index < SEGMENTS; index++) to = putSigned(to, segmentOf(frame, index).quantiser, 7);
  for (let index = 0; index < SEGMENTS; index++) to = putSigned(to, segmentOf(frame, index).filterLevel, 6);
  for (let node = 0; node < SEGMENTS - 1; node++)
    to = putLiteral(putFlag(to, true), segmentProbability(frame, node), 8);
  return to;
}

function putFilter(to: usize, frame: Frame): usize {
  to = putFlag(to, false); // The normal filter, not the simple one.
  // With segments, the frame's level only has to be above 0 for theirs to count.
  to = putLiteral(to, segmentOf(frame, SEGMENTS - 1).filterLevel, 6);
  to = putLiteral(to, SHARPNESS, 3);
  return putFlag(to, false); // The level does not depend on modes.
}

function putQuantisers(to: usize, frame: Frame): usize {
  to = putLiteral(to, segmentOf(frame, 0).quantiser, 7);
  to = putSigned(to, frame.lumaDcDelta, 4);
  to = putSigned(to, frame.y2DcDelta, 4);
  to = putSigned(to, frame.y2AcDelta, 4);
  to = putSigned(to, frame.chromaDcDelta, 4);
  return putSigned(to, frame.chromaAcDelta, 4);
}

function putProbabilities(to: usize, frame: Frame): usize {
  for (let index = 0; index < TOKEN_PROBABILITY_COUNT; index++) {
    const probability = load<u8>(tableOf(frame, PROBABILITIES) + index);
    const replaced = probability !== load<u8>(DEFAULT_TOKEN_PROBABILITIES + index);
    to = putFixed(to, load<u8>(TOKEN_UPDATE_PROBABILITIES + index), i32(replaced));
    if (replaced) to = putLiteral(to, probability, 8);
  }
  return to;
}

/** After the last macroblock: writes the header as tokens at `to`, gives their end, and goes back to the first of `records`. */
export function vp8PutHeader(state: usize, records: usize, to: usize): usize {
  const frame = changetype<Frame>(state);
  frame.records = records;
  goToFirstMacroblock(frame);
  to = putFlag(to, false); // The only colour space.
  to = putFlag(to, false); // Samples must be clamped.
  to = putFlag(to, frame.flagged);
  if (frame.flagged) to = putSegments(to, frame);
  to = putFilter(to, frame);
  to = putLiteral(to, 0, 2); // One partition of coefficients.
  to = putQuantisers(to, frame);
  to = putFlag(to, false); // No later frame uses these probabilities.
  to = putProbabilities(to, frame);
  to = putFlag(to, frame.flagged);
  return frame.flagged ? putLiteral(to, skipProbability(frame), 8) : to;
}
