import type { Region } from '../../image/picture.js';
import { rowAddress, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Pixels } from '../palette/index.js';

/** A rectangle of a whole RGBA frame. */
export function partOf(canvas: Strip, { x, y, width, height }: Region): Pixels {
  return { address: rowAddress(canvas, y) + x * 4, stride: canvas.stride, rows: height, width };
}

export function clearPixels(workspace: Workspace, pixels: Pixels): void {
  for (let row = 0; row < pixels.rows; row++) {
    const start = rowAddress(pixels, row);
    workspace.bytes.fill(0, start, start + pixels.width * 4);
  }
}
