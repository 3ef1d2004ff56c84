// The distributions that the encoder has no use for, and the keeping of all. A kept set is the encoder's and then
// these.
import {
  CDF_BYTES,
  CDFS,
  CERTAIN,
  LONG,
  resetCdfs,
  SHORT,
  unpack,
  VECTOR_JOINT_CDF,
  ALL_ZERO_CDFS,
} from '../../syntax/cdfs';
import { FURTHER_DEFAULTS } from '../../tables/further-cdfs';

const FURTHER_BYTES: usize = 5344;
const FIRST = memory.data(<i32>FURTHER_BYTES, 16);

// In the order of `FURTHER_DEFAULTS`.
export const PARTITION_128_CDFS = FIRST;
export const DELTA_Q_CDF = PARTITION_128_CDFS + LONG * 4;
export const DELTA_LF_CDFS = DELTA_Q_CDF + SHORT;
export const USE_WIENER_CDF = DELTA_LF_CDFS + SHORT * 5;
export const USE_SELF_GUIDED_CDF = USE_WIENER_CDF + SHORT;
export const RESTORATION_TYPE_CDF = USE_SELF_GUIDED_CDF + SHORT;
export const INTER_FRAME_MODE_CDFS = RESTORATION_TYPE_CDF + SHORT;
export const SEGMENT_PREDICTED_CDFS = INTER_FRAME_MODE_CDFS + LONG * 4;
export const SKIP_MODE_CDFS = SEGMENT_PREDICTED_CDFS + SHORT * 3;
export const IS_INTER_CDFS = SKIP_MODE_CDFS + SHORT * 3;
export const IS_COMPOUND_CDFS = IS_INTER_CDFS + SHORT * 4;
export const IS_BIDIRECTIONAL_CDFS = IS_COMPOUND_CDFS + SHORT * 5;
export const ONE_WAY_PAIR_CDFS = IS_BIDIRECTIONAL_CDFS + SHORT * 5;
export const FORWARD_REFERENCE_CDFS = ONE_WAY_PAIR_CDFS + SHORT * 9;
export const BACKWARD_REFERENCE_CDFS = FORWARD_REFERENCE_CDFS + SHORT * 9;
export const SINGLE_REFERENCE_CDFS = BACKWARD_REFERENCE_CDFS + SHORT * 6;
export const NEW_VECTOR_CDFS = SINGLE_REFERENCE_CDFS + SHORT * 18;
export const GLOBAL_VECTOR_CDFS = NEW_VECTOR_CDFS + SHORT * 6;
export const NEAR_VECTOR_CDFS = GLOBAL_VECTOR_CDFS + SHORT * 2;
export const CANDIDATE_CDFS = NEAR_VECTOR_CDFS + SHORT * 6;
export const COMPOUND_MODE_CDFS = CANDIDATE_CDFS + SHORT * 3;
export const SMALL_FRACTION_CDFS = COMPOUND_MODE_CDFS + LONG * 8;
export const FRACTION_CDFS = SMALL_FRACTION_CDFS + SHORT * 4;
export const SMALL_EIGHTH_CDFS = FRACTION_CDFS + SHORT * 2;
export const EIGHTH_CDFS = SMALL_EIGHTH_CDFS + SHORT * 2;
export const INTER_INTRA_CDFS = EIGHTH_CDFS + SHORT * 2;
export const INTER_INTRA_MODE_CDFS = INTER_INTRA_CDFS + SHORT * 3;
export const INTER_INTRA_WEDGE_CDFS = INTER_INTRA_MODE_CDFS + SHORT * 3;
export const WEDGE_CDFS = INTER_INTRA_WEDGE_CDFS + SHORT * 22;
export const USE_OBMC_CDFS = WEDGE_CDFS + LONG * 22;
export const MOTION_MODE_CDFS = USE_OBMC_CDFS + SHORT * 22;
export const IS_MASKED_CDFS = MOTION_MODE_CDFS + SHORT * 22;
export const IS_AVERAGED_CDFS = IS_MASKED_CDFS + SHORT * 6;
export const MASK_KIND_CDFS = IS_AVERAGED_CDFS + SHORT * 6;
export const INTERPOLATION_CDFS = MASK_KIND_CDFS + SHORT * 22;

export function loadCdfs(set: usize): void {
  memory.copy(CDFS, set, CDF_BYTES);
  memory.copy(FIRST, set + CDF_BYTES, FURTHER_BYTES);
}

export function storeCdfs(set: usize): void {
  memory.copy(set, CDFS, CDF_BYTES);
  memory.copy(set + CDF_BYTES, FIRST, FURTHER_BYTES);
}

export function av1CdfBytes(): usize {
  return CDF_BYTES + FURTHER_BYTES;
}

/** Makes the set of a frame that inherits none. */
export function av1DefaultCdfs(set: usize, baseIndex: i32): void {
  resetCdfs(baseIndex);
  memory.fill(FIRST, 0, FURTHER_BYTES);
  for (let from = FURTHER_DEFAULTS, to = FIRST; load<u16>(from);) {
    const count = <i32>load<u16>(from);
    const symbols = <i32>load<u16>(from, 2);
    from = unpack(from + 4, to, count, symbols);
    to += <usize>count * (symbols > 4 ? LONG : SHORT);
  }
  storeCdfs(set);
}

/**
 * Replaces a frame's set with the one that a tile has adapted, for later frames to inherit. Block copy borrows the
 * distributions of motion vectors, and what it does to them does not last.
 */
export function av1KeepCdfs(set: usize, adapted: usize, blockCopy: bool): void {
  const vectors = VECTOR_JOINT_CDF - CDFS;
  if (blockCopy) memory.copy(adapted + vectors, set + vectors, ALL_ZERO_CDFS - VECTOR_JOINT_CDF);
  memory.copy(set, adapted, av1CdfBytes());
  for (let cdf = set; cdf < set + av1CdfBytes(); cdf += SHORT) {
    if (<i32>load<u16>(cdf, 2) == CERTAIN) store<u16>(cdf, 0);
  }
}
