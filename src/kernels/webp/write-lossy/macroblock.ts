// Decides how each macroblock is coded, and appends its tokens.

import { B_PRED, CHROMA, DC_PRED, LUMA_AFTER_Y2, LUMA_WITH_DC, Y2 } from '../vp8-tables';
import { weighBlocks } from './activity';
import { aboveEdge, copySamples, goToNextMacroblock, leftEdge, loadEdges, storeEdges } from './canvas';
import { bitCost, countTokens } from './costs';
import { BIT, CODED_Y2, EDGE_CODED, Frame, LUMA_QUANTISER, SEGMENTS, segmentOf } from './frame';
import { chromaModeCost, lumaModeCost, priced, recordModes, skipProbability } from './modes';
import { clearLevels } from './quantise';
import { loadSource } from './source';
import { SUBBLOCK_CHOICES, SUBBLOCK_CHOICES_COST, SUBBLOCK_LEVELS, codeSubblocks } from './subblocks';
import { LEVELS_BYTES, LEVELS_END, putBlock } from './tokens';
import {
  BLOCKS,
  FIRST_CHROMA_BLOCK,
  Y2_BLOCK,
  chooseWholeMode,
  chromaColumn,
  chromaRow,
  droppedCost,
  levelsOf,
  reconstructChroma,
  reconstructLuma,
} from './whole';

/** Subblocks hardly ever cost less than this, so luma that does is not tried with them. */
const LEAST_SPLIT_COST = 20 * BIT;

function anyLevels(levels: usize, blocks: i32): bool {
  let ends = 0;
  for (; blocks > 0; blocks--, levels += LEVELS_BYTES) ends |= load<i32>(levels, LEVELS_END);
  return ends > 0;
}

function putLevels(to: usize, frame: Frame, luma: i32, chroma: i32): usize {
  const above = aboveEdge(frame) + EDGE_CODED;
  const left = leftEdge(frame) + EDGE_CODED;
  const whole = luma !== B_PRED;
  if (whole) to = putBlock(to, levelsOf(luma, Y2_BLOCK), Y2, 0, above + CODED_Y2, left + CODED_Y2);
  let levels = whole ? levelsOf(luma, 0) : SUBBLOCK_LEVELS;
  for (let block = 0; block < 16; block++, levels += LEVELS_BYTES)
    to = putBlock(
      to,
      levels,
      whole ? LUMA_AFTER_Y2 : LUMA_WITH_DC,
      i32(whole),
      above + (block & 3),
      left + (block >> 2),
    );
  for (let block = 0; block < 8; block++)
    to = putBlock(
      to,
      levelsOf(chroma, FIRST_CHROMA_BLOCK + block),
      CHROMA,
      0,
      above + chromaColumn(block),
      left + chromaRow(block),
    );
  return to;
}

/** Finishes a macroblock that has no levels. */
function skip(to: usize, frame: Frame, segment: i32, luma: i32, chroma: i32): usize {
  recordModes(frame, segment, true, luma, load<u64>(SUBBLOCK_CHOICES), chroma);
  if (!frame.flagged) return putLevels(to, frame, luma, chroma);
  // A macroblock without Y2 leaves that context as it was.
  memory.fill(aboveEdge(frame) + EDGE_CODED, 0, luma === B_PRED ? CODED_Y2 : CODED_Y2 + 1);
  memory.fill(leftEdge(frame) + EDGE_CODED, 0, luma === B_PRED ? CODED_Y2 : CODED_Y2 + 1);
  return to;
}

/** Codes a macroblock as its predictions alone. */
function predictOnly(to: usize, frame: Frame, segment: i32, luma: i32, chroma: i32): usize {
  for (let block = 0; block < BLOCKS; block++)
    clearLevels(levelsOf(block < FIRST_CHROMA_BLOCK ? luma : chroma, block));
  reconstructLuma(frame, luma, 0, false);
  reconstructChroma(frame, chroma, 0, false);
  return skip(to, frame, segment, luma, chroma);
}

function commonestSegment(frame: Frame): i32 {
  let best = 0;
  for (let index = 1; index < SEGMENTS; index++)
    if (segmentOf(frame, index).macroblocks > segmentOf(frame, best).macroblocks) best = index;
  return best;
}

/** How much more the flag costs if it says to skip. The first macroblocks must not rule either out. */
function skipFlagCost(frame: Frame): i32 {
  const probability = min(max(skipProbability(frame), 32), 224);
  return bitCost(probability, 1) - bitCost(probability, 0);
}

function codeMacroblock(to: usize, frame: Frame): usize {
  const visible = loadSource(frame);
  if (!visible) return predictOnly(to, frame, commonestSegment(frame), DC_PRED, DC_PRED);
  const segment = weighBlocks(frame, visible);
  const quantisers = changetype<usize>(segmentOf(frame, segment));

  const chromaChoice = chooseWholeMode(frame, quantisers, true);
  const chroma = <i32>chromaChoice;
  const wholeChoice = chooseWholeMode(frame, quantisers, false);
  const whole = <i32>wholeChoice;
  const wholeCost = <i32>(wholeChoice >> 32);

  // The most that luma may cost for levels to be better than none.
  const skipCost =
    priced(frame, lumaModeCost(whole) + chromaModeCost(chroma)) +
    skipFlagCost(frame) +
    droppedCost(whole, 0, FIRST_CHROMA_BLOCK) +
    droppedCost(chroma, FIRST_CHROMA_BLOCK, BLOCKS) -
    <i32>(chromaChoice >> 32);
  const limit = min(wholeCost, skipCost);
  const split =
    frame.subblockTrials > 0 &&
    limit > LEAST_SPLIT_COST &&
    codeSubblocks(frame, quantisers + LUMA_QUANTISER, limit) < limit;
  if (!split && skipCost <= wholeCost) return predictOnly(to, frame, segment, whole, chroma);

  const luma = split ? B_PRED : whole;
  if (split) frame.modeCost += load<i32>(SUBBLOCK_CHOICES_COST);
  else reconstructLuma(frame, whole, quantisers, true);
  reconstructChroma(frame, chroma, quantisers, true);
  const inLuma = split ? anyLevels(SUBBLOCK_LEVELS, 16) : anyLevels(levelsOf(whole, 0), FIRST_CHROMA_BLOCK);
  if (!inLuma && !anyLevels(levelsOf(chroma, FIRST_CHROMA_BLOCK), 8))
    return skip(to, frame, segment, luma, chroma);
  recordModes(frame, segment, false, luma, load<u64>(SUBBLOCK_CHOICES), chroma);
  return putLevels(to, frame, luma, chroma);
}

/** Codes the next `count` macroblocks of the current row. Their tokens go to `tokens`, and it gives their end. */
export function vp8CodeMacroblocks(state: usize, count: i32, tokens: usize): usize {
  const frame = changetype<Frame>(state);
  let to = tokens;
  for (; count > 0; count--, goToNextMacroblock(frame)) {
    loadEdges(frame);
    to = codeMacroblock(to, frame);
    storeEdges(frame);
    if (frame.reconstruction) frame.reconstruction = copySamples(frame.reconstruction);
  }
  countTokens(frame, tokens, to);
  return to;
}
