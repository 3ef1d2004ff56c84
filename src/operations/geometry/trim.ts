import type { Job } from '../../image/job.js';
import { colourChannels, hasAlpha, wholeOf, type Region } from '../../image/picture.js';
import { samplesOf, type Raster } from '../../image/raster.js';
import { measureInSrgb } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import { cropTo } from '../steps/geometry.js';
import { FLOAT_NOISE, LEVEL_FORMS, levelArgument } from '../tone/level.js';

/** Tells whether a pixel of `frame` differs from the first of `reference`, in alpha or in colour times alpha. */
function contentTest(frame: Raster, reference: Raster, tolerance: number): (x: number, y: number) => boolean {
  const { shape } = frame;
  const [samples, ground] = [samplesOf(frame), samplesOf(reference)];
  const [colours, alpha] = [colourChannels(shape), hasAlpha(shape)];
  const full = shape.layout === 'float' ? 1 : 255;
  const groundOpacity = alpha ? ground[colours] / full : 1;
  return (x, y) => {
    const at = (y * shape.width + x) * shape.channels;
    const opacity = alpha ? samples[at + colours] / full : 1;
    for (let channel = 0; channel < colours; channel++) {
      if (Math.abs(samples[at + channel] * opacity - ground[channel] * groundOpacity) > tolerance * full)
        return true;
    }
    return Math.abs(opacity - groundOpacity) > tolerance;
  };
}

/** The smallest region that holds the content of every frame, or the whole if there is none. */
async function contentOf(frames: readonly Raster[], tolerance: number, job: Job): Promise<Region> {
  const { width, height } = frames[0].shape;
  let [left, right, top, bottom] = [width, -1, height, -1];
  for (const frame of frames) {
    const isContent = contentTest(frame, frames[0], tolerance);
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

export const trim = defineOperation({
  name: 'trim',
  summary: 'Cuts away margins that have the colour of the top left pixel.',
  args: {
    threshold: levelArgument()
      .default(10)
      .describe(`How far a sample of the margin may differ. ${LEVEL_FORMS}`),
  },
  plan: (input, { threshold }) =>
    measureInSrgb(input, async (picture, frames, job) =>
      cropTo(
        picture,
        await contentOf(frames, (threshold < 1 ? threshold : threshold / 255) + FLOAT_NOISE, job),
      ),
    ),
});
