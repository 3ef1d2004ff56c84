// The block in hand: where it lies, and all that is decided of it beside its residuals and palettes.
import { frame } from './frame';
import { MIN_LOG2, Shape, shapeOf } from './shapes';

export class Block {
  x: i32;
  y: i32;
  shape: Shape;
  /** Which of the blocks beyond its corners come before it. */
  beyond: i32;
  /** Where chroma is halved, the last of the blocks that share 4x4 samples of it has them. Its place is in luma. */
  hasChroma: bool;
  chromaX: i32;
  chromaY: i32;
  chromaShape: Shape;
  chromaBeyond: i32;

  segment: i32;
  lossless: bool;
  lumaPredictor: i32;
  chromaPredictor: i32;
  cbAlpha: i32;
  crAlpha: i32;
  /** Of a copy: see `copy/vector.ts`. */
  vector: i32;
}

export const block = changetype<Block>(memory.data(offsetof<Block>(), 16));

/** Sets where the block and its chroma lie, but for what is beyond them. */
export function placeBlock(x: i32, y: i32, shape: Shape): void {
  const sharedX = shape.log2Width == MIN_LOG2 ? 4 * frame.shiftX : 0;
  const sharedY = shape.log2Height == MIN_LOG2 ? 4 * frame.shiftY : 0;
  block.x = x;
  block.y = y;
  block.shape = shape;
  block.hasChroma = frame.planes > 1 && (x & sharedX) == sharedX && (y & sharedY) == sharedY;
  block.chromaX = x & ~sharedX;
  block.chromaY = y & ~sharedY;
  block.chromaShape = shapeOf(
    max(shape.log2Width - frame.shiftX, MIN_LOG2),
    max(shape.log2Height - frame.shiftY, MIN_LOG2),
  );
}
