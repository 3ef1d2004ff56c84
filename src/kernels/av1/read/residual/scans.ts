// The orders of coefficients as the decoder walks them.
//
// Levels and coefficients lie transposed, in a block's rows: a place is `ROW` times the column, and twice the row.
// A step is a 16-bit place, and then a byte for the first context of `coeff_base` and one for that of `coeff_br`.
import { ROW } from '../../samples';
import { isLarge, Shape, shapeNumbered, SHAPES } from '../../shapes';
import { baseContextAt, columnAt, listOrder, rangeContextAt, rowAt } from '../../transform/order';
import { ACROSS_ONLY, TWO_WAYS } from '../../transform/types';

/**
 * The areas up to 32x32, twice more those that have types in one direction, and 32x64 and 64x32 with their own
 * contexts.
 */
const STEPS = memory.data(4 * (3344 + 2 * 784 + 2 * 1024), 16);
/** The address of the first step, for each shape and class of types. */
const SCANS = memory.data(4 * 3 * SHAPES, 4);

// @inline
function slotOf(shape: Shape, ways: i32): usize {
  return SCANS + 4 * <usize>(3 * shape.number + ways);
}

// @inline
export function scanOf(shape: Shape, ways: i32): usize {
  return load<usize>(slotOf(shape, ways));
}

// @inline
export function isTransform(shape: Shape): bool {
  return shape.longer - shape.shorter <= 2;
}

function buildScans(): void {
  for (let number = 0, step = STEPS; number < SHAPES; number++) {
    const shape = shapeNumbered(number);
    const coded = shape.coded;
    if (!isTransform(shape)) continue;
    if (coded != shape && (coded.width == coded.height) == (shape.width == shape.height)) {
      store<usize>(slotOf(shape, TWO_WAYS), scanOf(coded, TWO_WAYS));
      continue;
    }
    for (let ways = TWO_WAYS; ways <= (isLarge(shape) ? TWO_WAYS : ACROSS_ONLY); ways++) {
      store<usize>(slotOf(shape, ways), step);
      listOrder(coded, ways);
      for (let index = 0; index < 1 << coded.log2Area; index++, step += 4) {
        const row = rowAt(index);
        const column = columnAt(index);
        store<u16>(step, column * <i32>ROW + 2 * row);
        store<u8>(step, baseContextAt(shape, ways, row, column), 2);
        store<u8>(step, rangeContextAt(ways, row, column), 3);
      }
    }
  }
}

buildScans();
