// Deblocking (8.7.2): which edges of a CTB are filtered, and how hard. In an intra picture each has a bS of 2.
import { zipLow64 } from '../../simd/lanes';
import { clamp } from '../lanes';
import { BLOCK_BYTES, blockAt, Ctb, ctbAt, isUnfiltered, qpOf } from '../maps';
import { picture, Plane, planeOf, sampleAt } from '../picture';
import { chromaQpOf } from '../reconstruct/scaling';
import { filterChromaEdge, filterLumaEdge, P_SIDE, Q_SIDE } from './edges';

// Table 8-12.
// prettier-ignore
const BETAS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
  20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
]);
// prettier-ignore
const TCS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3,
  4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
]);

// Of the edges of luma, those that lie on the grid of 8 samples in halved chroma.
const EVEN_COLUMNS: u64 = 0x5555555555555555;
const EVEN_ROWS: u64 = 0x00ff00ff00ff00ff;

// @inline
function tcOf(ctb: Ctb, plane: Plane, qp: i32): i32 {
  return (<i32>load<u8>(TCS + clamp(qp + 2 + ctb.tcOffset, 0, 53))) << (plane.bitDepth - 8);
}

// @inline
function chromaTcs(ctb: Ctb, plane: Plane, qp: i32): v128 {
  return i16x8.splat(<i16>tcOf(ctb, plane, chromaQpOf(qp + plane.qpOffset)));
}

// @inline
function deblockLuma(ctb: Ctb, x: i32, y: i32, vertical: bool, qp: i32, sides: i32): void {
  const plane = planeOf(0);
  const beta = (<i32>load<u8>(BETAS + clamp(qp + ctb.betaOffset, 0, 51))) << (plane.bitDepth - 8);
  const tc = tcOf(ctb, plane, qp);
  if (tc) filterLumaEdge(sampleAt(plane, x, y), vertical, beta, tc, sides);
}

// @inline
function deblockChroma(ctb: Ctb, x: i32, y: i32, vertical: bool, qp: i32, sides: i32): void {
  const plane = planeOf(1);
  const tcs = zipLow64(chromaTcs(ctb, plane, qp), chromaTcs(ctb, planeOf(2), qp));
  if (!v128.any_true(tcs)) return;
  let cb = sampleAt(plane, x >> plane.shiftX, y >> plane.shiftY);
  for (let length = 8 >> (vertical ? plane.shiftY : plane.shiftX); length > 0; length -= 4) {
    filterChromaEdge(cb, cb + planeOf(2).samples - plane.samples, vertical, tcs, sides);
    cb += vertical ? 4 * plane.stride : 8;
  }
}

// @inline
function deblockEdges(ctb: Ctb, column: i32, edges: u64, vertical: bool, chroma: bool): void {
  for (; edges; edges &= edges - 1) {
    const index = <i32>ctz(edges);
    const x = (column << picture.log2CtbSize) + 8 * (index & 7);
    const y = index & ~7;
    const q = blockAt(x, y);
    const p = q - (vertical ? BLOCK_BYTES : picture.blockStride);
    const qp = (qpOf(p) + qpOf(q) + 1) >> 1;
    const sides = select(0, P_SIDE, isUnfiltered(p)) | select(0, Q_SIDE, isUnfiltered(q));
    if (chroma) deblockChroma(ctb, x, y, vertical, qp, sides);
    else deblockLuma(ctb, x, y, vertical, qp, sides);
  }
}

export function deblockVerticalEdges(column: i32, row: i32): void {
  const ctb = ctbAt(column, row);
  const edges = ctb.leftEdges;
  deblockEdges(ctb, column, edges, true, false);
  if (picture.chromaFormat)
    deblockEdges(ctb, column, planeOf(1).shiftX ? edges & EVEN_COLUMNS : edges, true, true);
}

export function deblockHorizontalEdges(column: i32, row: i32): void {
  const ctb = ctbAt(column, row);
  const edges = ctb.topEdges;
  deblockEdges(ctb, column, edges, false, false);
  if (picture.chromaFormat)
    deblockEdges(ctb, column, planeOf(1).shiftY ? edges & EVEN_ROWS : edges, false, true);
}
