// What decoded blocks leave to their neighbours and to the filters.
import { picture } from './picture';

/** A record for each CTB of this row and the one above, the two rows interleaved. */
export class Ctb {
  /** Which blocks of 8x8 have an edge to deblock at their left and top: bit 8 * row + column. */
  leftEdges: u64;
  topEdges: u64;
  /** Slices are numbered in the order of coding. */
  slice: i32;
  tile: i32;
  betaOffset: i8;
  tcOffset: i8;
  filterAcrossSlices: bool;
  hasUnfiltered: bool;
}

export class Sao {
  /** Four signed bytes. */
  offsets: u32;
  kind: u16;
  /** The first band, or the class of edge. */
  position: u16;
}

export const SAO_BANDS = 1;
export const SAO_EDGES = 2;

// After a CTB's own fields comes the SAO of each plane.
const SAO_START = 32;
export const SAO_BYTES = 3 * offsetof<Sao>();
const CTB_BYTES = 64;

// @inline
export function ctbAt(column: i32, row: i32): Ctb {
  return changetype<Ctb>(picture.ctbs + (2 * column + (row & 1)) * CTB_BYTES);
}

// @inline
export function saoOf(ctb: Ctb, component: i32): Sao {
  return changetype<Sao>(changetype<usize>(ctb) + SAO_START + component * offsetof<Sao>());
}

/** Whether the filters may mix the samples of two CTBs. Between slices, the later one decides. */
export function filtersAcross(a: Ctb, b: Ctb): bool {
  if (a.tile != b.tile && !picture.filterAcrossTiles) return false;
  return a.slice == b.slice || (a.slice > b.slice ? a.filterAcrossSlices : b.filterAcrossSlices);
}

// Each 8x8 of luma has two bytes, from the row above the CTBs on: QpY, and then the depth of its coding unit with
// a flag for samples that the filters must leave alone.
export const BLOCK_BYTES = 2;
const DEPTH_MASK = 3;
const UNFILTERED = 4;

// @inline
export function blockAt(x: i32, y: i32): usize {
  return picture.blocks + (y >> 3) * picture.blockStride + (x >> 3) * BLOCK_BYTES;
}

// @inline
export function qpOf(block: usize): i32 {
  return load<i8>(block);
}

// @inline
export function depthOf(block: usize): i32 {
  return load<u8>(block, 1) & DEPTH_MASK;
}

// @inline
export function isUnfiltered(block: usize): bool {
  return (load<u8>(block, 1) & UNFILTERED) != 0;
}

/** It also writes over blocks to the right, which are always decoded later. */
// @inline
export function describeBlocks(x: i32, y: i32, size: i32, qp: i32, depth: i32, unfiltered: bool): void {
  const blocks = i16x8.splat(<i16>((qp & 0xff) | ((depth | (unfiltered ? UNFILTERED : 0)) << 8)));
  for (let at = blockAt(x, y); size > 0; size -= 8, at += picture.blockStride) v128.store(at, blocks);
}

export const FIRST_COLUMN: u64 = 0x0101010101010101;
export const FIRST_ROW: u64 = 0xff;

/** Notes the left and top edges of a transform block. */
// @inline
export function markEdges(ctb: Ctb, x: i32, y: i32, size: i32): void {
  const missing = <u64>(8 - ((size + 7) >> 3));
  const first = <u64>((y & ~7) + ((x & ((1 << picture.log2CtbSize) - 1)) >> 3));
  ctb.leftEdges |= (FIRST_COLUMN >> (8 * missing)) << first;
  ctb.topEdges |= (FIRST_ROW >> missing) << first;
}
