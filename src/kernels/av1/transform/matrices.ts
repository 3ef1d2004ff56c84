// The quantiser matrix of each shape.
import { Shape } from '../shapes';
import { MATRICES, MATRIX_BYTES, MATRIX_LEVELS, SQUARE_BYTES } from '../tables/matrices';

/** Which of a fundamental matrix's rows or columns a shape takes, if it has a `ratio` fewer. */
// @inline
function sampled(index: i32, ratio: i32): usize {
  return <usize>(ratio * index + (ratio - 1) / 2);
}

/** Section 9.5.2. The matrix of a tall shape is that of the wide one, transposed. */
// @inline
export function entryOf(matrix: usize, shape: Shape, row: i32, column: i32): i32 {
  const isTall = shape.height > shape.width;
  const along = sampled(isTall ? row : column, 32 >> shape.longer);
  if (shape.width != shape.height)
    return load<u8>(matrix + SQUARE_BYTES + 32 * sampled(isTall ? column : row, 16 >> shape.shorter) + along);
  const down = sampled(row, 32 >> shape.longer);
  const later = max(down, along);
  return load<u8>(matrix + (later * (later + 1)) / 2 + min(down, along));
}

/** How many levels' matrices the encoder has. */
const OWN_LEVELS: usize = 4;

/** Where a level's fundamental matrices are, or 0 if the encoder does not have them. `plane` is 0 or 1. */
export function matricesOf(level: i32, plane: i32): usize {
  for (let index: usize = 0; index < OWN_LEVELS; index++) {
    if (<i32>load<u8>(MATRIX_LEVELS + index) == 2 * level + plane) return MATRICES + index * MATRIX_BYTES;
  }
  return 0;
}
