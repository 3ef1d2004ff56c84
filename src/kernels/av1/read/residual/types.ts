// The type of a transform (sections 5.11.40, 5.11.47 and 5.11.48). Here a type is the basis down the columns, and 4
// times that along the rows.
import { likenessOf, usualTypeOf } from '../../predict/predictors';
import { isLarge, LARGE_LOG2, MIN_LOG2, Shape } from '../../shapes';
import {
  INTER_12_CDF,
  INTER_16_CDFS,
  INTER_2_CDFS,
  INTRA_5_CDFS,
  INTRA_7_CDFS,
  LONG,
  LUMA_MODES,
  SHORT,
} from '../../syntax/cdfs';
import {
  ACROSS_ONLY,
  columnBasisOf,
  DCT,
  DOWN_ONLY,
  IDENTITY,
  rowBasisOf,
  TWO_WAYS,
} from '../../transform/types';
import { block } from '../block';
import { chroma, frame } from '../frame';
import { readFlag, readSymbol } from '../syntax/symbols';

/** The basis after the encoder's three: the ADST, mirrored. */
export const FLIPPED_ADST = 3;
export const BOTH_DCT = DCT + 4 * DCT;

// The types of the symbols in each set.
const INTRA_5 = memory.data<u8>([0, 5, 10, 6, 9]);
const INTRA_7 = memory.data<u8>([0, 5, 1, 4, 10, 6, 9]);
const INTER_12 = memory.data<u8>([0, 1, 4, 5, 6, 9, 7, 13, 10, 15, 14, 11]);
const INTER_16 = memory.data<u8>([0, 1, 4, 2, 8, 3, 12, 5, 6, 9, 7, 13, 10, 15, 14, 11]);
/** A bit for each type in the sets of 2 and of 12. */
const IN_INTER_2 = 0x0021;
const IN_INTER_12 = 0xeef3;

/** The types of an inter block's luma, for its chroma: a byte for each cell of 64x64 samples. */
const LUMA_TYPES = memory.data(16 * 32, 16);

// @inline
export function downBasisOf(type: i32): i32 {
  return type & 3;
}

// @inline
export function acrossBasisOf(type: i32): i32 {
  return type >> 2;
}

// @inline
export function isSpectral(type: i32): bool {
  return downBasisOf(type) != IDENTITY && acrossBasisOf(type) != IDENTITY;
}

// @inline
export function waysOf(type: i32): i32 {
  return isSpectral(type) || !type ? TWO_WAYS : acrossBasisOf(type) == IDENTITY ? DOWN_ONLY : ACROSS_ONLY;
}

// @inline
function lumaTypeEntry(column: i32, row: i32): usize {
  return LUMA_TYPES + <usize>(32 * (row & 15) + (column & 15));
}

// @inline
export function recordLumaType(column: i32, row: i32, shape: Shape, type: i32): void {
  for (let y = row; y < row + (shape.height >> 2); y++)
    v128.store(lumaTypeEntry(column, y), i8x16.splat(<i8>type));
}

// @inline
function readFrom(set: usize, cdf: usize, symbols: i32): i32 {
  return load<u8>(set + <usize>readSymbol(cdf, symbols));
}

// @inline
export function readLumaType(shape: Shape): i32 {
  if (shape.longer > LARGE_LOG2 - <i32>!block.isInter || frame.baseIndex + block.segment.indexDelta <= 0)
    return BOTH_DCT;
  const size = <usize>(shape.shorter - MIN_LOG2);
  if (block.isInter) {
    if (frame.hasReducedTransforms || isLarge(shape))
      return readFlag(INTER_2_CDFS + size * SHORT) ? BOTH_DCT : IDENTITY;
    return shape.shorter == 4
      ? readFrom(INTER_12, INTER_12_CDF, 12)
      : readFrom(INTER_16, INTER_16_CDFS + size * LONG, 16);
  }
  const offset = (size * LUMA_MODES + <usize>likenessOf(block.lumaPredictor)) * LONG;
  if (frame.hasReducedTransforms || shape.shorter == 4) return readFrom(INTRA_5, INTRA_5_CDFS + offset, 5);
  return readFrom(INTRA_7, INTRA_7_CDFS + offset, 7);
}

/** For the transform that begins with a cell of chroma. */
// @inline
export function chromaTypeAt(column: i32, row: i32, shape: Shape): i32 {
  if (block.segment.isLossless) return BOTH_DCT;
  if (!block.isInter) {
    const usual = usualTypeOf(block.chromaPredictor, shape);
    return columnBasisOf(usual) + 4 * rowBasisOf(usual);
  }
  const type = <i32>(
    load<u8>(lumaTypeEntry(max(block.column, column << chroma.shiftX), max(block.row, row << chroma.shiftY)))
  );
  const set =
    frame.hasReducedTransforms || isLarge(shape) ? IN_INTER_2 : shape.shorter == 4 ? IN_INTER_12 : -1;
  return (set >> type) & 1 ? type : BOTH_DCT;
}
