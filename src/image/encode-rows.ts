import type { Shape } from './picture.js';
import { byteRow, floatRow, type Frame } from './strip.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Chunks } from './format.js';

/** Gives the bytes of row `y`, which may be a view of the row itself. */
export type RowEncoder = (row: Uint8Array | Float32Array, y: number) => Uint8Array;

/** The body of a format that writes its rows in order, each on its own: a chunk for each strip. */
export async function* encodeRows(
  frames: AsyncIterable<Frame>,
  shape: Shape,
  workspace: Workspace,
  encodeRow: RowEncoder,
): Chunks {
  const rowAt = shape.layout === 'float' ? floatRow : byteRow;
  for await (const { strips } of frames) {
    let y = 0;
    for await (const strip of strips) {
      yield Buffer.concat(
        Array.from({ length: strip.rows }, (_, row) => encodeRow(rowAt(workspace, shape, strip, row), y++)),
      );
    }
  }
}

/** A row of grey bytes as bits, the first the highest, with 1 for the darker half of the greys. */
export function packInk(row: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(row.length / 8));
  for (let x = 0; x < row.length; x++) bits[x >> 3] |= (~row[x] & 0x80) >> (x & 7);
  return bits;
}
