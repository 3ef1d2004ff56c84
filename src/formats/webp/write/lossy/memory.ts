import { SharpHalver } from '../../../../colour/sharp-chroma.js';
import type { Size } from '../../../../image/picture.js';
import { strideFor } from '../../../../image/strip.js';

/** The side of a macroblock. */
export const SIDE = 16;

/** The most macroblocks in one call of a kernel. */
export const RUN = 64;

// As in kernels/webp/write-lossy/.
export const TOKEN_BYTES = 2;
const EDGE_BYTES = 64;
const MAX_RECORD_BYTES = 9;
/** More than `vp8FrameBytes` says. */
const FRAME_BYTES = 32 * 1024;

/** 400 coefficients of 19 tokens at most. The header, too, has fewer than two macroblocks can. */
const MAX_MACROBLOCK_TOKENS = 400 * 19;

/** About 400 KB of output. */
const MAX_FITTED_TOKENS = 2 ** 22;
const MIN_FITTED_TOKENS = 2 ** 18;
/** Photos have fewer than this up to about quality 90. */
const USUAL_MACROBLOCK_TOKENS = 800;

/** Probabilities are fitted to this many of a frame's tokens, and the rest is coded as it comes. */
export const fittedTokens = (macroblocks: number): number =>
  Math.min(Math.max(macroblocks * USUAL_MACROBLOCK_TOKENS, MIN_FITTED_TOKENS), MAX_FITTED_TOKENS);

/** Tokens are coded this many at a time, into no more bytes than that. */
export const TOKEN_BATCH = 2 ** 16;

export const macroblocksIn = (samples: number): number => Math.ceil(samples / SIDE);

/** The sizes of the blocks that frames up to `largest` need. */
export function blockSizes(
  largest: Size,
): Record<'frame' | 'edges' | 'records' | 'tokens' | 'words', number> {
  const columns = macroblocksIn(largest.width);
  const macroblocks = columns * macroblocksIn(largest.height);
  const tokens = Math.min(
    (macroblocks + 1) * MAX_MACROBLOCK_TOKENS,
    fittedTokens(macroblocks) + RUN * MAX_MACROBLOCK_TOKENS,
  );
  return {
    frame: FRAME_BYTES,
    edges: (columns + 1) * EDGE_BYTES,
    records: macroblocks * MAX_RECORD_BYTES,
    tokens: tokens * TOKEN_BYTES,
    words: Math.min(tokens, TOKEN_BATCH) + 16,
  };
}

/** Of the planes that pixels are turned into: Y, Cb, Cr and alpha, and room for a row of RGB and for masks. */
export const SPLIT_PLANES = 5;

/** What a `LossyEncoder` allocates. It reserves memory for its output as that grows. */
export function lossyMemory(largest: Size): number {
  const planes = SPLIT_PLANES * SIDE * strideFor(largest.width) + SharpHalver.memory(largest.width);
  return Object.values(blockSizes(largest)).reduce((sum, size) => sum + size, planes);
}
