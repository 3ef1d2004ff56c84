import type { Job } from '../../image/job.js';
import { colourChannels, hasAlpha, type Picture } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';
import { defineOperation } from '../operation.js';
import type { SampleStep } from '../step.js';
import { mapSamples } from '../steps/samples.js';
import { FLOAT_NOISE } from './level.js';

// Three ways to bring samples that have left 0..1 back into it.

const clamp = (value: number): number => (value > 0 ? Math.min(value, 1) : 0);

export const clipped = (output: Picture): SampleStep => ({
  kind: 'samples',
  output,
  map: clamp,
  unclamped: true,
  bilevel: output.depth === 1,
});

export const clip = defineOperation({
  name: 'clip',
  summary: 'Clamps every sample to the range 0 to 1.',
  args: {},
  plan: clipped,
});

/**
 * A pixel with no more than this share of the greatest alpha does not count. Resampling leaves such pixels beside
 * an edge, with any colour at all: theirs is a quotient of two ripples.
 */
const FAINT_SHARE = 1 / 16;

async function greatestAlpha(frames: readonly Raster[], job: Job): Promise<number> {
  const { width, channels } = frames[0].shape;
  let greatest = 0;
  for (const samples of frames.map(samplesOf)) {
    for (let start = 0; start < samples.length; start += width * channels) {
      const row = samples.subarray(start, start + width * channels);
      for (let at = channels - 1; at < row.length; at += channels) if (row[at] > greatest) greatest = row[at];
      await job.pause();
    }
  }
  return greatest;
}

/** The least and the greatest colour sample of the pixels that can be seen. */
async function rangeOf(frames: readonly Raster[], job: Job): Promise<[number, number]> {
  const { shape } = frames[0];
  const { width, height, channels } = shape;
  const [colours, alpha] = [colourChannels(shape), hasAlpha(shape)];
  const faint = alpha ? FAINT_SHARE * (await greatestAlpha(frames, job)) : 0;
  let [low, high] = [Infinity, -Infinity];
  const scanRow = (samples: ArrayLike<number>, start: number): void => {
    let [least, greatest] = [low, high];
    for (let at = start; at < start + width * channels; at += channels) {
      if (alpha && samples[at + colours] <= faint) continue;
      for (let channel = 0; channel < colours; channel++) {
        const value = samples[at + channel];
        if (value < least) least = value;
        if (value > greatest) greatest = value;
      }
    }
    [low, high] = [least, greatest];
  };
  for (const samples of frames.map(samplesOf)) {
    for (let y = 0; y < height; y++) {
      scanRow(samples, y * width * channels);
      await job.pause();
    }
  }
  return shape.layout === 'float' ? [low, high] : [low / 255, high / 255];
}

export const normalize = defineOperation({
  name: 'normalize',
  aliases: ['normalise'],
  summary:
    'Stretches the samples so that the least, over all colour channels and frames, is 0 and the greatest is 1.',
  args: {},
  plan: (input) => ({
    kind: 'measure',
    output: input,
    unclamped: true,
    seeksExtremes: true,
    async decide(frames, job) {
      const [low, high] = await rangeOf(frames, job);
      return [
        high - low > FLOAT_NOISE
          ? mapSamples(input, (value) => clamp((value - low) / (high - low)))
          : clipped(input),
      ];
    },
  }),
});

/** White that a filter has left a hair above 1 must not turn black. */
const wrap = (value: number): number =>
  value < -FLOAT_NOISE || value > 1 + FLOAT_NOISE ? value - Math.floor(value) : value;

export const wraparound = defineOperation({
  name: 'wraparound',
  summary: 'Keeps only the fractional part of colour samples outside the range 0 to 1.',
  args: {},
  plan: (input) => ({ ...mapSamples(input, wrap), unclamped: true }),
});
