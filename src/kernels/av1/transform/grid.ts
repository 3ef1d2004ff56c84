// Coefficients, and tables that go with them, lie in a grid: 16-bit, in rows of `GRID_ROW` bytes whatever the
// shape, which leaves room for a margin of zeros. A place is an offset in bytes into a grid.

export const GRID_ROW: usize = 80;
export const GRID_BYTES: usize = 34 * GRID_ROW;

/** A table has a grid for each shape. The narrower ones of a height lie side by side, and the wider ones below them all. */
const BAND_ROWS = 4 + 8 + 16 + 32;
export const TABLE_BYTES: usize = <usize>(2 * BAND_ROWS + 32) * GRID_ROW;
/** The part of it that has the shapes of up to 16 samples a side. */
export const SMALL_TABLE_BYTES: usize = (4 + 8 + 16) * GRID_ROW;

// @inline
export function placeOf(row: i32, column: i32): usize {
  return <usize>row * GRID_ROW + 2 * <usize>column;
}

/** A grid that is 4 wide has four unused entries beside it, as it is read 8 at a time. */
export function gridOf(width: i32, height: i32): usize {
  return width >= 32 ? placeOf(BAND_ROWS + height - 4, 0) : placeOf(height - 4, width == 4 ? 0 : width);
}
