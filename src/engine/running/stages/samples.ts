import type { Shape } from '../../../image/picture.js';
import type { SampleStep, Stage } from '../../../operations/step.js';
import { rowStage } from '../../../operations/steps/rows.js';

const LEVELS = 256;

/** Converts to the other layout. */
export function layoutStage(output: Shape): Stage {
  const count = output.width * output.channels;
  return rowStage(output, ({ kernels }) => {
    const convert = output.layout === 'float' ? kernels.bytesToFloats : kernels.floatsToBytes;
    return (from, to) => convert(from, count, to);
  });
}

/** What `map` makes of every byte, channel after channel. */
export function sampleTables(channels: number, map: SampleStep['map']): Float32Array {
  return new Float32Array(LEVELS * channels).map((_, index) =>
    map((index % LEVELS) / 255, Math.floor(index / LEVELS)),
  );
}

/** Applies `map` to every sample: through a table from bytes to either layout, or directly from floats to floats. */
export function sampleStage(input: Shape, output: Shape, map: SampleStep['map']): Stage {
  const { width, channels } = input;
  return rowStage(output, (workspace) => {
    const { floats, kernels } = workspace;
    if (input.layout === 'float') {
      return (from, to) => {
        for (let index = 0; index < width * channels; index++)
          floats[to / 4 + index] = map(floats[from / 4 + index], index % channels);
      };
    }
    const values = sampleTables(channels, map);
    const floatTables = workspace.store(values);
    if (output.layout === 'float')
      return (from, to) => kernels.lookUpFloats(from, width, channels, floatTables, to);
    const byteTables = workspace.allocate(values.length);
    kernels.floatsToBytes(floatTables, values.length, byteTables);
    return (from, to) => kernels.lookUpBytes(from, width, channels, byteTables, to);
  });
}
