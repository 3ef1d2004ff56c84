// A block's transform blocks in their order, each predicted if it is intra (sections 5.11.34 to 5.11.36).
import { DC, FROM_LUMA, isSmoothMode, PALETTE, SMOOTH } from '../../predict/predictors';
import { Shape, splitOf } from '../../shapes';
import { block } from '../block';
import { chroma, frame, planeOf } from '../frame';
import { gatherLuma, predictIntra } from '../intra/predict';
import { aboveWord, advanceFronts, leftWord, nibbleIn, setNibbles, SMOOTH_CHROMA } from '../neighbours';
import { decodeTransform } from './coefficients';
import { chromaShape, hasTransformTree, treeShapeAt } from './sizes';

/** A larger block is coded in parts of this many cells a side, each with all its planes. */
const CHUNK = 16;

function decodeTree(column: i32, row: i32, shape: Shape): void {
  if (column >= frame.columns || row >= frame.rows) return;
  if (treeShapeAt(column, row) == shape) return decodeTransform(0, column, row, shape);
  const part = splitOf(shape);
  for (let y = row; y < row + (shape.height >> 2); y += part.height >> 2) {
    for (let x = column; x < column + (shape.width >> 2); x += part.width >> 2) decodeTree(x, y, part);
  }
}

/** A plane's part of the chunk that begins with a cell of luma. `predictor` is `PALETTE` if it has been predicted. */
// @inline
function decodeChunk(index: i32, column: i32, row: i32, shape: Shape, predictor: i32, isSmooth: bool): void {
  const plane = planeOf(index);
  const right = min(column + min(block.width, CHUNK), frame.columns) >> plane.shiftX;
  const bottom = min(row + min(block.height, CHUNK), frame.rows) >> plane.shiftY;
  const width = shape.width >> 2;
  const height = shape.height >> 2;
  for (let y = row >> plane.shiftY; y < bottom; y += height) {
    for (let x = column >> plane.shiftX; x < right; x += width) {
      if (predictor != PALETTE) predictIntra(index, x, y, shape, predictor, isSmooth);
      if (!block.isSkipped) decodeTransform(index, x, y, shape);
      advanceFronts(index, x + width, y + height);
    }
  }
}

/** Tells whether a neighbour's chroma is smooth, and leaves the same about this block. */
// @inline
function exchangeSmoothness(column: i32, row: i32, width: i32, height: i32): bool {
  const neighbours =
    nibbleIn(aboveWord(SMOOTH_CHROMA, column), column) | nibbleIn(leftWord(SMOOTH_CHROMA, row), row);
  const isSmooth = <i32>(
    (!block.isInter && block.chromaPredictor >= SMOOTH && block.chromaPredictor < SMOOTH + 3)
  );
  setNibbles(SMOOTH_CHROMA, column, row, width, height, isSmooth, isSmooth);
  return neighbours != 0;
}

/** `shape` is what `readTransformSize` gave. */
export function decodeResidual(shape: Shape): void {
  const planes = block.hasChroma ? 3 : 1;
  const chromaColumn = block.column >> chroma.shiftX;
  const chromaRow = block.row >> chroma.shiftY;
  const chromaWidth = max(block.width >> chroma.shiftX, 1);
  const chromaHeight = max(block.height >> chroma.shiftY, 1);
  const isChromaSmooth =
    block.hasChroma && exchangeSmoothness(chromaColumn, chromaRow, chromaWidth, chromaHeight);
  if (block.isSkipped) {
    setNibbles(0, block.column, block.row, block.width, block.height, 0, 0);
    for (let index = 1; index < planes; index++)
      setNibbles(index, chromaColumn, chromaRow, chromaWidth, chromaHeight, 0, 0);
  }
  if (!block.isInter || !block.isSkipped) {
    const lumaPredictor = block.isInter ? PALETTE : block.lumaPredictor;
    const chromaPredictor = block.isInter ? PALETTE : block.chromaPredictor;
    const isSmooth = lumaPredictor < DC && (isSmoothMode(block.above.mode) || isSmoothMode(block.left.mode));
    for (let row = block.row; row < block.row + block.height; row += CHUNK) {
      for (let column = block.column; column < block.column + block.width; column += CHUNK) {
        if (hasTransformTree()) decodeTree(column, row, shape);
        else decodeChunk(0, column, row, shape, lumaPredictor, isSmooth);
        if (planes == 1) continue;
        const part = chromaShape();
        if (chromaPredictor == FROM_LUMA) gatherLuma(part, shape);
        for (let index = 1; index < planes; index++)
          decodeChunk(index, column, row, part, chromaPredictor, isChromaSmooth);
      }
    }
  }
  if (!block.isInter) return;
  advanceFronts(0, block.column + block.width, block.row + block.height);
  for (let index = 1; index < planes; index++)
    advanceFronts(index, chromaColumn + chromaWidth, chromaRow + chromaHeight);
}
