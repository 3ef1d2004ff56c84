// The orders in which coefficients are coded (section 9.2), and the contexts of their places (section 8.3.2).
import { Shape } from '../shapes';
import { DOWN_ONLY, TWO_WAYS } from './types';

const ONE_WAY_CONTEXTS = 26;

/** The order that was last listed: a row and a column for each step. */
const ORDER = memory.data(2 * 32 * 32);

// @inline
export function rowAt(index: i32): i32 {
  return load<u8>(ORDER + 2 * <usize>index);
}

// @inline
export function columnAt(index: i32): i32 {
  return load<u8>(ORDER + 2 * <usize>index, 1);
}

// @inline
function list(index: i32, row: i32, column: i32): void {
  store<u16>(ORDER + 2 * <usize>index, row | (column << 8));
}

/** A square is scanned to and fro, a tall shape down each diagonal, and a wide one up. */
function listDiagonals(shape: Shape): void {
  for (let diagonal = 0, index = 0; diagonal < shape.width + shape.height - 1; diagonal++) {
    const top = max(0, diagonal - shape.width + 1);
    const bottom = min(diagonal, shape.height - 1);
    const down = shape.width == shape.height ? <bool>(diagonal & 1) : shape.width < shape.height;
    for (let along = top; along <= bottom; along++) {
      const row = down ? along : top + bottom - along;
      list(index++, row, diagonal - row);
    }
  }
}

/** For a shape of at most 32 a side, and a class of types. */
export function listOrder(shape: Shape, ways: i32): void {
  if (ways == TWO_WAYS) return listDiagonals(shape);
  for (let index = 0; index < 1 << shape.log2Area; index++) {
    if (ways == DOWN_ONLY) list(index, index >> shape.log2Width, index & (shape.width - 1));
    else list(index, index & (shape.height - 1), index >> shape.log2Height);
  }
}

/** The first context of `coeff_base` at a place: Coeff_Base_Ctx_Offset and Coeff_Base_Pos_Ctx_Offset. */
export function baseContextAt(shape: Shape, ways: i32, row: i32, column: i32): i32 {
  if (ways != TWO_WAYS) return ONE_WAY_CONTEXTS + 5 * min(ways == DOWN_ONLY ? row : column, 2);
  const diagonal = row + column;
  if (!diagonal) return 0;
  if (shape.width < shape.height && row < 2) return 11;
  if (shape.width > shape.height && column < 2) return 16;
  return diagonal < 2 ? 1 : diagonal < 4 ? 6 : 21;
}

/** The same for `coeff_br`. */
export function rangeContextAt(ways: i32, row: i32, column: i32): i32 {
  const isNear = ways == TWO_WAYS ? max(row, column) < 2 : (ways == DOWN_ONLY ? row : column) == 0;
  return row + column == 0 ? 0 : isNear ? 7 : 14;
}
