// The modes of an intra block (sections 5.11.7, 5.11.22, 5.11.24 and 5.11.42 to 5.11.45).
import {
  COPY,
  DC,
  DELTAS,
  DIRECTIONAL_MODES,
  DIRECTIONS,
  FROM_LUMA,
  NOMINAL,
  PALETTE,
  RECURSIVE,
  RECURSIVE_MODES,
} from '../../predict/predictors';
import { LARGE_LOG2, MAX_LOG2, shapeOf } from '../../shapes';
import {
  ANGLE_DELTA_CDFS,
  ANGLE_DELTAS,
  CFL_ALPHA_CDFS,
  CFL_ALPHAS,
  CFL_SIGN_CDF,
  CFL_SIGNS,
  CHROMA_MODE_CDFS,
  CHROMA_MODES,
  IS_COPY_CDF,
  IS_RECURSIVE_CDFS,
  LONG,
  LUMA_MODE_CDFS,
  LUMA_MODES,
  PLAIN_CHROMA_MODE_CDFS,
  RECURSIVE_MODE_CDF,
  SHORT,
} from '../../syntax/cdfs';
import { block, longerLog2, NO_REFERENCE } from '../block';
import { chroma, frame } from '../frame';
import { decodeCopy } from '../intra/block-copy';
import { CHROMA_PREDICTOR, LUMA_PREDICTOR, noteTool } from '../tools';
import { recordMotion } from '../vectors/motion-map';
import { readDeltas } from './deltas';
import { readChromaPalette, readLumaPalette } from './palette';
import { readSegmentAndSkip } from './segments';
import { readFlag, readSymbol } from './symbols';

/** Intra_Mode_Context. */
const MODE_CONTEXTS = memory.data<u8>([0, 1, 2, 3, 4, 4, 4, 4, 3, 0, 1, 2, 0]);

const DIRECTIONAL_COUNT = DIRECTIONS / DELTAS;
/** For each mode, its predictor without a change of angle. */
const PREDICTORS = memory.data(CHROMA_MODES);
for (let mode = 0; mode < CHROMA_MODES; mode++)
  store<u8>(PREDICTORS + <usize>mode, DC + max(mode - DIRECTIONAL_COUNT, 0));
for (let index = 0; index < DIRECTIONAL_COUNT; index++)
  store<u8>(PREDICTORS + <usize>load<u8>(DIRECTIONAL_MODES + <usize>index), index * DELTAS + NOMINAL);

// @inline
function isRoomy(): bool {
  return <i32>block.log2Width + <i32>block.log2Height >= 6;
}

// @inline
function readPredictor(mode: i32): i32 {
  const predictor = <i32>load<u8>(PREDICTORS + <usize>mode);
  if (predictor >= DIRECTIONS || !isRoomy()) return predictor;
  return predictor - NOMINAL + readSymbol(ANGLE_DELTA_CDFS + <usize>(mode - 1) * LONG, ANGLE_DELTAS);
}

/** A sign is 0, or 1 for negative and 2 for positive. */
function readAlpha(sign: i32, otherSign: i32): i32 {
  if (!sign) return 0;
  const size = 1 + readSymbol(CFL_ALPHA_CDFS + <usize>(3 * (sign - 1) + otherSign) * LONG, CFL_ALPHAS);
  return sign == 1 ? -size : size;
}

// @inline
function readChromaMode(): void {
  const mayFollowLuma = block.segment.isLossless
    ? block.width >> chroma.shiftX <= 1 && block.height >> chroma.shiftY <= 1
    : longerLog2() <= LARGE_LOG2;
  const cdf = (mayFollowLuma ? CHROMA_MODE_CDFS : PLAIN_CHROMA_MODE_CDFS) + <usize>block.mode * LONG;
  block.chromaPredictor = readPredictor(readSymbol(cdf, mayFollowLuma ? CHROMA_MODES : LUMA_MODES));
  if (block.chromaPredictor != FROM_LUMA) return;
  const signs: u32 = readSymbol(CFL_SIGN_CDF, CFL_SIGNS) + 1;
  block.cbAlpha = readAlpha(signs / 3, signs % 3);
  block.crAlpha = readAlpha(signs % 3, signs / 3);
}

/** `cdf` is that of luma's mode. */
export function readIntraModes(cdf: usize): void {
  block.reference1 = <i8>NO_REFERENCE;
  block.mode = <u8>readSymbol(cdf, LUMA_MODES);
  block.lumaPredictor = readPredictor(block.mode);
  if (block.hasChroma) readChromaMode();
  if (frame.hasPalettes && isRoomy() && longerLog2() <= MAX_LOG2) {
    if (block.lumaPredictor == DC && readLumaPalette()) block.lumaPredictor = PALETTE;
    if (block.hasChroma && block.chromaPredictor == DC && readChromaPalette())
      block.chromaPredictor = PALETTE;
  }
  if (frame.hasRecursiveIntra && block.lumaPredictor == DC && longerLog2() <= LARGE_LOG2) {
    if (readFlag(IS_RECURSIVE_CDFS + <usize>shapeOf(block.log2Width, block.log2Height).number * SHORT))
      block.lumaPredictor = RECURSIVE + readSymbol(RECURSIVE_MODE_CDF, RECURSIVE_MODES);
  }
  noteTool(LUMA_PREDICTOR + block.lumaPredictor);
  if (block.hasChroma) noteTool(CHROMA_PREDICTOR + block.chromaPredictor);
}

/** The reader of modes for a frame that refers to no other. */
export function readIntraFrameModes(): void {
  readSegmentAndSkip();
  readDeltas();
  if (frame.hasBlockCopy && readFlag(IS_COPY_CDF)) {
    noteTool(LUMA_PREDICTOR + COPY);
    decodeCopy();
  } else {
    const above = <usize>load<u8>(MODE_CONTEXTS + <usize>block.above.mode);
    readIntraModes(
      LUMA_MODE_CDFS + (5 * above + <usize>load<u8>(MODE_CONTEXTS + <usize>block.left.mode)) * LONG,
    );
  }
  if (frame.hasBlockCopy) recordMotion();
}
