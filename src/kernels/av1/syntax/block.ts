// The syntax of partitions and blocks (sections 5.11.4 to 5.11.47), for square blocks of one transform each.
import { extent, frame, LOSSLESS_SEGMENT } from '../frame';
import { DC, DELTAS, DIRECTIONS, FROM_LUMA, modeOf, PALETTE } from '../predict/predictors';
import { MAX_LOG2, MIN_LOG2 } from '../samples';
import {
  ANGLE_DELTA_CDFS,
  ANGLE_DELTAS,
  bitsOf,
  CFL_ALPHA_CDFS,
  CFL_ALPHAS,
  CFL_SIGN_CDF,
  CFL_SIGNS,
  CHROMA_MODE_CDFS,
  CHROMA_MODES,
  HAS_CHROMA_PALETTE_CDFS,
  LONG,
  LUMA_MODE_CDFS,
  LUMA_MODES,
  PARTITION_8_CDFS,
  PARTITION_CDFS,
  PARTITIONS,
  SEGMENT_CDFS,
  SEGMENT_IDS,
  shareOf,
  SHORT,
  SKIP_CDFS,
  TRANSFORM_TYPE_CDFS,
  TRANSFORM_TYPES,
} from './cdfs';
import {
  cellAt,
  predictedSegment,
  recordChroma,
  recordColours,
  recordLuma,
  segmentContext,
  SKIPPED,
  SUPERBLOCK_LOG2,
} from './neighbours';
import { hasPaletteCdf, palette, writeColours, writeIndices } from './palette';
import { writeFlag, writeSymbol } from './range-coder';
import { allZeroCdf, residualOf, summaryOf, writeCoefficients } from './residual';

/** All that is decided of a block, beside its residuals. */
export class Block {
  x: i32;
  y: i32;
  log2: i32;
  segment: i32;
  lumaPredictor: i32;
  lumaType: i32;
  /** In 4:2:0, the last of four blocks of 4x4 has the chroma of all. This is its area, in luma. */
  hasChroma: bool;
  chromaX: i32;
  chromaY: i32;
  chromaAreaLog2: i32;
  chromaPredictor: i32;
  cbAlpha: i32;
  crAlpha: i32;
}

export const block = changetype<Block>(memory.data(offsetof<Block>(), 16));

const PARTITION_SPLIT = 3;
/** A bit for each partition that would cut the upper half of a block in two, and the left half. */
const CUTTING_UPPER_HALF = 0b10_1101_1100;
const CUTTING_LEFT_HALF = 0b01_0111_1010;

const MODE_CONTEXTS = memory.data<u8>([0, 1, 2, 3, 4, 4, 4, 4, 3, 0, 1, 2, 0]);

/** A block that reaches out of the frame must be split. */
export function writePartition(x: i32, y: i32, log2: i32, split: bool): void {
  const depth = SUPERBLOCK_LOG2 - log2;
  const context =
    <usize>(<i32>cellAt(x, y - 1).depth > depth) + 2 * <usize>(<i32>cellAt(x - 1, y).depth > depth);
  const symbol = split ? PARTITION_SPLIT : 0;
  if (log2 == MIN_LOG2 + 1) {
    writeSymbol(PARTITION_8_CDFS + context * SHORT, symbol, 4);
    return;
  }
  const cdf = PARTITION_CDFS + (4 * <usize>(log2 - 4) + context) * LONG;
  const hasRows = y + (1 << (log2 - 1)) < extent.rows;
  const hasColumns = x + (1 << (log2 - 1)) < extent.right;
  if (hasRows && hasColumns) writeSymbol(cdf, symbol, PARTITIONS);
  else if (hasRows || hasColumns) {
    const cutting = hasColumns ? CUTTING_UPPER_HALF : CUTTING_LEFT_HALF;
    let share = 0;
    for (let other = 0; other < PARTITIONS; other++) share += ((cutting >> other) & 1) * shareOf(cdf, other);
    writeFlag(true, share);
  }
}

export function lumaModeCdf(x: i32, y: i32): usize {
  const above = <usize>load<u8>(MODE_CONTEXTS + cellAt(x, y - 1).lumaMode);
  return LUMA_MODE_CDFS + (5 * above + <usize>load<u8>(MODE_CONTEXTS + cellAt(x - 1, y).lumaMode)) * LONG;
}

// @inline
export function chromaModeCdf(): usize {
  return CHROMA_MODE_CDFS + <usize>modeOf(block.lumaPredictor) * LONG;
}

// @inline
export function transformTypeCdf(log2: i32, predictor: i32): usize {
  return TRANSFORM_TYPE_CDFS + <usize>((log2 - MIN_LOG2) * LUMA_MODES + modeOf(predictor)) * LONG;
}

// @inline
function angleDeltaCdf(direction: i32): usize {
  return ANGLE_DELTA_CDFS + <usize>(modeOf(direction) - 1) * LONG;
}

/** Of the mode by `cdf`, and of its angle in a block of this size. */
export function predictorBits(cdf: usize, predictor: i32, log2: i32): f32 {
  const bits = bitsOf(cdf, modeOf(predictor));
  return predictor < DIRECTIONS && log2 > MIN_LOG2
    ? bits + bitsOf(angleDeltaCdf(predictor), predictor % DELTAS)
    : bits;
}

function writePredictor(cdf: usize, modes: i32, predictor: i32): void {
  writeSymbol(cdf, modeOf(predictor), modes);
  if (predictor < DIRECTIONS && block.log2 > MIN_LOG2)
    writeSymbol(angleDeltaCdf(predictor), predictor % DELTAS, ANGLE_DELTAS);
}

// @inline
function signOf(alpha: i32): i32 {
  return <i32>(alpha < 0) + 2 * <i32>(alpha > 0);
}

// @inline
function signsOf(first: i32, second: i32): i32 {
  return 3 * signOf(first) + signOf(second) - 1;
}

// @inline
function alphaCdf(alpha: i32, other: i32): usize {
  return CFL_ALPHA_CDFS + <usize>(signsOf(alpha, other) - 2) * LONG;
}

/** They may not both be 0. */
export function alphaBits(cb: i32, cr: i32): f32 {
  let bits = bitsOf(CFL_SIGN_CDF, signsOf(cb, cr));
  if (cb) bits += bitsOf(alphaCdf(cb, cr), abs(cb) - 1);
  if (cr) bits += bitsOf(alphaCdf(cr, cb), abs(cr) - 1);
  return bits;
}

function writeAlphas(cb: i32, cr: i32): void {
  writeSymbol(CFL_SIGN_CDF, signsOf(cb, cr), CFL_SIGNS);
  if (cb) writeSymbol(alphaCdf(cb, cr), abs(cb) - 1, CFL_ALPHAS);
  if (cr) writeSymbol(alphaCdf(cr, cb), abs(cr) - 1, CFL_ALPHAS);
}

/** Segments are numbered outwards from the predicted one, on both sides for as long as there are two. */
function writeSegment(predicted: i32): void {
  const last = frame.segmentCount - 1;
  const distance = block.segment - predicted;
  let symbol = distance > 0 ? 2 * distance - 1 : -2 * distance;
  if (abs(distance) > min(predicted, last - predicted))
    symbol = distance > 0 ? block.segment : last - block.segment;
  writeSymbol(SEGMENT_CDFS + <usize>segmentContext(block.x, block.y) * LONG, symbol, SEGMENT_IDS);
}

/** Only luma ever has one. */
function writePalette(): void {
  const used = block.lumaPredictor == PALETTE;
  if (used || block.lumaPredictor == DC)
    writeSymbol(hasPaletteCdf(block.x, block.y, block.log2), <i32>used, 2);
  if (used) writeColours(block.x, block.y, block.log2);
  if (block.hasChroma && block.chromaPredictor == DC)
    writeSymbol(HAS_CHROMA_PALETTE_CDFS + <usize>used * SHORT, 0, 2);
  if (used) writeIndices(block.log2);
}

function writeResidual(plane: i32, log2: i32): void {
  const residual = residualOf(plane);
  writeSymbol(allZeroCdf(log2, residual.contexts), <i32>!residual.end, 2);
  if (!residual.end) return;
  if (!plane && log2 < MAX_LOG2 && !(frame.alpha && block.segment == LOSSLESS_SEGMENT))
    writeSymbol(transformTypeCdf(log2, block.lumaPredictor), block.lumaType, TRANSFORM_TYPES);
  writeCoefficients(plane, log2);
}

/** Writes `block` with its residuals, and records it for its neighbours. */
export function writeBlock(): void {
  const x = block.x;
  const y = block.y;
  const luma = summaryOf(residualOf(0));
  const cb = block.hasChroma ? summaryOf(residualOf(1)) : 0;
  const cr = block.hasChroma ? summaryOf(residualOf(2)) : 0;
  const predicted = predictedSegment(x, y);
  // A skipped block takes the predicted segment, and a lossless one would predict it 4x4 at a time.
  const skip = !(luma | cb | cr) && !(frame.alpha && predicted == LOSSLESS_SEGMENT);
  const skippedAround = (cellAt(x, y - 1).lumaSummary & SKIPPED) + (cellAt(x - 1, y).lumaSummary & SKIPPED);
  writeSymbol(SKIP_CDFS + <usize>(skippedAround / SKIPPED) * SHORT, <i32>skip, 2);
  if (!skip) writeSegment(predicted);

  writePredictor(lumaModeCdf(x, y), LUMA_MODES, block.lumaPredictor);
  if (block.hasChroma) {
    writePredictor(chromaModeCdf(), CHROMA_MODES, block.chromaPredictor);
    if (block.chromaPredictor == FROM_LUMA) writeAlphas(block.cbAlpha, block.crAlpha);
    recordChroma(block.chromaX, block.chromaY, block.chromaAreaLog2, modeOf(block.chromaPredictor), cb, cr);
  }
  if (block.log2 > MIN_LOG2) writePalette();
  recordColours(x, y, block.log2, block.lumaPredictor == PALETTE ? palette.colours : 0);
  recordLuma(
    x,
    y,
    block.log2,
    modeOf(block.lumaPredictor),
    skip ? predicted : block.segment,
    skip ? SKIPPED : luma,
  );
  if (skip) return;
  writeResidual(0, block.log2);
  for (let plane = 1; block.hasChroma && plane < 3; plane++)
    writeResidual(plane, block.chromaAreaLog2 - frame.chromaShift);
}
