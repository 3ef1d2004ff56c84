// The syntax of how the block in hand is predicted (sections 5.11.7 and 5.11.42 to 5.11.45), and what it costs.
import { block } from '../block';
import { frame } from '../frame';
import {
  COPY,
  DC,
  DELTAS,
  DIRECTIONS,
  FROM_LUMA,
  modeOf,
  PALETTE,
  RECURSIVE,
  RECURSIVE_MODES,
} from '../predict/predictors';
import { isRoomy, isSuperblock, MIN_LOG2 } from '../shapes';
import {
  ANGLE_DELTA_CDFS,
  ANGLE_DELTAS,
  CFL_ALPHA_CDFS,
  CFL_ALPHAS,
  CFL_SIGN_CDF,
  CFL_SIGNS,
  CHROMA_MODE_CDFS,
  CHROMA_MODES,
  HAS_CHROMA_PALETTE_CDFS,
  HAS_PALETTE_CDFS,
  IS_COPY_CDF,
  IS_RECURSIVE_CDFS,
  LONG,
  LUMA_MODE_CDFS,
  LUMA_MODES,
  PLAIN_CHROMA_MODE_CDFS,
  RECURSIVE_MODE_CDF,
  SHORT,
} from './cdfs';
import { bitsOf } from './costs';
import { cellAt } from './neighbours';
import { putColours, writeIndices } from './palette';
import { putSymbol, writeSymbol } from './range-coder';
import { predictedVector, putVector } from './vector';

const MODE_CONTEXTS = memory.data<u8>([0, 1, 2, 3, 4, 4, 4, 4, 3, 0, 1, 2, 0]);
/** A tool's flag is dear until the tool has been used, which must not keep it from ever being used. */
const MOST_FLAG_BITS: f32 = 4;

export function lumaModeCdf(): usize {
  const above = <usize>load<u8>(MODE_CONTEXTS + cellAt(block.x, block.y - 1).lumaMode);
  const left = <usize>load<u8>(MODE_CONTEXTS + cellAt(block.x - 1, block.y).lumaMode);
  return LUMA_MODE_CDFS + (5 * above + left) * LONG;
}

// @inline
export function mayPredictFromLuma(): bool {
  return block.lossless ? block.chromaShape.longer == MIN_LOG2 : !isSuperblock(block.shape);
}

// @inline
function chromaModeCdf(): usize {
  return (
    (mayPredictFromLuma() ? CHROMA_MODE_CDFS : PLAIN_CHROMA_MODE_CDFS) +
    <usize>modeOf(block.lumaPredictor) * LONG
  );
}

// @inline
function hasPaletteCdf(): usize {
  const above = <usize>(cellAt(block.x, block.y - 1).lumaPaletteSize > 0);
  const left = <usize>(cellAt(block.x - 1, block.y).lumaPaletteSize > 0);
  return HAS_PALETTE_CDFS + (3 * <usize>(block.shape.log2Area - 6) + above + left) * SHORT;
}

// @inline
function hasChromaPaletteCdf(): usize {
  return HAS_CHROMA_PALETTE_CDFS + <usize>(block.lumaPredictor == PALETTE) * SHORT;
}

// @inline
function putMode(write: bool, cdf: usize, modes: i32, predictor: i32): f32 {
  const mode = modeOf(predictor);
  const bits = putSymbol(write, cdf, mode, modes);
  if (predictor >= DIRECTIONS || !isRoomy(block.shape)) return bits;
  return (
    bits + putSymbol(write, ANGLE_DELTA_CDFS + <usize>(mode - 1) * LONG, predictor % DELTAS, ANGLE_DELTAS)
  );
}

// @inline
function putRecursive(write: bool, predictor: i32): f32 {
  if (!frame.recursivePrediction || predictor == PALETTE || isSuperblock(block.shape)) return 0;
  const bits = putSymbol(
    write,
    IS_RECURSIVE_CDFS + <usize>block.shape.number * SHORT,
    <i32>(predictor >= RECURSIVE),
    2,
  );
  if (predictor < RECURSIVE) return bits;
  return bits + putSymbol(write, RECURSIVE_MODE_CDF, predictor - RECURSIVE, RECURSIVE_MODES);
}

/** What it costs to say that luma has a predictor, given `lumaModeCdf`, but for a palette's colours and indices. */
// @inline
export function lumaModeBits(cdf: usize, predictor: i32): f32 {
  const bits = putMode(false, cdf, LUMA_MODES, predictor);
  if (predictor != DC && predictor < PALETTE) return bits;
  const flag: f32 = isRoomy(block.shape) ? bitsOf(hasPaletteCdf(), <i32>(predictor == PALETTE)) : 0;
  return bits + min(flag, MOST_FLAG_BITS) + putRecursive(false, predictor);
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
function putAlpha(write: bool, alpha: i32, other: i32): f32 {
  if (!alpha) return 0;
  return putSymbol(
    write,
    CFL_ALPHA_CDFS + <usize>(signsOf(alpha, other) - 2) * LONG,
    abs(alpha) - 1,
    CFL_ALPHAS,
  );
}

/** The block's alphas may not both be 0. */
function putAlphas(write: bool): f32 {
  const cb = block.cbAlpha;
  const cr = block.crAlpha;
  return (
    putSymbol(write, CFL_SIGN_CDF, signsOf(cb, cr), CFL_SIGNS) +
    putAlpha(write, cb, cr) +
    putAlpha(write, cr, cb)
  );
}

/** The same for chroma, with the block's alphas. */
export function chromaModeBits(predictor: i32): f32 {
  const bits = putMode(false, chromaModeCdf(), CHROMA_MODES, predictor);
  if (predictor == FROM_LUMA) return bits + putAlphas(false);
  if ((predictor != DC && predictor != PALETTE) || !isRoomy(block.shape)) return bits;
  return bits + min(bitsOf(hasChromaPaletteCdf(), <i32>(predictor == PALETTE)), MOST_FLAG_BITS);
}

// @inline
export function copyFlagBits(isCopy: bool): f32 {
  return frame.history ? min(bitsOf(IS_COPY_CDF, <i32>isCopy), MOST_FLAG_BITS) : 0;
}

function writePalettes(): void {
  const luma = block.lumaPredictor == PALETTE;
  const chroma = block.hasChroma && block.chromaPredictor == PALETTE;
  if (!modeOf(block.lumaPredictor)) writeSymbol(hasPaletteCdf(), <i32>luma, 2);
  if (luma) putColours(true, 0);
  if (block.hasChroma && !modeOf(block.chromaPredictor)) writeSymbol(hasChromaPaletteCdf(), <i32>chroma, 2);
  if (chroma) putColours(true, 1);
}

export function writeModes(): void {
  if (frame.history) writeSymbol(IS_COPY_CDF, <i32>(block.lumaPredictor == COPY), 2);
  if (block.lumaPredictor == COPY) {
    putVector(true, block.vector, predictedVector());
    return;
  }
  putMode(true, lumaModeCdf(), LUMA_MODES, block.lumaPredictor);
  if (block.hasChroma) {
    putMode(true, chromaModeCdf(), mayPredictFromLuma() ? CHROMA_MODES : LUMA_MODES, block.chromaPredictor);
    if (block.chromaPredictor == FROM_LUMA) putAlphas(true);
  }
  if (isRoomy(block.shape)) writePalettes();
  if (!modeOf(block.lumaPredictor)) putRecursive(true, block.lumaPredictor);
  if (block.lumaPredictor == PALETTE) writeIndices(0);
  if (block.hasChroma && block.chromaPredictor == PALETTE) writeIndices(1);
}
