// What the kernels remember of a frame between calls: one block of memory, which begins with a `Frame`
// and goes on with the tables below. src/formats/webp/write/lossy/ allocates it.

import { BLOCK_KINDS, CONTEXTS, TOKEN_PROBABILITY_COUNT } from '../vp8-tables';

export const SEGMENTS = 4;

/** Costs are in 256ths of a bit. Distortion is priced in the same unit, so that the two add up. */
export const BIT = 256;

@unmanaged
export class Frame {
  /** The cost of the macroblocks' modes so far, as the first partition has a limit. */
  modeCost: f64;

  // The boolean coder, which is all zero at the start of a partition.
  /** The bottom of the interval: 8 bits, `pending` more above them, and a carry. */
  bottom: u64;
  pending: u32;
  /** How much the range is below 255. */
  narrowed: u32;

  width: i32;
  height: i32;
  /** The next macroblock. */
  column: i32;
  row: i32;

  /** The current row of macroblocks, as JFIF planes. */
  luma: usize;
  cb: usize;
  cr: usize;
  lumaStride: usize;
  chromaStride: usize;
  /** If not 0: for each macroblock of the row, 16 bits that tell which of its luma blocks can be seen. */
  visible: usize;

  /** An edge for each column of macroblocks and one more, each as the macroblock above left it. */
  edges: usize;
  /** The end of the macroblocks' records: see modes.ts. */
  records: usize;
  /** If not 0, where the next macroblock's decoded samples are copied. */
  reconstruction: usize;

  /** Whether macroblocks have a segment and a flag for skipping. The largest frames have no room for them. */
  flagged: bool;
  /** The price of a squared error where its weight is 1. */
  errorPrice: f32;
  /** How far the quantiser indices of the DCs and of Y2 and chroma are from the segment's. */
  lumaDcDelta: i32;
  y2DcDelta: i32;
  y2AcDelta: i32;
  chromaDcDelta: i32;
  chromaAcDelta: i32;

  /** How many modes get a full trial, for a subblock and for a whole macroblock. 0 rules subblocks out. */
  subblockTrials: i32;
  wholeTrials: i32;
  /** A mode gets no trial if its estimate is this much worse than the best. */
  trialMargin: i32;
  /** In sixteenths: what a bit of the first partition is worth in other bits. */
  modePrice: i32;
}

// An edge is the last row or column of a macroblock, and the contexts that go with it.
export const EDGE_LUMA = 0;
/** Eight samples of Cb, then eight of Cr. */
export const EDGE_CHROMA = 16;
/** A byte for each block, which is 1 if it has coefficients: 4 of luma, 2 of Cb, 2 of Cr, and Y2. */
export const EDGE_CODED = 32;
export const CODED_CHROMA = 4;
export const CODED_Y2 = 8;
export const EDGE_MODES = 44;
/** In the left edge only: the samples above it, of luma, Cb and Cr. */
export const EDGE_CORNERS = 48;
export const EDGE_BYTES = 64;

// A quantiser has sixteen values of each kind, in the order of coding.
/** Floats that turn a coefficient into steps. */
export const RECIPROCALS = 0;
/** Floats: the price of an error of one step, for each of a block's two weights (see activity.ts). */
export const FINE_PRICES = 64;
export const COARSE_PRICES = 128;
export const STEPS = 192;
/** No coefficient below this is worth being the last of its block. */
export const THRESHOLDS = 224;
/** For estimates, and in the order of a block: factors that give sixteenths of a step. */
export const ROUGH_RECIPROCALS = 256;
export const QUANTISER_BYTES = 288;

@unmanaged
export class Segment {
  quantiser: i32;
  filterLevel: i32;
  /** A macroblock is in the first segment whose `leastWeight` it has. */
  leastWeight: f32;
  macroblocks: i32;
}

// A segment goes on with its quantisers.
export const LUMA_QUANTISER = 16;
export const Y2_QUANTISER = LUMA_QUANTISER + QUANTISER_BYTES;
export const CHROMA_QUANTISER = Y2_QUANTISER + QUANTISER_BYTES;
const SEGMENT_BYTES = CHROMA_QUANTISER + QUANTISER_BYTES;

// The costs of tokens: see costs.ts.
export const COST_ROW_BYTES = 144;
export const COST_BAND_BYTES = CONTEXTS * COST_ROW_BYTES;
export const COST_KIND_BYTES = 9 * COST_BAND_BYTES;

// Where the tables lie, from the start of the frame.
/** How many macroblocks have coefficients, and how many are skipped. */
export const SKIP_COUNTS = (<i32>offsetof<Frame>() + 15) & ~15;
export const LEFT_EDGE = SKIP_COUNTS + 16;
const SEGMENT_TABLE = LEFT_EDGE + EDGE_BYTES;
const PROBABILITY_COUNT = TOKEN_PROBABILITY_COUNT + 256;
/** What tokens index: see bool-writer.ts. */
export const PROBABILITIES = SEGMENT_TABLE + SEGMENTS * SEGMENT_BYTES;
/** 32 bits for each token: how often it has occurred. */
export const COUNTS = PROBABILITIES + PROBABILITY_COUNT;
export const COSTS = COUNTS + 8 * PROBABILITY_COUNT;
export const FRAME_BYTES = COSTS + BLOCK_KINDS * COST_KIND_BYTES;

// @inline
export function tableOf(frame: Frame, table: usize): usize {
  return changetype<usize>(frame) + table;
}

// @inline
export function segmentOf(frame: Frame, index: i32): Segment {
  return changetype<Segment>(tableOf(frame, SEGMENT_TABLE) + <usize>index * SEGMENT_BYTES);
}
