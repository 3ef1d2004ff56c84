// The block that is being decoded.
import { Segment } from './frame';

/** Values of a reference, beside the frames from 1 to 7. */
export const NO_REFERENCE = -1;
export const INTRA = 0;

/** The modes that follow the 13 of intra prediction. */
export const NEAREST = 13;
export const NEAR = 14;
export const GLOBAL = 15;
export const NEW = 16;
export const NEAREST_NEAREST = 17;
export const GLOBAL_GLOBAL = 23;
export const NEW_NEW = 24;

/** What the contexts of later blocks need, in 16 bytes. All is 0 outside the tile. */
export class Neighbour {
  /** In samples. */
  log2Width: u8;
  log2Height: u8;
  mode: u8;
  /** It has no residual. */
  isSkipped: bool;
  hasSkipMode: bool;
  /** A copy counts as inter. */
  isInter: bool;
  reference0: i8;
  /** `INTRA` for a blend of inter and intra prediction. */
  reference1: i8;
  /** The kinds of interpolation. */
  verticalFilter: u8;
  horizontalFilter: u8;
  /** comp_group_idx and compound_idx. */
  isMasked: bool;
  isAveraged: bool;
  lumaPaletteSize: u8;
  chromaPaletteSize: u8;
  hasPredictedSegment: bool;
  hasChroma: bool;
}

export class Block extends Neighbour {
  /** See vectors/vector.ts. */
  vector0: i32;
  vector1: i32;
  /** In cells. */
  column: i32;
  row: i32;
  width: i32;
  height: i32;
  /** Its number among the specification's block sizes. */
  size: i32;
  hasAbove: bool;
  hasLeft: bool;
  above: Neighbour;
  left: Neighbour;
  segment: Segment;
  /** The quantiser index. */
  index: i32;
  /** As predict/predictors.ts numbers them. */
  lumaPredictor: i32;
  chromaPredictor: i32;
  cbAlpha: i32;
  crAlpha: i32;
}

export const block = changetype<Block>(memory.data(offsetof<Block>(), 16));

/** By the logarithms of the height and the width, from 4 samples. */
// prettier-ignore
const SIZES = memory.data<u8>([
  0, 2, 17, 0, 0, 0, 1, 3, 5, 19, 0, 0, 16, 4, 6, 8, 21, 0, 0, 18, 7, 9, 11, 0, 0, 0, 20, 10, 12, 14, 0, 0, 0, 0, 13, 15,
]);

// @inline
export function sizeOf(log2Width: i32, log2Height: i32): i32 {
  return load<u8>(SIZES + <usize>(6 * (log2Height - 2) + log2Width - 2));
}

// @inline
export function shorterLog2(): i32 {
  return min<i32>(block.log2Width, block.log2Height);
}

// @inline
export function longerLog2(): i32 {
  return max<i32>(block.log2Width, block.log2Height);
}

// @inline
export function isGlobalMode(mode: i32): bool {
  return mode == GLOBAL || mode == GLOBAL_GLOBAL;
}
