// The syntax of the block in hand (sections 5.11.5 to 5.11.11 and 5.11.34), and what it leaves for its neighbours.
import { block } from '../block';
import { frame, LOSSLESS_SEGMENT } from '../frame';
import { COPY, modeOf, PALETTE } from '../predict/predictors';
import { after, firstOf, residualsOf } from '../residuals';
import { LONG, SEGMENT_CDFS, SEGMENT_IDS, SHORT, SKIP_CDFS } from './cdfs';
import { writeModes } from './modes';
import { Cell, cellAt, predictedSegment, record, segmentContext } from './neighbours';
import { paletteOf } from './palette';
import { putSymbol, writeSymbol } from './range-coder';
import { allZeroCdf, writeCoefficients } from './residual';
import { putTransformSize, putType, putUnsplit } from './transforms';

/** Segments are numbered outwards from the predicted one, on both sides for as long as there are two. */
export function putSegment(write: bool, segment: i32): f32 {
  const last = frame.segmentCount - 1;
  if (!last) return 0;
  const predicted = predictedSegment(block.x, block.y);
  const distance = segment - predicted;
  let symbol = distance > 0 ? 2 * distance - 1 : -2 * distance;
  if (abs(distance) > min(predicted, last - predicted)) symbol = distance > 0 ? segment : last - segment;
  return putSymbol(write, SEGMENT_CDFS + <usize>segmentContext(block.x, block.y) * LONG, symbol, SEGMENT_IDS);
}

/** Whether the block is skipped, and if not, its segment. */
export function putOpening(write: bool, skip: bool): f32 {
  const around = cellAt(block.x, block.y - 1).skipped + cellAt(block.x - 1, block.y).skipped;
  const bits = putSymbol(write, SKIP_CDFS + <usize>around * SHORT, <i32>skip, 2);
  return skip ? bits : bits + putSegment(write, block.segment);
}

export function isSkipped(): bool {
  if (residualsOf(0).coded || (block.hasChroma && (residualsOf(1).coded || residualsOf(2).coded)))
    return false;
  // A skipped block takes the predicted segment, and a lossless one would predict it 4x4 at a time.
  return !frame.alpha || frame.lossless || predictedSegment(block.x, block.y) != LOSSLESS_SEGMENT;
}

/** Puts the block in the map, where its residuals already are. */
export function recordBlock(): void {
  const x = block.x;
  const y = block.y;
  const shape = block.shape;
  const part = residualsOf(0).shape;
  const skip = isSkipped();
  const colours = block.lumaPredictor == PALETTE ? paletteOf(0).size : 0;
  const segment = skip ? predictedSegment(x, y) : block.segment;
  const low =
    modeOf(block.lumaPredictor) | ((segment + 1) << 8) | ((<i32>skip) << 16) | (shape.log2Width << 24);
  const high = shape.log2Height | (part.log2Width << 8) | (part.log2Height << 16) | (colours << 24);
  record<u64>(0, x, y, shape, offsetof<Cell>('lumaMode'), (<u64>low) | ((<u64>high) << 32));
  if (colours) record<u64>(0, x, y, shape, offsetof<Cell>('lumaColours'), paletteOf(0).colours);
  if (frame.history)
    record<i32>(0, x, y, shape, offsetof<Cell>('vector'), block.lumaPredictor == COPY ? block.vector : 0);
  if (!block.hasChroma) return;
  const chromaColours = block.chromaPredictor == PALETTE ? paletteOf(1).size : 0;
  const mode = <u8>(modeOf(block.chromaPredictor) | (chromaColours << 4));
  record<u8>(1, block.chromaX, block.chromaY, block.chromaShape, offsetof<Cell>('chromaMode'), mode);
  if (chromaColours) record<u64>(0, x, y, shape, offsetof<Cell>('cbColours'), paletteOf(1).colours);
}

function writeResiduals(plane: i32): void {
  const residuals = residualsOf(plane);
  const shape = residuals.shape;
  for (let residual = firstOf(residuals); residual != residuals.next; residual = after(residual)) {
    writeSymbol(allZeroCdf(shape, residual.contexts), <i32>!residual.count, 2);
    if (!residual.count) continue;
    if (!plane) putType(true, shape, block.lumaPredictor, residual.type);
    writeCoefficients(plane, shape, residual);
  }
}

export function writeBlock(): void {
  const skip = isSkipped();
  putOpening(true, skip);
  writeModes();
  if (block.lumaPredictor != COPY) putTransformSize(true, residualsOf(0).shape);
  else if (!skip) putUnsplit(true);
  for (let plane = 0; !skip && plane < (block.hasChroma ? 3 : 1); plane++) writeResiduals(plane);
  recordBlock();
}
