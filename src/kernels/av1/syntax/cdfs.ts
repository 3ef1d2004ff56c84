// The adaptive distributions of a tile.
//
// A distribution is 16-bit: how often it was used, then 32768, then for each symbol how much of 32768 is
// left after it, then zeros. Those of up to 4 symbols take `SHORT` bytes and the others `LONG`.
import { Shape, SHAPES, SIDES } from '../shapes';
import { COEFFICIENT_CDFS, COEFFICIENT_SET_BYTES } from '../tables/coefficient-cdfs';
import { MODE_CDFS } from '../tables/mode-cdfs';

export const SHORT: usize = 16;
export const LONG: usize = 48;
export const CERTAIN = 32768;

export const LUMA_MODES = 13;
export const CHROMA_MODES = 14;
export const ANGLE_DELTAS = 7;
export const PARTITIONS = 10;
export const SEGMENT_IDS = 8;
export const CFL_SIGNS = 8;
export const CFL_ALPHAS = 16;
export const MAX_COLOURS = 8;
export const PALETTE_SIZES = MAX_COLOURS - 1;
export const PALETTE_CONTEXTS = 7;
export const COLOUR_CONTEXTS = 5;
export const VECTOR_CLASSES = 11;
/** For each component of a vector: of its sign, of the bit of its first class, and of the bits of the others. */
export const VECTOR_FLAGS = 12;

/** Coefficients have distributions for each size of transform, for luma and for chroma: a kind. */
export const KINDS = 2 * SIDES;
/** For `coeff_br`, the two largest sizes share theirs. */
export const RANGE_KINDS = KINDS - 2;
export const ALL_ZERO_CONTEXTS = 13;
export const EXTRA_CONTEXTS = 9;
export const LAST_CONTEXTS = 4;
export const BASE_CONTEXTS = 42;
export const RANGE_CONTEXTS = 21;
/** Those of the shapes that are less than 64 high. */
const RECURSIVE_SHAPES = SHAPES - SIDES;
/** From 16 samples to 1,024. */
const AREAS = 7;

// Where each lies among the others.
const LUMA_MODE: usize = 0;
const CHROMA_MODE: usize = LUMA_MODE + LONG * 25;
const PLAIN_CHROMA_MODE: usize = CHROMA_MODE + LONG * LUMA_MODES;
const ANGLE_DELTA: usize = PLAIN_CHROMA_MODE + LONG * LUMA_MODES;
const PARTITION_8: usize = ANGLE_DELTA + LONG * 8;
const PARTITION: usize = PARTITION_8 + SHORT * 4;
const SKIP: usize = PARTITION + LONG * 12;
const SEGMENT: usize = SKIP + SHORT * 3;
const INTRA_7: usize = SEGMENT + LONG * 3;
const INTRA_5: usize = INTRA_7 + LONG * 2 * LUMA_MODES;
const INTER_16: usize = INTRA_5 + LONG * 3 * LUMA_MODES;
const INTER_12: usize = INTER_16 + LONG * 2;
const INTER_2: usize = INTER_12 + LONG;
const DEPTH: usize = INTER_2 + SHORT * 4;
const TRANSFORM_SPLIT: usize = DEPTH + SHORT * 12;
const IS_RECURSIVE: usize = TRANSFORM_SPLIT + SHORT * 21;
const RECURSIVE_MODE: usize = IS_RECURSIVE + SHORT * RECURSIVE_SHAPES;
const CFL_SIGN: usize = RECURSIVE_MODE + LONG;
const CFL_ALPHA: usize = CFL_SIGN + LONG;
const HAS_PALETTE: usize = CFL_ALPHA + LONG * 6;
const HAS_CHROMA_PALETTE: usize = HAS_PALETTE + SHORT * 3 * PALETTE_CONTEXTS;
const PALETTE_SIZE: usize = HAS_CHROMA_PALETTE + SHORT * 2;
const COLOUR: usize = PALETTE_SIZE + LONG * 2 * PALETTE_CONTEXTS;
const IS_COPY: usize = COLOUR + LONG * 2 * PALETTE_SIZES * COLOUR_CONTEXTS;
const VECTOR_JOINT: usize = IS_COPY + SHORT;
const VECTOR_CLASS: usize = VECTOR_JOINT + SHORT;
const VECTOR_FLAG: usize = VECTOR_CLASS + LONG * 2;
const ALL_ZERO: usize = VECTOR_FLAG + SHORT * 2 * VECTOR_FLAGS;
const END_CLASS: usize = ALL_ZERO + SHORT * SIDES * ALL_ZERO_CONTEXTS;
const END_EXTRA: usize = END_CLASS + LONG * 4 * AREAS;
const DC_SIGN: usize = END_EXTRA + SHORT * KINDS * EXTRA_CONTEXTS;
const LAST_LEVEL: usize = DC_SIGN + SHORT * 6;
const BASE_LEVEL: usize = LAST_LEVEL + SHORT * KINDS * LAST_CONTEXTS;
const RANGE: usize = BASE_LEVEL + SHORT * KINDS * BASE_CONTEXTS;
export const CDF_BYTES = RANGE + SHORT * RANGE_KINDS * RANGE_CONTEXTS;

export const CDFS = memory.data(<i32>CDF_BYTES, 16);
export const LUMA_MODE_CDFS = CDFS + LUMA_MODE;
export const CHROMA_MODE_CDFS = CDFS + CHROMA_MODE;
/** For a block that may not have chroma from luma. */
export const PLAIN_CHROMA_MODE_CDFS = CDFS + PLAIN_CHROMA_MODE;
export const ANGLE_DELTA_CDFS = CDFS + ANGLE_DELTA;
export const PARTITION_8_CDFS = CDFS + PARTITION_8;
export const PARTITION_CDFS = CDFS + PARTITION;
export const SKIP_CDFS = CDFS + SKIP;
export const SEGMENT_CDFS = CDFS + SEGMENT;
/** The sets of transform types, by how many they have. */
export const INTRA_7_CDFS = CDFS + INTRA_7;
export const INTRA_5_CDFS = CDFS + INTRA_5;
export const INTER_16_CDFS = CDFS + INTER_16;
export const INTER_12_CDF = CDFS + INTER_12;
export const INTER_2_CDFS = CDFS + INTER_2;
export const DEPTH_CDFS = CDFS + DEPTH;
export const TRANSFORM_SPLIT_CDFS = CDFS + TRANSFORM_SPLIT;
export const IS_RECURSIVE_CDFS = CDFS + IS_RECURSIVE;
export const RECURSIVE_MODE_CDF = CDFS + RECURSIVE_MODE;
export const CFL_SIGN_CDF = CDFS + CFL_SIGN;
export const CFL_ALPHA_CDFS = CDFS + CFL_ALPHA;
export const HAS_PALETTE_CDFS = CDFS + HAS_PALETTE;
export const HAS_CHROMA_PALETTE_CDFS = CDFS + HAS_CHROMA_PALETTE;
export const PALETTE_SIZE_CDFS = CDFS + PALETTE_SIZE;
/** All are `LONG`, however few the colours. */
export const COLOUR_CDFS = CDFS + COLOUR;
export const IS_COPY_CDF = CDFS + IS_COPY;
export const VECTOR_JOINT_CDF = CDFS + VECTOR_JOINT;
export const VECTOR_CLASS_CDFS = CDFS + VECTOR_CLASS;
export const VECTOR_FLAG_CDFS = CDFS + VECTOR_FLAG;
export const ALL_ZERO_CDFS = CDFS + ALL_ZERO;
/** Four for each area: luma's for two ways and for one, and then chroma's. */
export const END_CLASS_CDFS = CDFS + END_CLASS;
export const END_EXTRA_CDFS = CDFS + END_EXTRA;
export const DC_SIGN_CDFS = CDFS + DC_SIGN;
export const LAST_LEVEL_CDFS = CDFS + LAST_LEVEL;
export const BASE_LEVEL_CDFS = CDFS + BASE_LEVEL;
export const RANGE_CDFS = CDFS + RANGE;

// @inline
export function kindOf(plane: i32, shape: Shape): i32 {
  return 2 * shape.sizeContext + <i32>(plane > 0);
}

// @inline
export function rangeKindOf(kind: i32): i32 {
  return kind < RANGE_KINDS ? kind : kind - 2;
}

/** Sets `count` distributions from a table, and gives the rest of the table. */
export function unpack(from: usize, to: usize, count: i32, symbols: i32): usize {
  for (; count > 0; count--, to += symbols > 4 ? LONG : SHORT) {
    store<u16>(to, CERTAIN, 2);
    for (let symbol = 0; symbol < symbols - 1; symbol++, from += 2)
      store<u16>(to + 2 * <usize>symbol, CERTAIN - load<u16>(from), 4);
  }
  return from;
}

function resetModeCdfs(): void {
  let from = unpack(MODE_CDFS, LUMA_MODE_CDFS, 25, LUMA_MODES);
  from = unpack(from, CHROMA_MODE_CDFS, LUMA_MODES, CHROMA_MODES);
  from = unpack(from, PLAIN_CHROMA_MODE_CDFS, LUMA_MODES, LUMA_MODES);
  from = unpack(from, ANGLE_DELTA_CDFS, 8, ANGLE_DELTAS);
  from = unpack(from, PARTITION_8_CDFS, 4, 4);
  from = unpack(from, PARTITION_CDFS, 12, PARTITIONS);
  from = unpack(from, SKIP_CDFS, 3, 2);
  from = unpack(from, SEGMENT_CDFS, 3, SEGMENT_IDS);
  from = unpack(from, INTRA_7_CDFS, 2 * LUMA_MODES, 7);
  from = unpack(from, INTRA_5_CDFS, 3 * LUMA_MODES, 5);
  from = unpack(from, INTER_16_CDFS, 2, 16);
  from = unpack(from, INTER_12_CDF, 1, 12);
  from = unpack(from, INTER_2_CDFS, 4, 2);
  from = unpack(unpack(from, DEPTH_CDFS, 3, 2), DEPTH_CDFS + 3 * SHORT, 9, 3);
  from = unpack(from, TRANSFORM_SPLIT_CDFS, 21, 2);
  from = unpack(from, IS_RECURSIVE_CDFS, RECURSIVE_SHAPES, 2);
  from = unpack(from, RECURSIVE_MODE_CDF, 1, 5);
  from = unpack(from, CFL_SIGN_CDF, 1, CFL_SIGNS);
  from = unpack(from, CFL_ALPHA_CDFS, 6, CFL_ALPHAS);
  from = unpack(from, HAS_PALETTE_CDFS, 3 * PALETTE_CONTEXTS, 2);
  from = unpack(from, HAS_CHROMA_PALETTE_CDFS, 2, 2);
  from = unpack(from, PALETTE_SIZE_CDFS, 2 * PALETTE_CONTEXTS, PALETTE_SIZES);
  for (let index = 0; index < 2 * PALETTE_SIZES * COLOUR_CONTEXTS; index++)
    from = unpack(
      from,
      COLOUR_CDFS + <usize>index * LONG,
      1,
      2 + ((index / COLOUR_CONTEXTS) % PALETTE_SIZES),
    );
  from = unpack(from, IS_COPY_CDF, 1, 2);
  from = unpack(from, VECTOR_JOINT_CDF, 1, 4);
  from = unpack(from, VECTOR_CLASS_CDFS, 2, VECTOR_CLASSES);
  unpack(from, VECTOR_FLAG_CDFS, VECTOR_FLAGS, 2);
  unpack(from, VECTOR_FLAG_CDFS + SHORT * VECTOR_FLAGS, VECTOR_FLAGS, 2);
}

/** As at the start of a tile, in a frame with this base quantiser index. */
export function resetCdfs(baseIndex: i32): void {
  memory.fill(CDFS, 0, CDF_BYTES);
  resetModeCdfs();
  const set = <i32>(baseIndex > 20) + <i32>(baseIndex > 60) + <i32>(baseIndex > 120);
  let from = COEFFICIENT_CDFS + <usize>set * COEFFICIENT_SET_BYTES;
  from = unpack(from, ALL_ZERO_CDFS, SIDES * ALL_ZERO_CONTEXTS, 2);
  for (let index = 0; index < 4 * AREAS; index++) {
    // The two largest areas have no transforms in one direction.
    if (index < 4 * (AREAS - 2) || index % 2 == 0)
      from = unpack(from, END_CLASS_CDFS + <usize>index * LONG, 1, 5 + index / 4);
  }
  from = unpack(from, END_EXTRA_CDFS, KINDS * EXTRA_CONTEXTS, 2);
  from = unpack(from, DC_SIGN_CDFS, 6, 2);
  from = unpack(from, LAST_LEVEL_CDFS, KINDS * LAST_CONTEXTS, 3);
  from = unpack(from, BASE_LEVEL_CDFS, KINDS * BASE_CONTEXTS, 4);
  unpack(from, RANGE_CDFS, RANGE_KINDS * RANGE_CONTEXTS, 4);
}

/** A symbol's part of `CERTAIN`. */
// @inline
export function shareOf(cdf: usize, symbol: i32): i32 {
  const at = cdf + 2 * <usize>symbol;
  return <i32>load<u16>(at, 2) - <i32>load<u16>(at, 4);
}
