// One block from its modes to its samples (section 5.11.5).
import { block, sizeOf } from './block';
import { recordCdef, recordEdges } from './edge-map';
import { chroma, frame } from './frame';
import { predictPalettes } from './intra/palette';
import { aboveAt, leftAt, recordBlock } from './neighbours';
import { decodeResidual } from './residual/blocks';
import { readTransformSize } from './residual/sizes';
import { cdefIndexAt } from './syntax/deltas';
import { BAD_PARTITION, tile } from './tile';
import { BLOCK_SIZE, noteTool } from './tools';

/**
 * Reads a block's modes, and predicts it unless it is intra. Passing it in keeps inter frames out of the module
 * for stills.
 */
let readModes: () => void = (): void => unreachable();

// @inline
export function useModeReader(reader: () => void): void {
  readModes = reader;
}

/** Does nothing for a block outside the frame. Its sides are in samples. */
export function decodeBlock(column: i32, row: i32, log2Width: i32, log2Height: i32): void {
  if (column >= frame.columns || row >= frame.rows) return;
  // Chroma of 4:2:2 would be more than twice as tall as it is wide.
  if (chroma.shiftX > chroma.shiftY && log2Height > log2Width) tile.error = BAD_PARTITION;
  if (tile.error) return;
  const width = 1 << (log2Width - 2);
  const height = 1 << (log2Height - 2);
  v128.store(changetype<usize>(block), i32x4.splat(0));
  block.log2Width = <u8>log2Width;
  block.log2Height = <u8>log2Height;
  block.column = column;
  block.row = row;
  block.width = width;
  block.height = height;
  block.size = sizeOf(log2Width, log2Height);
  // Where blocks share a cell of chroma, it comes with the last of them.
  block.hasChroma =
    frame.planes > 1 && !(((column + width) & chroma.shiftX) | ((row + height) & chroma.shiftY));
  block.hasAbove = row > tile.top;
  block.hasLeft = column > tile.left;
  block.above = aboveAt(column);
  block.left = leftAt(row);
  noteTool(BLOCK_SIZE + block.size);

  readModes();
  if (block.lumaPaletteSize | block.chromaPaletteSize) predictPalettes();
  const shape = readTransformSize();
  decodeResidual(shape);
  recordBlock();
  if (frame.lumaEdges) recordEdges(shape);
  if (frame.cdefMap && !block.isSkipped) recordCdef(cdefIndexAt(column, row));
}
