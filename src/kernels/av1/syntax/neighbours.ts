// What later blocks need to know of earlier ones. A tile has a map with a `Cell` for each 4x4 luma samples
// of a row of superblocks, a row of cells above and a column to the left. Cells outside the tile are zero.
// Only the bottom row and the right column of a block are filled in, as no other is ever looked at.
import { extent } from '../frame';

/** The bits of a residual's summary. */
export const CODED = 1;
export const DC_NEGATIVE = 2;
export const DC_POSITIVE = 4;
/** In luma's only: the whole block has no residual. */
export const SKIPPED = 8;

export class Cell {
  lumaMode: u8;
  /** How many times a superblock was split to make the block. */
  depth: u8;
  /** From 1. */
  segment: u8;
  lumaSummary: u8;
  chromaMode: u8;
  cbSummary: u8;
  crSummary: u8;
  /** Luma's palette, a byte a colour, rising from the lowest byte. 0 if there is none. */
  colours: u64;
}

const CELL_BYTES: usize = 16;
const CELL_ROWS: usize = 16;
export const SUPERBLOCK_LOG2 = 6;

let map: usize = 0;
let mapStride: usize = 0;

// @inline
function mapStrideFor(width: i32): usize {
  return <usize>(width / 4 + 1) * CELL_BYTES;
}

export function mapBytes(width: i32): usize {
  return (CELL_ROWS + 1) * mapStrideFor(width);
}

export function useMap(address: usize): void {
  mapStride = mapStrideFor(extent.right - extent.left);
  map = address;
}

/** The map's last row becomes the row above. */
export function advanceMap(): void {
  memory.copy(map, map + CELL_ROWS * mapStride, mapStride);
}

/** The cell of a luma sample, which may be just above or to the left of the row of superblocks. */
// @inline
export function cellAt(x: i32, y: i32): Cell {
  const column = <usize>(((x - extent.left) >> 2) + 1);
  return changetype<Cell>(map + <usize>((y >> 2) + 1) * mapStride + column * CELL_BYTES);
}

/** Sets some bytes of a block's cells. */
function record<Bytes>(x: i32, y: i32, log2: i32, field: usize, bytes: Bytes): void {
  const last = (1 << log2) - 1;
  const corner = changetype<usize>(cellAt(x + last, y + last)) + field;
  for (let back: usize = 0; back <= <usize>(last >> 2); back++) {
    store<Bytes>(corner - back * CELL_BYTES, bytes);
    store<Bytes>(corner - back * mapStride, bytes);
  }
}

export function recordLuma(x: i32, y: i32, log2: i32, mode: i32, segment: i32, summary: i32): void {
  const bytes = mode | ((SUPERBLOCK_LOG2 - log2) << 8) | ((segment + 1) << 16) | (summary << 24);
  record<i32>(x, y, log2, offsetof<Cell>('lumaMode'), bytes);
}

export function recordColours(x: i32, y: i32, log2: i32, colours: u64): void {
  record<u64>(x, y, log2, offsetof<Cell>('colours'), colours);
}

export function recordChroma(x: i32, y: i32, log2: i32, mode: i32, cbSummary: i32, crSummary: i32): void {
  record<i32>(x, y, log2, offsetof<Cell>('chromaMode'), mode | (cbSummary << 8) | (crSummary << 16));
}

/**
 * The contexts that a plane's residual takes from those around a block: for `all_zero` in the low two bits,
 * and above them for the sign of its DC.
 */
export function residualContexts(plane: i32, x: i32, y: i32, log2: i32): i32 {
  const field = plane ? offsetof<Cell>('chromaMode') + <usize>plane : offsetof<Cell>('lumaSummary');
  const first = changetype<usize>(cellAt(x, y)) + field;
  let anyAbove = 0;
  let anyLeft = 0;
  let balance = 0;
  for (let along: usize = 0; along < <usize>(1 << (log2 - 2)); along++) {
    const above = <i32>load<u8>(first - mapStride + along * CELL_BYTES);
    const left = <i32>load<u8>(first - CELL_BYTES + along * mapStride);
    anyAbove |= above;
    anyLeft |= left;
    balance +=
      (above & DC_POSITIVE) + (left & DC_POSITIVE) - 2 * ((above & DC_NEGATIVE) + (left & DC_NEGATIVE));
  }
  const allZero = plane ? 1 + (anyAbove & CODED) + (anyLeft & CODED) : 0;
  return allZero | ((<i32>(balance < 0) + 2 * <i32>(balance > 0)) << 2);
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
