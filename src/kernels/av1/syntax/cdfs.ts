// The adaptive distributions of a tile, and what a symbol costs by them.
//
// A distribution is 16-bit: how often it was used, then 32768, then for each symbol how much of 32768 is
// left after it, then zeros. Those of up to 4 symbols take `SHORT` bytes and the others `LONG`.
import { SIZES } from '../samples';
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
export const TRANSFORM_TYPES = 5;
export const CFL_SIGNS = 8;
export const CFL_ALPHAS = 16;
export const MAX_COLOURS = 8;
export const PALETTE_SIZES = MAX_COLOURS - 1;
export const COLOUR_CONTEXTS = 5;

/** Coefficients have distributions for each size of transform, for luma and for chroma: a kind. */
export const KINDS = 2 * SIZES;
export const EXTRA_CONTEXTS = 9;
export const LAST_CONTEXTS = 4;
export const BASE_CONTEXTS = 26;
export const RANGE_CONTEXTS = 21;

const LUMA_MODE: usize = 0;
const CHROMA_MODE = LUMA_MODE + LONG * 25;
const ANGLE_DELTA = CHROMA_MODE + LONG * LUMA_MODES;
const PARTITION_8 = ANGLE_DELTA + LONG * 8;
const PARTITION = PARTITION_8 + SHORT * 4;
const SKIP = PARTITION + LONG * 12;
const SEGMENT = SKIP + SHORT * 3;
const TRANSFORM_TYPE = SEGMENT + LONG * 3;
const CFL_SIGN = TRANSFORM_TYPE + LONG * 3 * LUMA_MODES;
const CFL_ALPHA: usize = CFL_SIGN + LONG;
const HAS_PALETTE = CFL_ALPHA + LONG * 6;
const HAS_CHROMA_PALETTE = HAS_PALETTE + SHORT * 21;
const PALETTE_SIZE = HAS_CHROMA_PALETTE + SHORT * 2;
const COLOUR = PALETTE_SIZE + LONG * 7;
const ALL_ZERO = COLOUR + LONG * PALETTE_SIZES * COLOUR_CONTEXTS;
const END_CLASS = ALL_ZERO + SHORT * SIZES * 4;
const END_EXTRA = END_CLASS + LONG * KINDS;
const DC_SIGN = END_EXTRA + SHORT * KINDS * EXTRA_CONTEXTS;
const LAST_LEVEL = DC_SIGN + SHORT * 6;
const BASE_LEVEL = LAST_LEVEL + SHORT * KINDS * LAST_CONTEXTS;
const RANGE = BASE_LEVEL + SHORT * KINDS * BASE_CONTEXTS;
export const CDF_BYTES = RANGE + SHORT * KINDS * RANGE_CONTEXTS;

export const CDFS = memory.data(<i32>CDF_BYTES, 16);
export const LUMA_MODE_CDFS = CDFS + LUMA_MODE;
export const CHROMA_MODE_CDFS = CDFS + CHROMA_MODE;
export const ANGLE_DELTA_CDFS = CDFS + ANGLE_DELTA;
export const PARTITION_8_CDFS = CDFS + PARTITION_8;
export const PARTITION_CDFS = CDFS + PARTITION;
export const SKIP_CDFS = CDFS + SKIP;
export const SEGMENT_CDFS = CDFS + SEGMENT;
export const TRANSFORM_TYPE_CDFS = CDFS + TRANSFORM_TYPE;
export const CFL_SIGN_CDF = CDFS + CFL_SIGN;
export const CFL_ALPHA_CDFS = CDFS + CFL_ALPHA;
export const HAS_PALETTE_CDFS = CDFS + HAS_PALETTE;
export const HAS_CHROMA_PALETTE_CDFS = CDFS + HAS_CHROMA_PALETTE;
export const PALETTE_SIZE_CDFS = CDFS + PALETTE_SIZE;
/** All are `LONG`, however few the colours. */
export const COLOUR_CDFS = CDFS + COLOUR;
export const ALL_ZERO_CDFS = CDFS + ALL_ZERO;
export const END_CLASS_CDFS = CDFS + END_CLASS;
export const END_EXTRA_CDFS = CDFS + END_EXTRA;
export const DC_SIGN_CDFS = CDFS + DC_SIGN;
export const LAST_LEVEL_CDFS = CDFS + LAST_LEVEL;
export const BASE_LEVEL_CDFS = CDFS + BASE_LEVEL;
export const RANGE_CDFS = CDFS + RANGE;

// @inline
export function kindOf(plane: i32, log2: i32): i32 {
  return 2 * (log2 - 2) + <i32>(plane > 0);
}

/** How many classes the end of a block of this kind can be in. */
// @inline
export function endClassesOf(kind: i32): i32 {
  return 5 + (kind & ~1);
}

/** Sets `count` distributions from a table, and gives the rest of the table. */
function unpack(from: usize, to: usize, count: i32, symbols: i32): usize {
  for (; count > 0; count--, to += symbols > 4 ? LONG : SHORT) {
    store<u16>(to, CERTAIN, 2);
    for (let symbol = 0; symbol < symbols - 1; symbol++, from += 2)
      store<u16>(to + 2 * <usize>symbol, CERTAIN - load<u16>(from), 4);
  }
  return from;
}

/** As at the start of a tile, in a frame with this base quantiser index. */
export function resetCdfs(baseIndex: i32): void {
  memory.fill(CDFS, 0, CDF_BYTES);
  let from = unpack(MODE_CDFS, LUMA_MODE_CDFS, 25, LUMA_MODES);
  from = unpack(from, CHROMA_MODE_CDFS, LUMA_MODES, CHROMA_MODES);
  from = unpack(from, ANGLE_DELTA_CDFS, 8, ANGLE_DELTAS);
  from = unpack(from, PARTITION_8_CDFS, 4, 4);
  from = unpack(from, PARTITION_CDFS, 12, PARTITIONS);
  from = unpack(from, SKIP_CDFS, 3, 2);
  from = unpack(from, SEGMENT_CDFS, 3, SEGMENT_IDS);
  from = unpack(from, TRANSFORM_TYPE_CDFS, 3 * LUMA_MODES, TRANSFORM_TYPES);
  from = unpack(from, CFL_SIGN_CDF, 1, CFL_SIGNS);
  from = unpack(from, CFL_ALPHA_CDFS, 6, CFL_ALPHAS);
  from = unpack(from, HAS_PALETTE_CDFS, 21, 2);
  from = unpack(from, HAS_CHROMA_PALETTE_CDFS, 2, 2);
  from = unpack(from, PALETTE_SIZE_CDFS, 7, PALETTE_SIZES);
  for (let index = 0; index < PALETTE_SIZES * COLOUR_CONTEXTS; index++)
    from = unpack(from, COLOUR_CDFS + <usize>index * LONG, 1, 2 + index / COLOUR_CONTEXTS);

  const set = <i32>(baseIndex > 20) + <i32>(baseIndex > 60) + <i32>(baseIndex > 120);
  from = unpack(COEFFICIENT_CDFS + <usize>set * COEFFICIENT_SET_BYTES, ALL_ZERO_CDFS, SIZES * 4, 2);
  for (let kind = 0; kind < KINDS; kind++)
    from = unpack(from, END_CLASS_CDFS + <usize>kind * LONG, 1, endClassesOf(kind));
  from = unpack(from, END_EXTRA_CDFS, KINDS * EXTRA_CONTEXTS, 2);
  from = unpack(from, DC_SIGN_CDFS, 6, 2);
  from = unpack(from, LAST_LEVEL_CDFS, KINDS * LAST_CONTEXTS, 3);
  from = unpack(from, BASE_LEVEL_CDFS, KINDS * BASE_CONTEXTS, 4);
  unpack(from, RANGE_CDFS, KINDS * RANGE_CONTEXTS, 4);
}

/** A symbol's part of `CERTAIN`. */
// @inline
export function shareOf(cdf: usize, symbol: i32): i32 {
  const at = cdf + 2 * <usize>symbol;
  return <i32>load<u16>(at, 2) - <i32>load<u16>(at, 4);
}

const SHARE_SHIFT = 6;
const SHARE_STEPS = CERTAIN >> SHARE_SHIFT;
const BITS = memory.data(4 * (SHARE_STEPS + 1), 16);
for (let step = 0; step <= SHARE_STEPS; step++)
  store<f32>(BITS + 4 * <usize>step, -Mathf.log2(min<f32>(1, (<f32>step + 0.5) / <f32>SHARE_STEPS)));

// @inline
export function bitsOf(cdf: usize, symbol: i32): f32 {
  return load<f32>(BITS + 4 * <usize>(shareOf(cdf, symbol) >> SHARE_SHIFT));
}
