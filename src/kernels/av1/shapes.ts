// The sizes of blocks and transforms: from 4 to 32 samples a side, and at most four times as long as wide; and 64x64.
import { gridOf } from './transform/grid';

export const MIN_LOG2 = 2;
export const MAX_LOG2 = 6;
/** No transform has more coefficients a side than this, and none with such a side has another type than the DCT. */
export const LARGE_LOG2 = 5;
export const SIDES = MAX_LOG2 - MIN_LOG2 + 1;
export const SHAPES = SIDES * SIDES;

export class Shape {
  /** Below `SHAPES`. */
  number: i32;
  log2Width: i32;
  log2Height: i32;
  width: i32;
  height: i32;
  log2Area: i32;
  /** The logarithms of its shorter and its longer side. */
  shorter: i32;
  longer: i32;
  /** txSzCtx, by which coefficients have their distributions. */
  sizeContext: i32;
  /** By so many bits its coefficients are on a smaller scale than usual. */
  scaleShift: i32;
  /** The shape of its coefficients. */
  coded: Shape;
  /** Where its grid lies in a table. */
  grid: usize;
}

const SHAPE_BYTES = 64;
const ALL = memory.data(SHAPES * SHAPE_BYTES, 16);

// @inline
export function shapeNumbered(number: i32): Shape {
  return changetype<Shape>(ALL + <usize>(number * SHAPE_BYTES));
}

// @inline
export function shapeOf(log2Width: i32, log2Height: i32): Shape {
  return shapeNumbered((log2Height - MIN_LOG2) * SIDES + log2Width - MIN_LOG2);
}

// @inline
export function squareOf(log2: i32): Shape {
  return shapeOf(log2, log2);
}

/** Not every number is that of a transform. */
// @inline
export function exists(shape: Shape): bool {
  return shape.longer - shape.shorter < (shape.longer == MAX_LOG2 ? 1 : 3);
}

// @inline
export function isLarge(shape: Shape): bool {
  return shape.longer >= LARGE_LOG2;
}

// @inline
export function isSuperblock(shape: Shape): bool {
  return shape.longer == MAX_LOG2;
}

/** Split_Tx_Size. */
// @inline
export function splitOf(shape: Shape): Shape {
  return shapeOf(min(shape.log2Width, shape.longer - 1), min(shape.log2Height, shape.longer - 1));
}

/** Whether a block may have a palette and an angle beside the nominal ones. */
// @inline
export function isRoomy(shape: Shape): bool {
  return shape.log2Area >= 6;
}

function describe(number: i32): void {
  const shape = shapeNumbered(number);
  shape.number = number;
  shape.log2Width = MIN_LOG2 + (number % SIDES);
  shape.log2Height = MIN_LOG2 + number / SIDES;
  shape.width = 1 << shape.log2Width;
  shape.height = 1 << shape.log2Height;
  shape.log2Area = shape.log2Width + shape.log2Height;
  shape.shorter = min(shape.log2Width, shape.log2Height);
  shape.longer = max(shape.log2Width, shape.log2Height);
  shape.sizeContext = (shape.log2Area - 2 * MIN_LOG2 + 1) >> 1;
  shape.scaleShift = <i32>(shape.log2Area > 8) + <i32>(shape.log2Area > 10);
  shape.coded = shapeOf(min(shape.log2Width, LARGE_LOG2), min(shape.log2Height, LARGE_LOG2));
  shape.grid = gridOf(shape.width, shape.height);
}

for (let number = 0; number < SHAPES; number++) describe(number);
