// The current macroblock as a decoder has it before the loop filter, with the samples that predict it.
//
// Each row has 16 samples of luma, 8 of Cb and 8 of Cr, with room before each for the column to its left.
// The row above has four more of luma, from the macroblock above and to the right.

import { ABOVE_PICTURE, LEFT_OF_PICTURE } from '../vp8-predict';
import {
  EDGE_BYTES,
  EDGE_CHROMA,
  EDGE_CODED,
  EDGE_CORNERS,
  EDGE_LUMA,
  Frame,
  LEFT_EDGE,
  tableOf,
} from './frame';

export const STRIDE = 64;
const ROWS = memory.data(17 * STRIDE, 16);
export const LUMA = ROWS + STRIDE + 16;
export const CB = LUMA + 24;
export const CB_TO_CR = 16;
const CR = CB + CB_TO_CR;

// @inline
export function columnsOf(frame: Frame): i32 {
  return (frame.width + 15) >> 4;
}

// @inline
export function aboveEdge(frame: Frame): usize {
  return frame.edges + <usize>frame.column * EDGE_BYTES;
}

// @inline
export function leftEdge(frame: Frame): usize {
  return tableOf(frame, LEFT_EDGE);
}

function clearEdge(edge: usize, sample: u8): void {
  memory.fill(edge, sample, EDGE_CODED);
  memory.fill(edge + EDGE_CODED, 0, EDGE_BYTES - EDGE_CODED);
}

function beginRow(frame: Frame): void {
  frame.column = 0;
  clearEdge(leftEdge(frame), LEFT_OF_PICTURE);
  memory.fill(leftEdge(frame) + EDGE_CORNERS, frame.row ? LEFT_OF_PICTURE : ABOVE_PICTURE, 3);
  // To the right of the picture, the last sample above is repeated.
  const beyond = frame.edges + <usize>columnsOf(frame) * EDGE_BYTES;
  memory.fill(beyond + EDGE_LUMA, load<u8>(beyond - EDGE_BYTES, EDGE_LUMA + 15), 4);
}

export function goToFirstMacroblock(frame: Frame): void {
  for (let column = 0; column < columnsOf(frame); column++)
    clearEdge(frame.edges + column * EDGE_BYTES, ABOVE_PICTURE);
  frame.row = 0;
  beginRow(frame);
}

export function goToNextMacroblock(frame: Frame): void {
  if (++frame.column < columnsOf(frame)) return;
  frame.row++;
  beginRow(frame);
}

export function loadEdges(frame: Frame): void {
  const above = aboveEdge(frame);
  const left = leftEdge(frame);
  v128.store(LUMA - STRIDE, v128.load(above, EDGE_LUMA));
  store<u32>(LUMA - STRIDE + 16, load<u32>(above + EDGE_BYTES, EDGE_LUMA));
  store<u64>(CB - STRIDE, load<u64>(above, EDGE_CHROMA));
  store<u64>(CR - STRIDE, load<u64>(above, EDGE_CHROMA + 8));
  store<u8>(LUMA - STRIDE - 1, load<u8>(left, EDGE_CORNERS));
  store<u8>(CB - STRIDE - 1, load<u8>(left, EDGE_CORNERS + 1));
  store<u8>(CR - STRIDE - 1, load<u8>(left, EDGE_CORNERS + 2));
  for (let y: usize = 0; y < 8; y++) {
    store<u8>(LUMA - 1 + y * STRIDE, load<u8>(left + y, EDGE_LUMA));
    store<u8>(LUMA - 1 + (y + 8) * STRIDE, load<u8>(left + y, EDGE_LUMA + 8));
    store<u8>(CB - 1 + y * STRIDE, load<u8>(left + y, EDGE_CHROMA));
    store<u8>(CR - 1 + y * STRIDE, load<u8>(left + y, EDGE_CHROMA + 8));
  }
}

export function storeEdges(frame: Frame): void {
  const above = aboveEdge(frame);
  const left = leftEdge(frame);
  store<u8>(left, load<u8>(above, EDGE_LUMA + 15), EDGE_CORNERS);
  store<u8>(left, load<u8>(above, EDGE_CHROMA + 7), EDGE_CORNERS + 1);
  store<u8>(left, load<u8>(above, EDGE_CHROMA + 15), EDGE_CORNERS + 2);
  v128.store(above, v128.load(LUMA + 15 * STRIDE), EDGE_LUMA);
  store<u64>(above, load<u64>(CB + 7 * STRIDE), EDGE_CHROMA);
  store<u64>(above, load<u64>(CR + 7 * STRIDE), EDGE_CHROMA + 8);
  for (let y: usize = 0; y < 8; y++) {
    store<u8>(left + y, load<u8>(LUMA + 15 + y * STRIDE), EDGE_LUMA);
    store<u8>(left + y, load<u8>(LUMA + 15 + (y + 8) * STRIDE), EDGE_LUMA + 8);
    store<u8>(left + y, load<u8>(CB + 7 + y * STRIDE), EDGE_CHROMA);
    store<u8>(left + y, load<u8>(CR + 7 + y * STRIDE), EDGE_CHROMA + 8);
  }
}

/** Copies out 16 rows of 16 luma samples, and 8 rows of Cb beside Cr. Gives the end of the copy. */
export function copySamples(to: usize): usize {
  for (let y: usize = 0; y < 16; y++, to += 16) v128.store(to, v128.load(LUMA + y * STRIDE));
  for (let y: usize = 0; y < 8; y++, to += 16) {
    store<u64>(to, load<u64>(CB + y * STRIDE));
    store<u64>(to, load<u64>(CR + y * STRIDE), 8);
  }
  return to;
}
