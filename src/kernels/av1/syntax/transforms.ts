// The syntax of the size and the type of luma's transforms (sections 5.11.15 to 5.11.17 and 5.11.47).
import { block } from '../block';
import { frame } from '../frame';
import { COPY, likenessOf } from '../predict/predictors';
import { isLarge, MAX_LOG2, MIN_LOG2, Shape, splitOf } from '../shapes';
import { DCT_DCT, IDENTITY, TYPES, V_DCT } from '../transform/types';
import {
  DEPTH_CDFS,
  INTER_12_CDF,
  INTER_16_CDFS,
  INTER_2_CDFS,
  INTRA_5_CDFS,
  INTRA_7_CDFS,
  LONG,
  LUMA_MODES,
  SHORT,
  TRANSFORM_SPLIT_CDFS,
} from './cdfs';
import { cellAt } from './neighbours';
import { putSymbol } from './range-coder';

/** The symbol of each type in the sets of 7, 12 and 16. In the smaller ones it is the type's own number. */
const SYMBOLS = memory.data<u8>([0, 1, 4, 5, 6, 2, 3, 0, 3, 8, 4, 5, 1, 2, 0, 7, 12, 8, 9, 1, 2]);

// @inline
function symbolIn(set: usize, type: i32): i32 {
  return load<u8>(SYMBOLS + set * TYPES + <usize>type);
}

/** Whether luma may have a type other than the DCT. Large shapes are never given one. */
// @inline
export function mayHaveType(shape: Shape, predictor: i32, type: i32): bool {
  if (isLarge(shape) || block.lossless) return false;
  if (predictor == COPY) return frame.allTransforms || type == IDENTITY || type == DCT_DCT;
  return type < V_DCT || (frame.allTransforms && shape.shorter < 4);
}

export function putType(write: bool, shape: Shape, predictor: i32, type: i32): f32 {
  if (block.lossless) return 0;
  const size = <usize>(shape.shorter - MIN_LOG2);
  if (predictor == COPY) {
    if (!frame.allTransforms || isLarge(shape)) return putSymbol(write, INTER_2_CDFS + size * SHORT, type, 2);
    if (shape.shorter == 4) return putSymbol(write, INTER_12_CDF, symbolIn(1, type), 12);
    return putSymbol(write, INTER_16_CDFS + size * LONG, symbolIn(2, type), 16);
  }
  if (isLarge(shape)) return 0;
  const offset = (size * LUMA_MODES + <usize>likenessOf(predictor)) * LONG;
  if (!frame.allTransforms || shape.shorter == 4) return putSymbol(write, INTRA_5_CDFS + offset, type, 5);
  return putSymbol(write, INTRA_7_CDFS + offset, symbolIn(0, type), 7);
}

// @inline
export function hasTransformSize(): bool {
  return frame.splitTransforms && !block.lossless && block.shape.longer > MIN_LOG2;
}

/** For a block that is no copy. `part` is the block's shape, or that split once or twice. */
export function putTransformSize(write: bool, part: Shape): f32 {
  if (!hasTransformSize()) return 0;
  const shape = block.shape;
  const above = <i32>(<i32>cellAt(block.x, block.y - 1).log2PartWidth >= shape.log2Width);
  const left = <i32>(<i32>cellAt(block.x - 1, block.y).log2PartHeight >= shape.log2Height);
  const cdf = DEPTH_CDFS + <usize>(3 * (shape.longer - MIN_LOG2 - 1) + above + left) * SHORT;
  const depth = part == shape ? 0 : part == splitOf(shape) ? 1 : 2;
  return putSymbol(write, cdf, depth, shape.longer == MIN_LOG2 + 1 ? 2 : 3);
}

/** A copy that is not skipped says that it has one transform. */
export function putUnsplit(write: bool): f32 {
  if (!hasTransformSize()) return 0;
  const shape = block.shape;
  const above = <i32>cellAt(block.x, block.y - 1).log2PartWidth;
  const left = <i32>cellAt(block.x - 1, block.y).log2PartHeight;
  const smaller = <i32>(above > 0 && above < shape.log2Width) + <i32>(left > 0 && left < shape.log2Height);
  return putSymbol(
    write,
    TRANSFORM_SPLIT_CDFS + <usize>(6 * (MAX_LOG2 - shape.longer) + smaller) * SHORT,
    0,
    2,
  );
}
