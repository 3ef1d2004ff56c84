// The colours of palettes (section 5.11.46). A palette is a vector of eight 16-bit colours.
import {
  HAS_CHROMA_PALETTE_CDFS,
  HAS_PALETTE_CDFS,
  LONG,
  PALETTE_CONTEXTS,
  PALETTE_SIZE_CDFS,
  PALETTE_SIZES,
  SHORT,
} from '../../syntax/cdfs';
import { block } from '../block';
import { frame, peakOf } from '../frame';
import { LEFT_PALETTES, MAX_CELLS } from '../tile';
import { readBit, readFlag, readLiteral, readSymbol } from './symbols';

/** The block's, for each plane. */
export const PALETTES = memory.data(3 * 16, 16);
/** Luma's and Cb's for each column of cells. They are not used from the superblock above. */
const ABOVE_PALETTES = memory.data(32 * MAX_CELLS, 16);
const NO_COLOUR = 1 << 16;

// @inline
function colourAt(palette: usize, index: i32): usize {
  return palette + 2 * <usize>index;
}

// @inline
function neighbourPalette(palettes: usize, cell: i32, plane: i32): usize {
  return palettes + 32 * <usize>(cell & (MAX_CELLS - 1)) + 16 * <usize>plane;
}

/** Offers the neighbours' colours in rising order, and gives how many were taken. */
function readCached(palette: usize, plane: i32, size: i32): i32 {
  const above = neighbourPalette(ABOVE_PALETTES, block.column, plane);
  const left = neighbourPalette(LEFT_PALETTES, block.row, plane);
  const aboveSize: i32 =
    block.row & 15 ? (plane ? block.above.chromaPaletteSize : block.above.lumaPaletteSize) : 0;
  const leftSize: i32 = plane ? block.left.chromaPaletteSize : block.left.lumaPaletteSize;
  let taken = 0;
  for (let up = 0, side = 0, last = -1; taken < size && (up < aboveSize || side < leftSize);) {
    const fromAbove = up < aboveSize ? <i32>load<u16>(colourAt(above, up)) : NO_COLOUR;
    const fromLeft = side < leftSize ? <i32>load<u16>(colourAt(left, side)) : NO_COLOUR;
    const colour = min(fromAbove, fromLeft);
    if (fromAbove == colour) up++;
    else side++;
    if (colour != last && readBit()) store<u16>(colourAt(palette, taken++), colour);
    last = colour;
  }
  return taken;
}

/** Puts a colour among the `count` before it, in rising order. */
// @inline
function insert(palette: usize, count: i32, colour: i32): void {
  for (; count > 0 && <i32>load<u16>(colourAt(palette, count - 1)) > colour; count--)
    store<u16>(colourAt(palette, count), load<u16>(colourAt(palette, count - 1)));
  store<u16>(colourAt(palette, count), colour);
}

/** Reads the palette of luma or Cb, and gives its size. Luma's new colours differ by at least 1. */
function readRising(plane: i32, sizeContext: i32): i32 {
  const size =
    2 + readSymbol(PALETTE_SIZE_CDFS + <usize>(plane * PALETTE_CONTEXTS + sizeContext) * LONG, PALETTE_SIZES);
  const palette = PALETTES + 16 * <usize>plane;
  let count = readCached(palette, plane, size);
  if (count < size) {
    let colour = readLiteral(frame.bitDepth);
    insert(palette, count++, colour);
    for (let bits = count < size ? frame.bitDepth - 3 + readLiteral(2) : 0; count < size; count++) {
      colour = min(colour + readLiteral(bits) + 1 - plane, peakOf());
      insert(palette, count, colour);
      bits = min(bits, 32 - clz(max(peakOf() - colour + plane - 1, 0)));
    }
  }
  const colours = v128.load(palette);
  for (let cell = 0; cell < block.width; cell++)
    v128.store(neighbourPalette(ABOVE_PALETTES, block.column + cell, plane), colours);
  for (let cell = 0; cell < block.height; cell++)
    v128.store(neighbourPalette(LEFT_PALETTES, block.row + cell, plane), colours);
  return size;
}

// @inline
function sizeContextOf(): i32 {
  return <i32>block.log2Width + <i32>block.log2Height - 6;
}

/** Tells whether there is one. */
export function readLumaPalette(): bool {
  const neighbours = <i32>(block.above.lumaPaletteSize > 0) + <i32>(block.left.lumaPaletteSize > 0);
  if (!readFlag(HAS_PALETTE_CDFS + <usize>(3 * sizeContextOf() + neighbours) * SHORT)) return false;
  block.lumaPaletteSize = <u8>readRising(0, sizeContextOf());
  return true;
}

export function readChromaPalette(): bool {
  if (!readFlag(HAS_CHROMA_PALETTE_CDFS + <usize>(block.lumaPaletteSize > 0) * SHORT)) return false;
  const size = readRising(1, sizeContextOf());
  block.chromaPaletteSize = <u8>size;
  const deltaBits = readBit() ? frame.bitDepth - 4 + readLiteral(2) : 0;
  for (let index = 0, colour = 0; index < size; index++) {
    if (deltaBits && index) {
      const delta = readLiteral(deltaBits);
      colour = (colour + (delta && readBit() ? -delta : delta)) & peakOf();
    } else colour = readLiteral(frame.bitDepth);
    store<u16>(colourAt(PALETTES + 32, index), colour);
  }
  return true;
}
