import { GREY_WEIGHTS, isGrey, type Picture } from '../../image/picture.js';
import { numberArgument } from '../arguments.js';
import { inSrgb } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import type { Step } from '../step.js';
import { mixColours } from '../steps/mix.js';
import { mapSamples } from '../steps/samples.js';

const factor = numberArgument(0, 100).describe('The factor; 1 changes nothing.');

const mapSrgb = (input: Picture, map: (value: number) => number): Step[] =>
  inSrgb(input, (rgb) => mapSamples(rgb, map));

export const brightness = defineOperation({
  name: 'brightness',
  summary: 'Multiplies every colour sample.',
  example: '1.4',
  args: { f: factor },
  plan: (input, { f }) => (f === 1 ? [] : mapSrgb(input, (value) => value * f)),
});

export const contrast = defineOperation({
  name: 'contrast',
  summary: "Multiplies every colour sample's distance from middle grey.",
  example: '1.6',
  args: { f: factor },
  plan: (input, { f }) => (f === 1 ? [] : mapSrgb(input, (value) => (value - 0.5) * f + 0.5)),
});

export const saturation = defineOperation({
  name: 'saturation',
  summary: "Multiplies every pixel's distance from its own grey.",
  example: '2',
  args: { f: factor },
  plan(input, { f }) {
    if (f === 1 || isGrey(input)) return [];
    const matrix = [0, 1, 2].map((row) => [
      ...GREY_WEIGHTS.map((weight, column) => weight * (1 - f) + (column === row ? f : 0)),
      0,
    ]);
    return inSrgb(input, (rgb) => mixColours(rgb, matrix));
  },
});

export const gamma = defineOperation({
  name: 'gamma',
  summary: 'Raises every colour sample to the power 1/g.',
  example: '2',
  args: { g: numberArgument(0.01, 100).describe('Above 1 lightens the middle tones; 1 changes nothing.') },
  plan: (input, { g }) => (g === 1 ? [] : mapSrgb(input, (value) => (value > 0 ? value ** (1 / g) : value))),
});

export const invert = defineOperation({
  name: 'invert',
  summary: 'Turns the image into its negative.',
  args: {},
  plan: (input) =>
    inSrgb(input, (rgb) => ({ ...mapSamples(rgb, (value) => 1 - value), bilevel: rgb.depth === 1 })),
});
