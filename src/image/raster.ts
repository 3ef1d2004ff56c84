import type { Workspace } from '../workspace/workspace.js';
import { rowBytes, type Shape } from './picture.js';
import { byteRow, rowAddress, sliceRows, type Strip, type Strips } from './strip.js';

/** A whole frame outside any workspace, with no padding between rows: what library codecs give and take. */
export interface Raster {
  readonly shape: Shape;
  /** For the float layout, the bytes of a Float32Array: see `samplesOf`. */
  readonly data: Uint8Array;
  /** In milliseconds; 0 for a still image. */
  readonly delay: number;
}

export const rasterBytes = (shape: Shape): number => rowBytes(shape) * shape.height;

export function samplesOf({ shape, data }: Raster): Uint8Array | Float32Array {
  return shape.layout === 'float' ? new Float32Array(data.buffer, data.byteOffset, data.length / 4) : data;
}

/** Copies a frame out of its workspace. The caller accounts for `rasterBytes(shape)`. */
export async function collectRaster(
  workspace: Workspace,
  shape: Shape,
  strips: Strips,
  delay = 0,
): Promise<Raster> {
  const data = new Uint8Array(rasterBytes(shape));
  let offset = 0;
  for await (const strip of strips) {
    for (let row = 0; row < strip.rows; row++, offset += rowBytes(shape)) {
      data.set(byteRow(workspace, shape, strip, row), offset);
    }
  }
  return { shape, data, delay };
}

/** Feeds a raster into a workspace through `buffer`, which comes from `allocateStrip`. */
export async function* rasterStrips(workspace: Workspace, { shape, data }: Raster, buffer: Strip): Strips {
  const length = rowBytes(shape);
  for (let top = 0; top < shape.height; top += buffer.rows) {
    const rows = Math.min(buffer.rows, shape.height - top);
    for (let row = 0; row < rows; row++) {
      const start = (top + row) * length;
      workspace.bytes.set(data.subarray(start, start + length), rowAddress(buffer, row));
    }
    yield sliceRows(buffer, 0, rows);
  }
}
