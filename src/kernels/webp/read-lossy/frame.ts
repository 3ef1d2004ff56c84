// The layout of a frame's state. It takes FRAME_BYTES of formats/webp/read/lossy.ts, and then a column's
// state for each macroblock across.
import { STRENGTH_BYTES } from '../vp8-filter';
import { BLOCK_KINDS } from '../vp8-tables';

export const SEGMENTS = 4;

// For each kind of block and each place in the order of coding, 16 bytes of token probabilities for each of
// the three contexts, and then the coefficient's offset in a pair of blocks.
export const PLACES = 0;
export const CONTEXT_BYTES = 16;
export const PLACE_OFFSET = 3 * CONTEXT_BYTES;
export const PLACE_BYTES = 64;
export const KIND_BYTES = 16 * PLACE_BYTES;

// For each segment and kind of block, the steps of a pair's first row and those of its other rows.
export const STEPS = PLACES + BLOCK_KINDS * KIND_BYTES;
export const KIND_STEPS_BYTES = 32;
export const SEGMENT_STEPS_BYTES = BLOCK_KINDS * KIND_STEPS_BYTES;

/** For each segment, the loop filter's strength without B_PRED and with it. All 0 where there is no filter. */
export const STRENGTHS = STEPS + SEGMENTS * SEGMENT_STEPS_BYTES;

// 32-bit fields. All planes have one stride.
export const LUMA = STRENGTHS + 2 * SEGMENTS * STRENGTH_BYTES;
export const CB = LUMA + 4;
export const CR = CB + 4;
export const STRIDE = CR + 4;
/** How far before each plane's first row the unfiltered row above it is kept. */
export const ABOVE = STRIDE + 4;
export const COLUMN_COUNT = ABOVE + 4;
export const FILTER_FLAGS = COLUMN_COUNT + 4;
export const HAS_SEGMENT_MAP = FILTER_FLAGS + 4;
export const SEGMENT_PROBABILITIES = HAS_SEGMENT_MAP + 4;
/** Negative if macroblocks have no flag for that. */
export const SKIP_PROBABILITY = SEGMENT_PROBABILITIES + 4;

/** The same as a column's state, for the macroblock to the left. */
export const LEFT = SKIP_PROBABILITY + 4;

// What the last macroblock of a column leaves to the one below, and to the loop filter.
export const EDGE_MODES = 0;
export const EDGE_CODED = 4;
export const STRENGTH_INDEX = 6;
export const INNER_FLAG = 7;
export const COLUMN_BYTES = 8;

export const COLUMNS = LEFT + COLUMN_BYTES;
