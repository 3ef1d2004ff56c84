import type { Shape } from '../../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Stage } from '../step.js';

/** Writes the row at address `to` from the row at address `from`, which is row `y` of the frame. */
export type RowFunction = (from: number, to: number, y: number) => void;

/** A stage that makes each output row from the same input row. `prepare` may allocate `extraMemory`. */
export function rowStage(
  output: Shape,
  prepare: (workspace: Workspace) => RowFunction,
  extraMemory = 0,
): Stage {
  return {
    memory: stripBytes(output) + extraMemory,
    start(workspace) {
      const buffer = allocateStrip(workspace, output);
      const writeRow = prepare(workspace);
      return async function* (strips) {
        let y = 0;
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++)
            writeRow(rowAddress(strip, row), rowAddress(buffer, row), y++);
          yield sliceRows(buffer, 0, strip.rows);
        }
      };
    },
  };
}
