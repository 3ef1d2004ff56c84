// What later blocks need to know of earlier ones. A tile has a map with a `Cell` for each 4x4 luma samples
// of a row of superblocks, some rows of cells above and a column to the left. Cells outside the tile are zero.
import { extent, shiftXOf, shiftYOf, SUPERBLOCK } from '../frame';
import { Shape } from '../shapes';

/** The bits of a residual's summary. It is large if its levels add up to more than 3. */
export const CODED = 1;
export const DC_NEGATIVE = 2;
export const DC_POSITIVE = 4;
export const LARGE = 8;

export class Cell {
  /** A palette's colours, of luma and of Cb, a byte each, rising from the lowest. */
  lumaColours: u64;
  cbColours: u64;
  // The next eight bytes are set together.
  lumaMode: u8;
  /** From 1. */
  segment: u8;
  skipped: u8;
  log2Width: u8;
  log2Height: u8;
  /** Those of luma's transform. */
  log2PartWidth: u8;
  log2PartHeight: u8;
  lumaPaletteSize: u8;
  /** 0 unless the block is a copy. */
  vector: i32;
  /** In the high four bits, the size of chroma's palette. */
  chromaMode: u8;
  /** One for each plane. */
  summary: u8;
}

export const CELL_BYTES: usize = 32;
const CELL_ROWS: usize = SUPERBLOCK / 4;
/** A copy's vector is foreseen from as far away as this. */
const ROWS_ABOVE: usize = 5;

let map: usize = 0;
export let mapStride: usize = 0;

// @inline
function mapStrideFor(width: i32): usize {
  return <usize>(width / 4 + 1) * CELL_BYTES;
}

export function mapBytes(width: i32): usize {
  return (CELL_ROWS + ROWS_ABOVE) * mapStrideFor(width);
}

export function useMap(address: usize): void {
  mapStride = mapStrideFor(extent.right - extent.left);
  map = address;
}

/** The map's last rows become the rows above. */
export function advanceMap(): void {
  memory.copy(map, map + CELL_ROWS * mapStride, ROWS_ABOVE * mapStride);
}

/** The cell of a luma sample, which may be above the row of superblocks or just to its left. */
// @inline
export function cellAt(x: i32, y: i32): Cell {
  const column = <usize>(((x - extent.left) >> 2) + 1);
  return changetype<Cell>(map + (<usize>(y >> 2) + ROWS_ABOVE) * mapStride + column * CELL_BYTES);
}

/** Sets a field in the cells of a plane's block under the luma sample (x, y). */
export function record<Bytes>(plane: i32, x: i32, y: i32, shape: Shape, field: usize, bytes: Bytes): void {
  const across = <usize>(shape.width >> (2 - shiftXOf(plane))) * CELL_BYTES;
  let row = changetype<usize>(cellAt(x, y)) + field;
  for (let rows = shape.height >> (2 - shiftYOf(plane)); rows > 0; rows--, row += mapStride) {
    for (let at = row; at < row + across; at += CELL_BYTES) store<Bytes>(at, bytes);
  }
}

// @inline
export function summaryField(plane: i32): usize {
  return offsetof<Cell>('summary') + <usize>plane;
}

/** The summaries along one side of a block: their union in the low four bits, and the sum of their signs above. */
// @inline
function alongSide(at: usize, step: usize, samples: i32): i32 {
  let union = 0;
  let balance = 0;
  for (; samples > 0; samples -= 4, at += step) {
    const summary = <i32>load<u8>(at);
    union |= summary;
    balance += (summary & DC_POSITIVE) - 2 * (summary & DC_NEGATIVE);
  }
  return union | (balance << 4);
}

/** That of `all_zero` for luma's transform where it is only part of its block. */
// @inline
function partContext(above: i32, left: i32): i32 {
  const coded = (above & CODED) + (left & CODED);
  const large = ((above & LARGE) + (left & LARGE)) / LARGE;
  return coded ? 2 * coded + large : 1;
}

/**
 * The contexts that a plane's residual takes from those around it: for `all_zero` in the low four bits, and
 * above them for the sign of its DC. `isPart` if its block has others.
 */
export function residualContexts(plane: i32, x: i32, y: i32, shape: Shape, isPart: bool): i32 {
  const first = changetype<usize>(cellAt(x, y)) + summaryField(plane);
  const above = alongSide(first - mapStride, CELL_BYTES << shiftXOf(plane), shape.width);
  const left = alongSide(first - CELL_BYTES, mapStride << shiftYOf(plane), shape.height);
  const balance = (above >> 4) + (left >> 4);
  let allZero = isPart ? partContext(above, left) : 0;
  if (plane) allZero = (isPart ? 10 : 7) + (above & CODED) + (left & CODED);
  return allZero | ((<i32>(balance < 0) + 2 * <i32>(balance > 0)) << 4);
}

/** The segment that a block has if it is skipped, and that costs least if not. */
export function predictedSegment(x: i32, y: i32): i32 {
  const above = <i32>cellAt(x, y - 1).segment;
  const left = <i32>cellAt(x - 1, y).segment;
  if (!above || !left) return max(above + left - 1, 0);
  return (<i32>cellAt(x - 1, y - 1).segment == above ? above : left) - 1;
}

export function segmentContext(x: i32, y: i32): i32 {
  const corner = cellAt(x - 1, y - 1).segment;
  const above = cellAt(x, y - 1).segment;
  const left = cellAt(x - 1, y).segment;
  return corner ? min(2, <i32>(corner == above) + <i32>(corner == left) + <i32>(above == left)) : 0;
}
