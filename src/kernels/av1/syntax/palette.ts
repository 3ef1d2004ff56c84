// A block's luma, or its chroma, as a few colours and an index for each sample (sections 5.11.46, 5.11.49 and
// 5.11.50). `chroma` is 0 or 1. Chroma has a palette only where it is not halved, so it has the block's shape.
import { block } from '../block';
import {
  COLOUR_CDFS,
  COLOUR_CONTEXTS,
  LONG,
  MAX_COLOURS,
  PALETTE_CONTEXTS,
  PALETTE_SIZE_CDFS,
  PALETTE_SIZES,
} from './cdfs';
import { bitsOf } from './costs';
import { Cell, cellAt } from './neighbours';
import { putLiteral, putSymbol, writeLiteral, writeSymbol } from './range-coder';

export class Palette {
  /** As in a `Cell`. Those of luma all differ. */
  colours: u64;
  crColours: u64;
  size: i32;
}

const PALETTES = memory.data(2 * 32, 16);
/** A byte for each sample, in rows of `INDEX_ROW`. */
export const INDEX_ROW: usize = 32;
const INDICES = memory.data(2 * 32 * 32, 16);
/** The colours of the neighbours above and to the left, rising. */
const KNOWN = memory.data(2 * MAX_COLOURS);

const LEAST_DELTA_BITS = 5;

// @inline
export function paletteOf(chroma: i32): Palette {
  return changetype<Palette>(PALETTES + 32 * <usize>chroma);
}

// @inline
export function indicesOf(chroma: i32): usize {
  return INDICES + 32 * 32 * <usize>chroma;
}

// @inline
function byteOf(colours: u64, index: i32): i32 {
  return (<i32>(colours >> (8 * index))) & 0xff;
}

/** How many bits a number below `limit` needs. */
// @inline
function bitsBelow(limit: i32): i32 {
  return limit < 2 ? 0 : 32 - clz(limit - 1);
}

/** More than any colour if the cell has no more. */
// @inline
function colourIn(cell: Cell, chroma: i32, index: i32): i32 {
  if (index >= (chroma ? (<i32>cell.chromaMode) >> 4 : <i32>cell.lumaPaletteSize)) return 256;
  return byteOf(chroma ? cell.cbColours : cell.lumaColours, index);
}

// @inline
export function knownColour(index: i32): i32 {
  return load<u8>(KNOWN + <usize>index);
}

/** Gives how many there are. Those of the row of superblocks above do not count. */
export function gatherKnownColours(chroma: i32): i32 {
  const above = cellAt(block.x, block.y - 1);
  const left = cellAt(block.x - 1, block.y);
  let count = 0;
  for (let fromAbove = block.y ? 0 : MAX_COLOURS, fromLeft = 0; ;) {
    const upper = colourIn(above, chroma, fromAbove);
    const colour = min(upper, colourIn(left, chroma, fromLeft));
    if (colour == 256) break;
    if (colour == upper) fromAbove++;
    else fromLeft++;
    if (count && colour == knownColour(count - 1)) continue;
    store<u8>(KNOWN + <usize>count, colour);
    count++;
  }
  return count;
}

/** The colours that no neighbour has: the first, and then the gaps, which are at least `least`. */
function putFreshColours(write: bool, colours: u64, count: i32, least: i32): f32 {
  let total = putLiteral(write, byteOf(colours, 0), 8);
  if (count == 1) return total;
  let bits = LEAST_DELTA_BITS;
  for (let index = 1; index < count; index++)
    bits = max(bits, bitsBelow(byteOf(colours, index) - byteOf(colours, index - 1) - least + 1));
  total += putLiteral(write, bits - LEAST_DELTA_BITS, 2);
  for (let index = 1; index < count; index++) {
    total += putLiteral(write, byteOf(colours, index) - byteOf(colours, index - 1) - least, bits);
    bits = min(bits, bitsBelow(256 - least - byteOf(colours, index)));
  }
  return total;
}

/** Each colour of the neighbours, from the lowest, gets a bit that says whether it is used again. */
export function putColours(write: bool, chroma: i32): f32 {
  const palette = paletteOf(chroma);
  const size = palette.size;
  const sizeCdf = PALETTE_SIZE_CDFS + <usize>(chroma * PALETTE_CONTEXTS + block.shape.log2Area - 6) * LONG;
  let bits = putSymbol(write, sizeCdf, size - 2, PALETTE_SIZES);
  let reused = 0;
  for (let known = 0, count = gatherKnownColours(chroma); known < count && popcnt(reused) < size; known++) {
    let index = 0;
    while (index < size && byteOf(palette.colours, index) != knownColour(known)) index++;
    bits += putLiteral(write, <i32>(index < size), 1);
    if (index < size) reused |= 1 << index;
  }
  let fresh: u64 = 0;
  for (let index = size - 1; index >= 0; index--) {
    if (!((reused >> index) & 1)) fresh = (fresh << 8) | (<u64>byteOf(palette.colours, index));
  }
  if (popcnt(reused) < size) bits += putFreshColours(write, fresh, size - popcnt(reused), 1 - chroma);
  if (!chroma) return bits;
  bits += putLiteral(write, 0, 1); // delta_encode_palette_colors_v
  for (let index = 0; index < size; index++) bits += putLiteral(write, byteOf(palette.crColours, index), 8);
  return bits;
}

/** An index's rank when up to three others come first, and the rest in order. A missing one is 8. */
// @inline
function rankAfter(index: i32, first: i32, second: i32, third: i32): i32 {
  if (index == first) return 0;
  if (index == second) return 1;
  if (index == third) return 2;
  return (
    index + <i32>(first > index) + <i32>(second < 8 && second > index) + <i32>(third < 8 && third > index)
  );
}

/** The symbol for a sample but the first in the low three bits, and its context above them. */
// @inline
function tokenAt(indices: usize, row: usize, column: usize): i32 {
  const at = indices + row * INDEX_ROW + column;
  const index = <i32>load<u8>(at);
  if (!row || !column) return rankAfter(index, load<u8>(row ? at - INDEX_ROW : at - 1), 8, 8);
  const left = <i32>load<u8>(at - 1);
  const above = <i32>load<u8>(at - INDEX_ROW);
  const corner = <i32>load<u8>(at - INDEX_ROW - 1);
  if (left == above)
    return corner == left
      ? (4 << 3) | rankAfter(index, left, 8, 8)
      : (3 << 3) | rankAfter(index, left, corner, 8);
  if (corner == left || corner == above) return (2 << 3) | rankAfter(index, corner, left + above - corner, 8);
  return (1 << 3) | rankAfter(index, min(left, above), max(left, above), corner);
}

// @inline
function tokenCdfsOf(chroma: i32): usize {
  return (
    COLOUR_CDFS + <usize>((chroma * PALETTE_SIZES + paletteOf(chroma).size - 2) * COLOUR_CONTEXTS) * LONG
  );
}

/** It stops counting soon after `limit`. */
export function indexBits(chroma: i32, limit: f32): f32 {
  const cdfs = tokenCdfsOf(chroma);
  const indices = indicesOf(chroma);
  const width = <usize>block.shape.width;
  let bits = <f32>bitsBelow(paletteOf(chroma).size);
  for (let row: usize = 0; row < <usize>block.shape.height && bits < limit; row++) {
    for (let column: usize = row ? 0 : 1; column < width; column++) {
      const token = tokenAt(indices, row, column);
      bits += bitsOf(cdfs + <usize>(token >> 3) * LONG, token & 7);
    }
  }
  return bits;
}

export function writeIndices(chroma: i32): void {
  const size = paletteOf(chroma).size;
  const indices = indicesOf(chroma);
  const bits = 32 - clz(size);
  const shorter = (1 << bits) - size;
  const first = <i32>load<u8>(indices);
  if (first < shorter) writeLiteral(first, bits - 1);
  else writeLiteral(first + shorter, bits);

  const cdfs = tokenCdfsOf(chroma);
  const lastColumn = block.shape.width - 1;
  const lastRow = block.shape.height - 1;
  for (let diagonal = 1; diagonal <= lastColumn + lastRow; diagonal++) {
    for (let column = min(diagonal, lastColumn); column >= max(0, diagonal - lastRow); column--) {
      const token = tokenAt(indices, diagonal - column, column);
      writeSymbol(cdfs + <usize>(token >> 3) * LONG, token & 7, size);
    }
  }
}
