import type { Job } from '../../image/job.js';
import type { Shape } from '../../image/picture.js';
import { collectRaster, rasterBytes, type Raster } from '../../image/raster.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Stage } from '../step.js';

/** Writes row `y` of the output at the address `to`. */
export type RowWriter = (to: number, y: number) => void;

/** Looks at a whole frame, and says how the output's rows are made from it. */
export type FramePainter = (frame: Raster) => RowWriter | Promise<RowWriter>;

/** A stage that holds one frame at a time. `prepare` may allocate `extraMemory`. */
export function frameStage(
  input: Shape,
  output: Shape,
  prepare: (workspace: Workspace, job: Job) => FramePainter | Promise<FramePainter>,
  extraMemory = 0,
): Stage {
  return {
    memory: rasterBytes(input) + stripBytes(output) + extraMemory,
    async start(workspace, job) {
      const buffer = allocateStrip(workspace, output);
      const paint = await prepare(workspace, job);
      return async function* (strips) {
        const writeRow = await paint(await collectRaster(workspace, input, strips));
        for (let top = 0; top < output.height; top += buffer.rows) {
          const rows = Math.min(buffer.rows, output.height - top);
          for (let row = 0; row < rows; row++) writeRow(rowAddress(buffer, row), top + row);
          yield sliceRows(buffer, 0, rows);
        }
      };
    },
  };
}
