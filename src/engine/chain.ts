import type { InterleavedDecoder } from '../image/format.js';
import type { Job } from '../image/job.js';
import type { Layout, Shape } from '../image/picture.js';
import type { Strips } from '../image/strip.js';
import type { SampleStep, Stage, Step } from '../operations/step.js';
import { cropStage } from './stages/crop.js';
import { orientStage } from './stages/orient.js';
import { resampleStage } from './stages/resample.js';
import { layoutStage, sampleStage } from './stages/samples.js';

export interface ChainOptions {
  readonly job: Job;
  /** Whether the result must be what unclamped floats would give. */
  readonly unclamped: boolean;
  /** The layout to end in. Default: whichever the last step leaves. */
  readonly layout?: Layout;
}

async function* sharingTheThread(strips: Strips, job: Job): Strips {
  for await (const strip of strips) {
    yield strip;
    const turn = job.pause();
    if (turn) await turn;
  }
}

function append(source: InterleavedDecoder, shape: Shape, stage: Stage, job: Job): InterleavedDecoder {
  return {
    shape,
    memory: source.memory + stage.memory,
    async *frames(workspace) {
      const filter = await stage.start(workspace, job);
      for await (const frame of source.frames(workspace))
        yield { ...frame, strips: filter(sharingTheThread(frame.strips, job)) };
    },
  };
}

function inLayout(source: InterleavedDecoder, layout: Layout, job: Job): InterleavedDecoder {
  if (source.shape.layout === layout) return source;
  const shape = { ...source.shape, layout };
  return append(source, shape, layoutStage(shape), job);
}

/** Neighbouring per-sample steps become one, and so one look-up table. */
function fuseSamples(steps: readonly Step[]): Step[] {
  const fused: Step[] = [];
  for (const step of steps) {
    const previous = fused.at(-1);
    if (step.kind === 'samples' && previous?.kind === 'samples') {
      const map: SampleStep['map'] = (value, channel) => step.map(previous.map(value, channel), channel);
      fused[fused.length - 1] = { ...step, map };
    } else fused.push(step);
  }
  return fused;
}

const onlyMoves = (step: Step): boolean => step.kind === 'crop' || step.kind === 'orient';

function appendStep(
  source: InterleavedDecoder,
  step: Step,
  later: readonly Step[],
  options: ChainOptions,
): InterleavedDecoder {
  const { job } = options;
  const input = source.shape;
  const outputIn = (layout: Layout): Shape => ({ ...step.output, layout });
  const preferred = options.unclamped || input.depth === 16 || step.output.depth === 16 ? 'float' : 'bytes';
  switch (step.kind) {
    case 'crop':
      return append(source, outputIn(input.layout), cropStage(input, step.region), job);
    case 'orient':
      return append(
        source,
        outputIn(input.layout),
        orientStage(input, outputIn(input.layout), step.orientation),
        job,
      );
    case 'samples': {
      // A table that rounds once, at the very end, gives what floats would.
      const roundsNext = options.layout !== undefined && later.every(onlyMoves);
      const output = outputIn(input.layout === 'float' ? 'float' : roundsNext ? options.layout : preferred);
      return append(source, output, sampleStage(input, output, step.map), job);
    }
    case 'resample': {
      const converted = inLayout(source, preferred, job);
      return append(
        converted,
        outputIn(preferred),
        resampleStage(converted.shape, outputIn(preferred), step),
        job,
      );
    }
    case 'pixels': {
      const layout = step.layouts.includes(preferred) ? preferred : step.layouts[0];
      const converted = inLayout(source, layout, job);
      return append(converted, outputIn(layout), step.build(converted.shape, outputIn(layout)), job);
    }
    case 'measure':
      throw new Error('A measure step ends a pipeline and cannot be part of one.');
  }
}

/** Puts steps behind a source of strips, with the conversions of layout that they need. */
export function chainSteps(
  source: InterleavedDecoder,
  steps: readonly Step[],
  options: ChainOptions,
): InterleavedDecoder {
  const fused = fuseSamples(steps);
  const chain = fused.reduce(
    (before, step, index) => appendStep(before, step, fused.slice(index + 1), options),
    source,
  );
  return inLayout(chain, options.layout ?? chain.shape.layout, options.job);
}
