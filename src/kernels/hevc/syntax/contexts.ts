// The context variables of I slices (9.3.2.2): the index of each syntax element's first, and their initValues.
import { clamp } from '../lanes';
import { CONTEXT_COUNT, MODEL, RICE_STATISTICS } from '../tile';
import { contextAt, contextVariable } from './cabac';

export const SAO_MERGE = 0;
export const SAO_TYPE = SAO_MERGE + 1;
export const SPLIT_CU = SAO_TYPE + 1;
export const TRANSQUANT_BYPASS = SPLIT_CU + 3;
export const PART_MODE = TRANSQUANT_BYPASS + 1;
export const PREV_INTRA_LUMA = PART_MODE + 1;
export const INTRA_CHROMA_MODE = PREV_INTRA_LUMA + 1;
export const SPLIT_TRANSFORM = INTRA_CHROMA_MODE + 1;
export const CBF_LUMA = SPLIT_TRANSFORM + 3;
export const CBF_CHROMA = CBF_LUMA + 2;
export const QP_DELTA = CBF_CHROMA + 5;
export const CHROMA_QP_OFFSET_FLAG = QP_DELTA + 2;
export const CHROMA_QP_OFFSET_INDEX = CHROMA_QP_OFFSET_FLAG + 1;
export const RES_SCALE = CHROMA_QP_OFFSET_INDEX + 1;
export const RES_SCALE_SIGN = RES_SCALE + 8;
export const TRANSFORM_SKIP = RES_SCALE_SIGN + 2;
export const LAST_X = TRANSFORM_SKIP + 2;
export const LAST_Y = LAST_X + 18;
export const CODED_SUB_BLOCK = LAST_Y + 18;
export const SIGNIFICANT = CODED_SUB_BLOCK + 4;
export const GREATER_1 = SIGNIFICANT + 44;
export const GREATER_2 = GREATER_1 + 24;

// prettier-ignore
const INIT_VALUES = memory.data<u8>([
  153, 200, 139, 141, 157, 154, 184, 184, 63,
  // From SPLIT_TRANSFORM.
  153, 138, 138, 111, 141, 94, 138, 182, 154, 154,
  // From QP_DELTA.
  154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 154, 139, 139,
  // From LAST_X.
  110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63,
  110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63,
  91, 171, 134, 141,
  // From SIGNIFICANT.
  111, 111, 125, 110, 110, 94, 124, 108, 124, 107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125,
  107, 125, 141, 179, 153, 125, 140, 139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111, 141, 111,
  // From GREATER_1.
  140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92, 139, 107, 122, 152, 140, 179, 166, 182, 140, 227, 122, 197,
  138, 153, 136, 167, 152, 152,
]);

export function resetModel(sliceQp: i32): void {
  for (let index = 0; index < CONTEXT_COUNT; index++) {
    const initValue = <i32>load<u8>(INIT_VALUES + index);
    const slope = (initValue >> 4) * 5 - 45;
    const offset = ((initValue & 15) << 3) - 16;
    const state = clamp(((slope * max(sliceQp, 0)) >> 4) + offset, 1, 126);
    const variable = state < 64 ? contextVariable(63 - state, 0) : contextVariable(state - 64, 1);
    store<u64>(MODEL + contextAt(index), variable);
  }
  store<u32>(RICE_STATISTICS, 0);
}
