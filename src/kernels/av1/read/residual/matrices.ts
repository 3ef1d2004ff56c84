// A plane's quantiser matrices: a byte for each coefficient of each shape up to 32x32, column by column.
import { ROW } from '../../samples';
import { isSuperblock, Shape, shapeNumbered, SHAPES } from '../../shapes';
import { FURTHER_MATRICES } from '../../tables/further-matrices';
import { MATRIX_BYTES } from '../../tables/matrices';
import { entryOf, matricesOf } from '../../transform/matrices';
import { isTransform } from './scans';

/** Where each shape's matrix begins. */
const OFFSETS = memory.data(2 * SHAPES, 2);
for (let number = 0, offset = 0; number < SHAPES; number++) {
  store<u16>(OFFSETS + 2 * <usize>number, offset);
  if (hasOwnMatrix(shapeNumbered(number))) offset += 1 << shapeNumbered(number).log2Area;
}

function hasOwnMatrix(shape: Shape): bool {
  return isTransform(shape) && !isSuperblock(shape);
}

// @inline
export function matrixOf(matrices: usize, coded: Shape): usize {
  return matrices + <usize>load<u16>(OFFSETS + 2 * <usize>coded.number);
}

// @inline
export function weightAt(matrix: usize, log2Height: i32, place: usize): u32 {
  return load<u8>(matrix + ((place / ROW) << log2Height) + (place % ROW) / 2);
}

function fundamentalOf(level: i32, plane: i32): usize {
  let further = FURTHER_MATRICES;
  for (let index = 0; index < 2 * level + plane; index++)
    if (!matricesOf(index >> 1, index & 1)) further += MATRIX_BYTES;
  return matricesOf(level, plane) ? matricesOf(level, plane) : further;
}

/** Fills the 3,344 bytes at `matrices`. */
export function av1BuildMatrices(matrices: usize, level: i32, plane: i32): void {
  const fundamental = fundamentalOf(level, min(plane, 1));
  for (let number = 0; number < SHAPES; number++) {
    const shape = shapeNumbered(number);
    if (!hasOwnMatrix(shape)) continue;
    for (let column = 0, at = matrixOf(matrices, shape); column < shape.width; column++) {
      for (let row = 0; row < shape.height; row++) store<u8>(at++, entryOf(fundamental, shape, row, column));
    }
  }
}
