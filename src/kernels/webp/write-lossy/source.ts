// The samples that the current macroblock should have, in VP8's range and with `FRACTION_BITS`.

import { zipHigh32, zipLow32 } from '../../simd/lanes';
import { Frame } from './frame';
import { FRACTION_BITS } from './transform';

/** Sixteen 16-bit samples. */
export const SOURCE_STRIDE = 32;
export const SOURCE_LUMA = memory.data(16 * SOURCE_STRIDE, 16);
/** A row has eight samples of Cb, then eight of Cr. */
export const SOURCE_CHROMA = memory.data(8 * SOURCE_STRIDE, 16);

const FRACTION_MASK = (1 << FRACTION_BITS) - 1;
const BLACK = 16 << FRACTION_BITS;
const NEUTRAL = 128 << FRACTION_BITS;
/** For luma and for chroma: the JFIF level that is the origin, 219/255 or 224/255 times 2^15, and VP8's origin. */
const RANGES = memory.data<i16>([0, 28142, <i16>BLACK, 128, 28784, <i16>NEUTRAL], 16);
const CHROMA_RANGE = 6;

const PADDED = memory.data(16 * 16, 16);

/** Copies a square that the picture does not fill into `PADDED`, and repeats its last column and row. */
function pad(from: usize, stride: usize, size: i32, columns: i32, rows: i32): void {
  for (let y = 0; y < size; y++) {
    const row = from + <usize>min(y, rows - 1) * stride;
    v128.store(PADDED + 16 * y, v128.load(row));
    for (let x = columns; x < size; x++) store<u8>(PADDED + 16 * y + x, load<u8>(row + columns - 1));
  }
}

// @inline
function loadSquare(
  from: usize,
  stride: usize,
  size: i32,
  columns: i32,
  rows: i32,
  range: usize,
  to: usize,
): void {
  if (min(columns, rows) < size) {
    pad(from, stride, size, columns, rows);
    from = PADDED;
    stride = 16;
  }
  const origin = v128.load16_splat(range);
  const factor = v128.load16_splat(range, 2);
  const newOrigin = v128.load16_splat(range, 4);
  for (let y = 0; y < size; y++, from += stride, to += SOURCE_STRIDE) {
    v128.store(to, rescale(v128.load8x8_u(from), origin, factor, newOrigin));
    if (size === 16) v128.store(to, rescale(v128.load8x8_u(from, 8), origin, factor, newOrigin), 16);
  }
}

// @inline
function rescale(samples: v128, origin: v128, factor: v128, newOrigin: v128): v128 {
  return i16x8.add(
    i16x8.q15mulr_sat_s(i16x8.shl(i16x8.sub(samples, origin), FRACTION_BITS), factor),
    newOrigin,
  );
}

/**
 * Rounds to whole levels those of four blocks in a row that have a lane set in `chosen`. A decoder cannot show the
 * fraction of a flat block, and to chase it would send the level up and down from one macroblock to the next.
 */
// @inline
export function roundBlocks(blocks: usize, chosen: v128): void {
  const fractions = v128.and(chosen, i16x8.splat(<i16>FRACTION_MASK));
  const left = zipLow32(fractions, fractions);
  const right = zipHigh32(fractions, fractions);
  for (let row = blocks; row < blocks + 4 * SOURCE_STRIDE; row += SOURCE_STRIDE) {
    v128.store(row, withoutFractions(v128.load(row), left));
    v128.store(row, withoutFractions(v128.load(row, 16), right), 16);
  }
}

// @inline
function withoutFractions(samples: v128, fractions: v128): v128 {
  const halves = v128.xor(fractions, i16x8.shr_u(fractions, 1));
  return v128.andnot(i16x8.add(samples, halves), fractions);
}

/** Loads the frame's next macroblock, and gives a bit for each of its luma blocks that can be seen. */
export function loadSource(frame: Frame): i32 {
  const x = 16 * frame.column;
  const columns = min(frame.width - x, 16);
  const rows = min(frame.height - 16 * frame.row, 16);
  loadSquare(frame.luma + x, frame.lumaStride, 16, columns, rows, RANGES, SOURCE_LUMA);
  for (let plane = 0; plane < 2; plane++) {
    const from = (plane ? frame.cr : frame.cb) + (x >> 1);
    const to = SOURCE_CHROMA + 16 * plane;
    loadSquare(from, frame.chromaStride, 8, (columns + 1) >> 1, (rows + 1) >> 1, RANGES + CHROMA_RANGE, to);
  }
  if (frame.visible) return load<u16>(frame.visible + 2 * frame.column);
  const inRow = (1 << ((columns + 3) >> 2)) - 1;
  return (inRow * 0x1111) & ((1 << ((rows + 3) & ~3)) - 1);
}
