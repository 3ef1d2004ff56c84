// A luma block as a few colours and an index for each sample (sections 5.11.46, 5.11.49 and 5.11.50).
import {
  bitsOf,
  COLOUR_CDFS,
  COLOUR_CONTEXTS,
  HAS_PALETTE_CDFS,
  LONG,
  PALETTE_SIZE_CDFS,
  PALETTE_SIZES,
  SHORT,
} from './cdfs';
import { cellAt } from './neighbours';
import { writeLiteral, writeSymbol } from './range-coder';

export class Palette {
  /** As in a `Cell`. */
  colours: u64;
  size: i32;
}

export const palette = changetype<Palette>(memory.data(offsetof<Palette>(), 16));

/** A byte for each sample, in rows of `INDEX_ROW`. */
export const INDEX_ROW: usize = 32;
export const INDICES = memory.data(32 * 32, 16);

const LEAST_DELTA_BITS = 5;

// @inline
function sizeContextOf(log2: i32): usize {
  return 2 * <usize>(log2 - 3);
}

export function hasPaletteCdf(x: i32, y: i32, log2: i32): usize {
  const around = <usize>(cellAt(x, y - 1).colours != 0) + <usize>(cellAt(x - 1, y).colours != 0);
  return HAS_PALETTE_CDFS + (3 * sizeContextOf(log2) + around) * SHORT;
}

// @inline
function lowest(colours: u64): i32 {
  return <i32>(colours & 0xff);
}

/** How many bits a number below `limit` needs. */
// @inline
function bitsBelow(limit: i32): i32 {
  return limit < 2 ? 0 : 32 - clz(limit - 1);
}

/** The lowest of some colours, or more than any if none is left. Only the lowest can be 0. */
// @inline
function nextOf(colours: u64): i32 {
  return colours ? lowest(colours) : 256;
}

/** Writes the colours that no neighbour has: the first, and then the gaps. */
function writeFreshColours(colours: u64, count: i32): void {
  writeLiteral(lowest(colours), 8);
  if (count == 1) return;
  let bits = LEAST_DELTA_BITS;
  for (let rest = colours; rest >> 8; rest >>= 8)
    bits = max(bits, bitsBelow(lowest(rest >> 8) - lowest(rest)));
  writeLiteral(bits - LEAST_DELTA_BITS, 2);
  for (let rest = colours; rest >> 8; rest >>= 8) {
    writeLiteral(lowest(rest >> 8) - lowest(rest) - 1, bits);
    bits = min(bits, bitsBelow(255 - lowest(rest >> 8)));
  }
}

/** Each colour of the neighbours, from the lowest, gets a bit that says whether it is used again. */
export function writeColours(x: i32, y: i32, log2: i32): void {
  writeSymbol(PALETTE_SIZE_CDFS + sizeContextOf(log2) * LONG, palette.size - 2, PALETTE_SIZES);
  let above: u64 = y ? cellAt(x, y - 1).colours : 0;
  let left = cellAt(x - 1, y).colours;
  let reused = 0;
  while ((above | left) != 0 && popcnt(reused) < palette.size) {
    const known = min(nextOf(above), nextOf(left));
    if (nextOf(above) == known) above >>= 8;
    if (nextOf(left) == known) left >>= 8;
    let match = 0;
    for (let index = 0; index < palette.size; index++) match |= (<i32>(colourOf(index) == known)) << index;
    writeLiteral(<i32>(match != 0), 1);
    reused |= match;
  }
  let fresh: u64 = 0;
  for (let index = palette.size - 1; index >= 0; index--) {
    if (!((reused >> index) & 1)) fresh = (fresh << 8) | (<u64>colourOf(index));
  }
  if (popcnt(reused) < palette.size) writeFreshColours(fresh, palette.size - popcnt(reused));
}

// @inline
export function colourOf(index: i32): i32 {
  return load<u8>(changetype<usize>(palette) + <usize>index);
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
function tokenAt(row: usize, column: usize): i32 {
  const at = INDICES + row * INDEX_ROW + column;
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
function tokenCdf(token: i32): usize {
  return COLOUR_CDFS + <usize>((palette.size - 2) * COLOUR_CONTEXTS + (token >> 3)) * LONG;
}

/** It stops counting soon after `limit`. */
export function indexBits(log2: i32, limit: f32): f32 {
  const size: usize = 1 << log2;
  let bits: f32 = 0;
  for (let row: usize = 0; row < size && bits < limit; row++) {
    for (let column: usize = row ? 0 : 1; column < size; column++) {
      const token = tokenAt(row, column);
      bits += bitsOf(tokenCdf(token), token & 7);
    }
  }
  return bits;
}

export function writeIndices(log2: i32): void {
  const bits = 32 - clz(palette.size);
  const shorter = (1 << bits) - palette.size;
  const first = <i32>load<u8>(INDICES);
  if (first < shorter) writeLiteral(first, bits - 1);
  else writeLiteral(first + shorter, bits);

  const last = (1 << log2) - 1;
  for (let diagonal = 1; diagonal <= 2 * last; diagonal++) {
    for (let column = min(diagonal, last); column >= max(0, diagonal - last); column--) {
      const token = tokenAt(diagonal - column, column);
      writeSymbol(tokenCdf(token), token & 7, palette.size);
    }
  }
}
