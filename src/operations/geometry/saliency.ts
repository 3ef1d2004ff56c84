import { GREY_WEIGHTS, pixelBytes, rowBytes, type Size } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { Workspace } from '../../workspace/workspace.js';

/** The most cells along a side of the small copy, and the most pixels that are read along a side of a cell. */
const MAX_CELLS = 96;
const MAX_READS = 4;
const CELL_BYTES = 16;

/** How much each cell of a small copy draws the eye, row by row. */
export interface Saliency extends Size {
  readonly scores: Float32Array;
}

/** Gives the address of the cells. */
function smallCopy(workspace: Workspace, { shape, data }: Raster, { width, height }: Size): number {
  const { bytes, ints, kernels } = workspace;
  const reads = Math.min(MAX_READS, Math.ceil(Math.max(shape.width / width, shape.height / height)));
  const length = rowBytes(shape);
  const [row, columns, cells] = [length, 4 * width * reads, width * height * CELL_BYTES].map((size) =>
    workspace.allocate(size),
  );
  for (let across = 0; across < width * reads; across++)
    ints[columns / 4 + across] =
      Math.floor(((across + 0.5) * shape.width) / (width * reads)) * pixelBytes(shape);
  for (let down = 0; down < height * reads; down++) {
    const start = Math.floor(((down + 0.5) * shape.height) / (height * reads)) * length;
    bytes.set(data.subarray(start, start + length), row);
    const to = cells + Math.floor(down / reads) * width * CELL_BYTES;
    kernels.addToCells(row, shape.channels, shape.layout === 'float', columns, reads, to, width);
  }
  return cells;
}

/** Scores edges, saturation and skin tones. A colour counts as far as it is unusual in the frame. */
export function saliencyOf(frame: Raster): Saliency {
  const reduction = Math.max(1, frame.shape.width / MAX_CELLS, frame.shape.height / MAX_CELLS);
  const [width, height] = [frame.shape.width, frame.shape.height].map((side) => Math.ceil(side / reduction));
  const workspace = Workspace.acquire(rowBytes(frame.shape));
  try {
    const cells = smallCopy(workspace, frame, { width, height });
    const scores = workspace.allocate(4 * width * height);
    workspace.kernels.scoreCells(
      cells,
      width,
      height,
      workspace.store(Float32Array.from(GREY_WEIGHTS)),
      scores,
    );
    return { width, height, scores: workspace.floats.slice(scores / 4, scores / 4 + width * height) };
  } finally {
    workspace.release();
  }
}
