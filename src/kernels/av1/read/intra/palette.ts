// A block's indices into its palettes (sections 5.11.49 and 5.11.50), and its prediction from them (section 7.11.4).
import { splat } from '../../samples';
import { COLOUR_CDFS, COLOUR_CONTEXTS, LONG, PALETTE_SIZES } from '../../syntax/cdfs';
import { block } from '../block';
import { chroma, frame, luma, Plane, planeOf, sampleAt } from '../frame';
import { PALETTES } from '../syntax/palette';
import { readSymbol, readUniform } from '../syntax/symbols';

const INDEX_ROW: usize = 64;
const INDICES = memory.data(64 * <i32>INDEX_ROW, 16);

/** The indices of the neighbours come first, a nibble each in `ranked`, and then the others in order. */
// @inline
function readIndex(cdfs: usize, size: i32, at: usize, x: i32, y: i32): i32 {
  const left = <i32>load<u8>(x ? at - 1 : at - INDEX_ROW);
  let context: usize = 0;
  let ranked = left;
  let count = 1;
  let seen = 1 << left;
  if (x && y) {
    const above = <i32>load<u8>(at - INDEX_ROW);
    const corner = <i32>load<u8>(at - INDEX_ROW - 1);
    seen |= (1 << above) | (1 << corner);
    count = popcnt(seen);
    if (count == 3) {
      context = 1;
      ranked = min(left, above) | (max(left, above) << 4) | (corner << 8);
    } else if (left != above) {
      context = 2;
      ranked = corner | ((left + above - corner) << 4);
    } else {
      context = 5 - count;
      ranked = left | (corner << 4);
    }
  }
  let rank = readSymbol(cdfs + context * LONG, size);
  if (rank < count) return (ranked >> (4 * rank)) & 15;
  let others = ~seen;
  for (; rank > count; rank--) others &= others - 1;
  return ctz(others);
}

// @inline
function sideIn(cells: i32, shift: i32): i32 {
  return max((4 * cells) >> shift, 4);
}

/** The indices go along diagonals. Those outside the frame repeat the last inside it. */
function readIndices(plane: Plane, size: i32): void {
  const cdfs =
    COLOUR_CDFS + <usize>((<i32>(plane != luma) * PALETTE_SIZES + size - 2) * COLOUR_CONTEXTS) * LONG;
  const width = sideIn(min(block.width, frame.columns - block.column), plane.shiftX);
  const height = sideIn(min(block.height, frame.rows - block.row), plane.shiftY);
  store<u8>(INDICES, readUniform(size));
  for (let diagonal = 1; diagonal < width + height - 1; diagonal++) {
    for (let x = min(diagonal, width - 1); x >= max(0, diagonal - height + 1); x--) {
      const at = INDICES + <usize>(diagonal - x) * INDEX_ROW + <usize>x;
      store<u8>(at, readIndex(cdfs, size, at, x, diagonal - x));
    }
  }
  const wholeWidth = sideIn(block.width, plane.shiftX);
  for (let y = 0, row = INDICES; y < sideIn(block.height, plane.shiftY); y++, row += INDEX_ROW) {
    if (y >= height) memory.copy(row, row - INDEX_ROW, wholeWidth);
    else if (width < wholeWidth)
      memory.fill(row + <usize>width, load<u8>(row + <usize>width - 1), wholeWidth - width);
  }
}

function paint(index: i32): void {
  const plane = planeOf(index);
  const colours = v128.load(PALETTES + 16 * <usize>index);
  const width = <usize>sideIn(block.width, plane.shiftX);
  const end = INDICES + <usize>sideIn(block.height, plane.shiftY) * INDEX_ROW;
  let to = sampleAt(plane, 4 * (block.column >> plane.shiftX), 4 * (block.row >> plane.shiftY));
  for (let row = INDICES; row < end; row += INDEX_ROW, to += plane.stride) {
    for (let x: usize = 0; x < width; x += 8) {
      const bytePairs = i16x8.add(i16x8.mul(v128.load8x8_u(row + x), splat(0x0202)), splat(0x0100));
      v128.store(to + 2 * x, i8x16.swizzle(colours, bytePairs));
    }
  }
}

export function predictPalettes(): void {
  if (block.lumaPaletteSize) {
    readIndices(luma, block.lumaPaletteSize);
    paint(0);
  }
  if (block.chromaPaletteSize) {
    readIndices(chroma, block.chromaPaletteSize);
    paint(1);
    paint(2);
  }
}
