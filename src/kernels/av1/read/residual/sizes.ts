// The sizes of a block's transforms (sections 5.11.15 to 5.11.17 and 5.11.37).
import {
  LARGE_LOG2,
  MAX_LOG2,
  MIN_LOG2,
  Shape,
  shapeNumbered,
  shapeOf,
  splitOf,
  squareOf,
} from '../../shapes';
import { DEPTH_CDFS, SHORT, TRANSFORM_SPLIT_CDFS } from '../../syntax/cdfs';
import { block, longerLog2 } from '../block';
import { chroma, frame } from '../frame';
import { aboveWord, leftWord, nibbleIn, setNibbles, TRANSFORM_SIDES } from '../neighbours';
import { readFlag, readOfThree } from '../syntax/symbols';
import { MAX_CELLS } from '../tile';
import { noteTool, TRANSFORM_SPLIT } from '../tools';

const MAX_DEPTH = 2;

/** For a block with a tree of transforms: the number of the shape at each cell of the superblock. */
const TREE_ROW: usize = MAX_CELLS + 16;
const TREE = memory.data(MAX_CELLS * <i32>TREE_ROW, 16);

// @inline
function treeEntry(column: i32, row: i32): usize {
  return TREE + <usize>(row & (MAX_CELLS - 1)) * TREE_ROW + <usize>(column & (MAX_CELLS - 1));
}

// @inline
export function treeShapeAt(column: i32, row: i32): Shape {
  return shapeNumbered(load<u8>(treeEntry(column, row)));
}

// @inline
export function hasTransformTree(): bool {
  return block.isInter && !block.isSkipped && frame.selectsTransformSize != 0 && !block.segment.isLossless;
}

// @inline
export function chromaShape(): Shape {
  if (block.segment.isLossless) return squareOf(MIN_LOG2);
  const log2Width = max(<i32>block.log2Width - chroma.shiftX, MIN_LOG2);
  return shapeOf(
    min(log2Width, LARGE_LOG2),
    min(max(<i32>block.log2Height - chroma.shiftY, MIN_LOG2), LARGE_LOG2),
  );
}

// @inline
function aboveSide(column: i32): i32 {
  return nibbleIn(aboveWord(TRANSFORM_SIDES, column), column);
}

// @inline
function leftSide(row: i32): i32 {
  return nibbleIn(leftWord(TRANSFORM_SIDES, row), row);
}

function readTree(column: i32, row: i32, shape: Shape, depth: i32): void {
  if (column >= frame.columns || row >= frame.rows) return;
  const width = shape.width >> 2;
  const height = shape.height >> 2;
  if (shape.longer > MIN_LOG2 && depth < MAX_DEPTH) {
    const largest = min(longerLog2(), MAX_LOG2);
    const above = <u32>(aboveSide(column) - 1) < <u32>(shape.log2Width - 1);
    const left = <u32>(leftSide(row) - 1) < <u32>(shape.log2Height - 1);
    const context = 6 * (MAX_LOG2 - largest) + 3 * <i32>(shape.longer != largest) + <i32>above + <i32>left;
    if (readFlag(TRANSFORM_SPLIT_CDFS + <usize>context * SHORT)) {
      noteTool(TRANSFORM_SPLIT);
      const part = splitOf(shape);
      for (let y = row; y < row + height; y += part.height >> 2) {
        for (let x = column; x < column + width; x += part.width >> 2) readTree(x, y, part, depth + 1);
      }
      return;
    }
  }
  for (let y = row; y < row + height; y++) v128.store(treeEntry(column, y), i8x16.splat(<i8>shape.number));
  setNibbles(TRANSFORM_SIDES, column, row, width, height, shape.log2Width, shape.log2Height);
}

// @inline
function readDepth(largest: Shape): i32 {
  const above = block.above.isInter ? <i32>block.above.log2Width : aboveSide(block.column);
  const left = block.left.isInter ? <i32>block.left.log2Height : leftSide(block.row);
  const context = <i32>(above >= largest.log2Width) + <i32>(left >= largest.log2Height);
  const cdf = DEPTH_CDFS + <usize>(3 * (largest.longer - MIN_LOG2 - 1) + context) * SHORT;
  return largest.longer == MIN_LOG2 + 1 ? <i32>readFlag(cdf) : readOfThree(cdf);
}

/** Gives the shape of luma's transforms, or that of the roots if they are a tree. */
// @inline
export function readTransformSize(): Shape {
  const isLossless = block.segment.isLossless != 0;
  let shape = isLossless
    ? squareOf(MIN_LOG2)
    : shapeOf(min<i32>(block.log2Width, MAX_LOG2), min<i32>(block.log2Height, MAX_LOG2));
  if (!frame.selectsTransformSize) return shape;
  if (hasTransformTree()) {
    for (let row = block.row; row < block.row + block.height; row += 16) {
      for (let column = block.column; column < block.column + block.width; column += 16)
        readTree(column, row, shape, 0);
    }
    return shape;
  }
  if (!block.isInter && shape.longer > MIN_LOG2) {
    for (let depth = readDepth(shape); depth > 0; depth--) shape = splitOf(shape);
  }
  const isWhole = block.isInter && block.isSkipped;
  const above = isWhole ? <i32>block.log2Width : shape.log2Width;
  setNibbles(
    TRANSFORM_SIDES,
    block.column,
    block.row,
    block.width,
    block.height,
    above,
    isWhole ? <i32>block.log2Height : shape.log2Height,
  );
  return shape;
}
