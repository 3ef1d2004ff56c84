import { hasAlpha, type Shape } from '../../../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes } from '../../../image/strip.js';
import type { ResampleStep, Stage } from '../../../operations/step.js';
import { resamplerMemory, type ResamplePlan } from './resample-plan.js';
import { Resampler } from './resampler.js';
import type { Axis } from './weights.js';

/** `tables` takes an input of bytes to an output of floats: see `sampleTables`. */
export function resampleStage(
  input: Shape,
  output: Shape,
  { window, filter, spread }: ResampleStep,
  tables?: Float32Array,
): Stage {
  const axis = (length: number, start: number, covered: number, count: number): Axis => ({
    low: 0,
    high: length,
    start,
    step: covered / count,
    count,
    filter,
    spread,
  });
  const plan: ResamplePlan = {
    across: axis(input.width, window.x, window.width, output.width),
    down: axis(input.height, window.y, window.height, output.height),
    layout: output.layout,
    channels: input.channels,
    alpha: hasAlpha(input),
    tables,
  };
  return {
    memory: resamplerMemory(plan) + stripBytes(output),
    start(workspace) {
      const resampler = new Resampler(workspace, plan);
      const buffer = allocateStrip(workspace, output);
      return async function* (strips) {
        let filled = 0;
        resampler.reset();
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++) {
            resampler.accept(strip, row);
            while (resampler.ready) {
              resampler.emit(rowAddress(buffer, filled++));
              if (filled < buffer.rows) continue;
              yield buffer;
              filled = 0;
            }
          }
        }
        if (filled > 0) yield sliceRows(buffer, 0, filled);
      };
    },
  };
}
