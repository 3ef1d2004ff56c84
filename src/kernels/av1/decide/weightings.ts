// A weighting is two tables. One is the quantiser matrix. The other has, less 1 and in 15 bits, the factor that
// brings a coefficient to a scale on which errors count alike at all frequencies; that is near `UNIT` over the
// matrix. A frame has a weighting that is flat, one for luma and one for chroma.
import { frame, useFrame } from '../frame';
import { WEIGHTING_BYTES, WEIGHTINGS } from '../scratch';
import { exists, Shape, shapeNumbered, SHAPES } from '../shapes';
import { placeOf, TABLE_BYTES } from '../transform/grid';
import { entryOf, matricesOf } from '../transform/matrices';
import { isSpectral } from '../transform/types';

/** A matrix's entry for the plain step. */
export const UNIT = 32;
export const INVERSE: usize = TABLE_BYTES;

/** The lowest frequencies count more by a lift, up to a reach, and luma's highest by a tail. */
const LUMA_LIFT: f32 = 0.19;
const LUMA_REACH: f32 = 0.2;
const LUMA_TAIL: f32 = 0.46;
const DRAWN_TAIL: f32 = 0.1;
const CHROMA_LIFT: f32 = 0.68;
const CHROMA_REACH: f32 = 0.12;

// @inline
export function weightingOf(plane: i32, shape: Shape, type: i32): usize {
  const number: usize = isSpectral(type) ? (plane ? 2 : 1) : 0;
  return frame.scratch + WEIGHTINGS + number * WEIGHTING_BYTES + shape.grid;
}

/** How much more an error counts than the matrix says, by its squared frequency, which is 1 at the highest along an axis. */
// @inline
function emphasisAt(plane: i32, squared: f32): f32 {
  if (plane) return 1 + CHROMA_LIFT / (1 + squared / (CHROMA_REACH * CHROMA_REACH));
  const lift: f32 = 1 + LUMA_LIFT / (1 + squared / (LUMA_REACH * LUMA_REACH));
  return lift * (1 + (frame.drawn ? DRAWN_TAIL : LUMA_TAIL) * min<f32>(squared, 1));
}

function fillGrid(grid: usize, shape: Shape, plane: i32, matrices: usize): void {
  // 64x64 has the steps of 32x32, though its frequencies are half as high.
  const shift = shape.log2Width - shape.coded.log2Width;
  for (let row = 0; row < shape.coded.height; row++) {
    for (let column = 0; column < shape.coded.width; column++) {
      const across = (<f32>column + 0.25) / <f32>shape.width;
      const down = (<f32>row + 0.25) / <f32>shape.height;
      const seen = <f32>entryOf(matrices, shape.coded, row >> shift, column >> shift);
      const factor = (emphasisAt(plane, across * across + down * down) * <f32>UNIT) / seen;
      store<i16>(grid + placeOf(row, column), entryOf(matrices, shape.coded, row, column));
      store<i16>(grid + placeOf(row, column), <i16>min<f32>(0x7fff, 0x8000 * (factor - 1)), INVERSE);
    }
  }
}

/** The memory is zero, which is the flat weighting's second table. */
function fill(weighting: usize, plane: i32, level: i32): void {
  for (let at = weighting; at < weighting + TABLE_BYTES; at += 16) v128.store(at, i16x8.splat(<i16>UNIT));
  for (let number = 0; level >= 0 && number < SHAPES; number++) {
    const shape = shapeNumbered(number);
    if (exists(shape)) fillGrid(weighting + shape.grid, shape, plane, matricesOf(level, plane));
  }
}

/** Before a frame's first row. */
export function av1StartFrame(settings: usize): void {
  useFrame(settings);
  const first = frame.scratch + WEIGHTINGS;
  fill(first, 0, -1);
  fill(first + WEIGHTING_BYTES, 0, frame.lumaMatrix);
  if (frame.planes > 1) fill(first + 2 * WEIGHTING_BYTES, 1, frame.chromaMatrix);
}
