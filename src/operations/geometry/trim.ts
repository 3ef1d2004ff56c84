import type { Job } from '../../image/job.js';
import { hasAlpha, isGrey, wholeOf, type Colour, type Region } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';
import { choiceArgument, colourArgument, integerArgument } from '../arguments.js';
import { colourAt } from '../colour/pixel.js';
import { measureInSrgb } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import { cropTo } from '../steps/geometry.js';
import { FLOAT_NOISE, LEVEL_FORMS, levelArgument } from '../tone/level.js';
import { MAX_SIDE } from './resize.js';

/** Tells whether a pixel of `frame` differs from `ground`, in alpha or in colour times alpha. */
function contentTest(frame: Raster, ground: Colour, tolerance: number): (x: number, y: number) => boolean {
  const { shape } = frame;
  const samples = samplesOf(frame);
  const [colourStep, alpha] = [isGrey(shape) ? 0 : 1, hasAlpha(shape)];
  const full = shape.layout === 'float' ? 1 : 255;
  const levels = Float64Array.from(ground, (sample) => sample * ground[3] * full);
  return (x, y) => {
    const at = (y * shape.width + x) * shape.channels;
    const opacity = alpha ? samples[at + shape.channels - 1] / full : 1;
    for (let channel = 0; channel < 3; channel++) {
      if (Math.abs(samples[at + channel * colourStep] * opacity - levels[channel]) > tolerance * full)
        return true;
    }
    return Math.abs(opacity - ground[3]) > tolerance;
  };
}

/** The smallest region that holds the content of every frame, or the whole if there is none. */
async function contentOf(
  frames: readonly Raster[],
  ground: Colour,
  tolerance: number,
  job: Job,
): Promise<Region> {
  const { width, height } = frames[0].shape;
  let [left, right, top, bottom] = [width, -1, height, -1];
  for (const frame of frames) {
    const isContent = contentTest(frame, ground, tolerance);
    for (let y = 0; y < height; y++) {
      let [first, last] = [0, width - 1];
      while (first < width && !isContent(first, y)) first++;
      await job.pause();
      if (first === width) continue;
      while (last > right && !isContent(last, y)) last--;
      [left, right, top, bottom] = [
        Math.min(left, first),
        Math.max(right, last),
        Math.min(top, y),
        Math.max(bottom, y),
      ];
    }
  }
  return right < 0
    ? wholeOf(frames[0].shape)
    : { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

/** What stays of an axis whose content starts at `start`, as its own start and length. */
function keptOf(start: number, length: number, whole: number, even: boolean, keep: number): [number, number] {
  const margins = [start, whole - start - length];
  const [before, after] = margins.map((margin) => Math.max((even ? Math.min(...margins) : margin) - keep, 0));
  return [before, whole - before - after];
}

export const trim = defineOperation({
  name: 'trim',
  summary: 'Cuts away margins of one colour: by default, that of the top left pixel.',
  args: {
    threshold: levelArgument()
      .default(10)
      .describe(`How far a sample of the margin may differ. ${LEVEL_FORMS}`),
    color: colourArgument().optional().describe("The margin's colour, which may be transparent."),
    corner: choiceArgument(['topleft', 'bottomright'])
      .default('topleft')
      .describe("The pixel that gives the margin's colour, without color."),
    even: choiceArgument(['none', 'x', 'y', 'both'])
      .default('none')
      .describe('The axes on which both sides lose the same: the smaller of their margins.'),
    keep: integerArgument(0, MAX_SIDE).default(0).describe('Pixels of the margin to leave on each side.'),
  },
  plan: (input, { threshold, color, corner, even, keep }) =>
    measureInSrgb(input, async (picture, frames, job) => {
      const [right, bottom] = corner === 'topleft' ? [0, 0] : [input.width - 1, input.height - 1];
      const tolerance = (threshold < 1 ? threshold : threshold / 255) + FLOAT_NOISE;
      const content = await contentOf(frames, color ?? colourAt(frames[0], right, bottom), tolerance, job);
      const [x, width] = keptOf(content.x, content.width, input.width, even === 'x' || even === 'both', keep);
      const [y, height] = keptOf(
        content.y,
        content.height,
        input.height,
        even === 'y' || even === 'both',
        keep,
      );
      return cropTo(picture, { x, y, width, height });
    }),
});
