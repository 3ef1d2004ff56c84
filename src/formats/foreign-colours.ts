import { conversionFor } from '../colour/icc/convert.js';
import { readProfile } from '../colour/icc/profile.js';
import { plainInks } from '../colour/icc/steps.js';
import type { InterleavedDecoder } from '../image/format.js';
import type { Header } from '../image/header.js';
import type { Job } from '../image/job.js';
import type { Shape } from '../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes, type Strips } from '../image/strip.js';
import { returnToSrgb } from '../operations/colour/working-space.js';
import type { FrameFilter, Stage, Step } from '../operations/step.js';

// TIFF and PSD can hold two kinds of pixel that the engine does not take: Lab, and CMYK with alpha.

const INKS = 4;
const INKS_AND_ALPHA = 5;

/** Steps on pixels that all work in the input's layout, as one stage. */
function stageOf(input: Shape, steps: readonly Step[]): Stage {
  let shape = input;
  const stages = steps.map((step) => {
    if (step.kind !== 'pixels' || !step.layouts.includes(input.layout))
      throw new Error('The step needs the planner.');
    return step.build(shape, (shape = { ...step.output, layout: input.layout }));
  });
  return {
    memory: stages.reduce((sum, { memory }) => sum + memory, 0),
    async start(workspace, job) {
      const filters: FrameFilter[] = [];
      for (const stage of stages) filters.push(await stage.start(workspace, job));
      return (strips) => filters.reduce((before, filter) => filter(before), strips);
    },
  };
}

/** Takes the inks aside for `conversion`, which gives a strip for each that it gets, and puts alpha back. */
function aroundAlpha(stored: Shape, inks: Shape, rgba: Shape, conversion: Stage): Stage {
  const { width } = stored;
  return {
    memory: conversion.memory + 2 * stripBytes(rgba) + INKS_AND_ALPHA * width,
    async start(workspace, job) {
      const { kernels } = workspace;
      const convert = await conversion.start(workspace, job);
      const [inkRows, result] = [allocateStrip(workspace, inks), allocateStrip(workspace, rgba)];
      const rounded = workspace.allocate(INKS_AND_ALPHA * width);
      async function* split(strips: Strips): Strips {
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++) {
            const from = stored.layout === 'float' ? rounded : rowAddress(strip, row);
            if (stored.layout === 'float')
              kernels.floatsToBytes(rowAddress(strip, row), INKS_AND_ALPHA * width, rounded);
            kernels.copyRows(from, INKS_AND_ALPHA, rowAddress(inkRows, row), INKS, INKS, width);
            kernels.copyRows(from + INKS, INKS_AND_ALPHA, rowAddress(result, row) + 3, 4, 1, width);
          }
          yield sliceRows(inkRows, 0, strip.rows);
        }
      }
      return async function* (strips) {
        for await (const rgb of convert(split(strips))) {
          for (let row = 0; row < rgb.rows; row++)
            kernels.copyRows(rowAddress(rgb, row), 3, rowAddress(result, row), 4, 3, width);
          yield sliceRows(result, 0, rgb.rows);
        }
      };
    },
  };
}

async function conversionOf(stored: Shape, bytes: Uint8Array | undefined, job: Job): Promise<[Shape, Stage]> {
  if (stored.space !== 'cmyk')
    return [{ ...stored, space: undefined }, stageOf(stored, returnToSrgb(stored))];
  const profile = bytes && readProfile(bytes);
  const conversion = bytes && profile?.kind === 'cmyk' ? await conversionFor(bytes, profile, job) : undefined;
  if (bytes && !conversion) job.warn('colour-ignored');
  const inks: Shape = { ...stored, channels: INKS, depth: 8, layout: 'bytes' };
  const rgba = { ...inks, space: undefined };
  return [rgba, aroundAlpha(stored, inks, rgba, stageOf(inks, (conversion ?? plainInks)(inks)))];
}

/**
 * Gives sRGB from a decoder of Lab as floats, or of five channels. It uses up the header's profile, which does
 * not describe the result.
 */
export async function decodingToSrgb(
  decoder: InterleavedDecoder,
  { metadata }: Header,
  job: Job,
): Promise<InterleavedDecoder> {
  const [shape, stage] = await conversionOf(decoder.shape, metadata.profile, job);
  metadata.profile = undefined;
  return {
    shape,
    memory: decoder.memory + stage.memory,
    async *frames(workspace) {
      const filter = await stage.start(workspace, job);
      for await (const frame of decoder.frames(workspace)) yield { ...frame, strips: filter(frame.strips) };
    },
  };
}
