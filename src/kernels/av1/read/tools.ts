// A byte for each coding tool, which is set when a block uses it. Tests read them to see what their streams cover.
import { frame } from './frame';

// Each is the first of as many as the next one leaves room for.
export const PARTITION = 0;
export const BLOCK_SIZE = PARTITION + 10;
/** By predictor. */
export const LUMA_PREDICTOR = BLOCK_SIZE + 22;
export const CHROMA_PREDICTOR = LUMA_PREDICTOR + 69;
/** By the number of a shape. */
export const TRANSFORM_SIZE = CHROMA_PREDICTOR + 63;
export const TRANSFORM_TYPE = TRANSFORM_SIZE + 25;
export const RESTORATION = TRANSFORM_TYPE + 16;
export const INTER_MODE = RESTORATION + 3;
export const MOTION_MODE = INTER_MODE + 12;
export const BLEND = MOTION_MODE + 3;
export const INTERPOLATION = BLEND + 7;
export const REFERENCE = INTERPOLATION + 4;
export const LOSSLESS = REFERENCE + 7;
export const GOLOMB = LOSSLESS + 1;
export const TRANSFORM_SPLIT = GOLOMB + 1;
export const DELTA_Q = TRANSFORM_SPLIT + 1;
export const DELTA_LF = DELTA_Q + 1;
export const PREDICTED_SEGMENT = DELTA_LF + 1;
export const SKIP_MODE = PREDICTED_SEGMENT + 1;
export const ONE_WAY_PAIR = SKIP_MODE + 1;
export const DUAL_FILTER = ONE_WAY_PAIR + 1;
export const TEMPORAL_VECTOR = DUAL_FILTER + 1;
export const GLOBAL_WARP = TEMPORAL_VECTOR + 1;
export const SCALED_REFERENCE = GLOBAL_WARP + 1;
export const SHARED_CHROMA = SCALED_REFERENCE + 1;

// @inline
export function noteTool(tool: i32): void {
  store<u8>(frame.tools + <usize>tool, 1);
}
