import { GREY_WEIGHTS, isGrey, type Picture } from '../../image/picture.js';
import { colourArgument, numberArgument } from '../arguments.js';
import { inSrgb, toThreeColours } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import type { PixelStep } from '../step.js';
import { mixColours } from '../steps/mix.js';
import { rowStage } from '../steps/rows.js';
import { mapSamples } from '../steps/samples.js';

const turnHues = (input: Picture, sixths: number): PixelStep => ({
  kind: 'pixels',
  output: input,
  layouts: ['bytes', 'float'],
  build: ({ width, channels, layout }, output) =>
    rowStage(
      output,
      ({ kernels }) =>
        (from, to) =>
          kernels.turnHues(from, width, channels, layout === 'float', sixths, to),
    ),
});

export const hue = defineOperation({
  name: 'hue',
  summary: 'Turns every colour round the colour wheel, and keeps its HSL saturation and lightness.',
  example: '120',
  args: { degrees: numberArgument(-360, 360).describe('The angle: 120 turns red into green.') },
  plan: (input, { degrees }) =>
    degrees % 360 === 0 || isGrey(input)
      ? []
      : inSrgb(input, (rgb) => turnHues(rgb, ((degrees + 360) % 360) / 60)),
});

const TO_GREY = [0, 1, 2].map(() => [...GREY_WEIGHTS, 0]);

export const tint = defineOperation({
  name: 'tint',
  summary:
    "Redraws the image in shades of one colour, from black through it to white. Each pixel's grey stays.",
  example: 'sienna',
  args: { color: colourArgument().describe('The colour. Its alpha is not used.') },
  plan(input, { color }) {
    const middle = GREY_WEIGHTS.reduce((sum, weight, channel) => sum + weight * color[channel], 0);
    const strength = (grey: number): number =>
      grey <= 0 || grey >= 1 ? 0 : grey < middle ? grey / middle : (1 - grey) / (1 - middle);
    return inSrgb(
      input,
      (picture) => (isGrey(picture) ? toThreeColours(picture) : mixColours(picture, TO_GREY)),
      (greys) => mapSamples(greys, (grey, channel) => grey + (color[channel] - middle) * strength(grey)),
    );
  },
});
