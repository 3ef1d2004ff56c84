import type { StripPipeline } from '../../image/pipeline.js';
import type { Job } from '../../image/job.js';
import type { Layout, Shape } from '../../image/picture.js';
import type { Strips } from '../../image/strip.js';
import type { AnimationStage, SampleStep, Stage, Step } from '../../operations/step.js';
import { cropStage } from '../running/stages/crop.js';
import { orientStage } from '../running/stages/orient.js';
import { resampleStage } from '../running/stages/resample.js';
import { layoutStage, sampleStage, sampleTables } from '../running/stages/samples.js';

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

function append(before: StripPipeline, shape: Shape, stage: Stage, job: Job): StripPipeline {
  return {
    shape,
    memory: before.memory + stage.memory,
    async *frames(workspace) {
      const filter = await stage.start(workspace, job);
      for await (const frame of before.frames(workspace))
        yield { ...frame, strips: filter(sharingTheThread(frame.strips, job)) };
    },
  };
}

function appendAnimated(before: StripPipeline, stage: AnimationStage, job: Job): StripPipeline {
  return {
    shape: before.shape,
    memory: before.memory + stage.memory,
    async *frames(workspace) {
      for await (const frame of stage.frames(before.frames(workspace), workspace, job))
        yield { ...frame, strips: sharingTheThread(frame.strips, job) };
    },
  };
}

function inLayout(before: StripPipeline, layout: Layout, job: Job): StripPipeline {
  if (before.shape.layout === layout) return before;
  const shape = { ...before.shape, layout };
  return append(before, shape, layoutStage(shape), job);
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
  before: StripPipeline,
  step: Step,
  later: readonly Step[],
  options: ChainOptions,
): StripPipeline {
  const { job } = options;
  const input = before.shape;
  const outputIn = (layout: Layout): Shape => ({ ...step.output, layout });
  const preferred = options.unclamped || input.depth === 16 || step.output.depth === 16 ? 'float' : 'bytes';
  switch (step.kind) {
    case 'crop':
      return append(before, outputIn(input.layout), cropStage(input, step.region), job);
    case 'orient':
      return append(
        before,
        outputIn(input.layout),
        orientStage(input, outputIn(input.layout), step.orientation),
        job,
      );
    case 'samples': {
      // A table that rounds once, at the very end, gives what floats would.
      const roundsNext = options.layout !== undefined && later.every(onlyMoves);
      const output = outputIn(input.layout === 'float' ? 'float' : roundsNext ? options.layout : preferred);
      return append(before, output, sampleStage(input, output, step.map), job);
    }
    case 'resample': {
      const converted = inLayout(before, preferred, job);
      return append(
        converted,
        outputIn(preferred),
        resampleStage(converted.shape, outputIn(preferred), step),
        job,
      );
    }
    case 'pixels': {
      const layout = step.layouts.includes(preferred) ? preferred : step.layouts[0];
      const converted = inLayout(before, layout, job);
      if (step.animate) return appendAnimated(converted, step.animate(converted.shape), job);
      return append(converted, outputIn(layout), step.build(converted.shape, outputIn(layout)), job);
    }
    case 'measure':
      throw new Error('A measure step ends a pipeline and cannot be part of one.');
  }
}

/** A resize in linear light takes bytes through a table as it reads them, which spares two passes over floats. */
function appendMappedResample(
  before: StripPipeline,
  step: Step,
  next: Step | undefined,
  { job, unclamped }: ChainOptions,
): StripPipeline | undefined {
  const input = before.shape;
  if (
    !unclamped ||
    input.layout !== 'bytes' ||
    step.kind !== 'pixels' ||
    !step.map ||
    next?.kind !== 'resample'
  )
    return undefined;
  const output: Shape = { ...next.output, layout: 'float' };
  return append(
    before,
    output,
    resampleStage(input, output, next, sampleTables(input.channels, step.map)),
    job,
  );
}

/** Puts steps behind a pipeline, with the conversions of layout that they need. */
export function chainSteps(
  before: StripPipeline,
  steps: readonly Step[],
  options: ChainOptions,
): StripPipeline {
  const fused = fuseSamples(steps);
  let chain = before;
  for (let index = 0; index < fused.length; index++) {
    const later = fused.slice(index + 1);
    const joined = appendMappedResample(chain, fused[index], later.at(0), options);
    chain = joined ?? appendStep(chain, fused[index], later, options);
    if (joined) index++;
  }
  return inLayout(chain, options.layout ?? chain.shape.layout, options.job);
}
