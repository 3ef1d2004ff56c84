import { booleanArgument, choiceArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { PixelStep } from '../step.js';
import { inSequence } from '../steps/sequence.js';
import { returnToSrgb, toGrey, toThreeColours, toWorkingSpace } from './working-space.js';

const spaceOptions = {
  illuminant: choiceArgument(['d65', 'd50']).default('d65').describe('The white of xyz and lab.'),
  normalized: booleanArgument()
    .default(true)
    .describe('Whether the channels are scaled to the range 0 to 1.'),
};

export const colorspace = defineOperation({
  name: 'colorspace',
  summary:
    'Converts to another colour space, for the operations that follow. The image returns to sRGB before it is written.',
  example: 'lab',
  args: {
    space: choiceArgument(['rgb', 'gray', 'yuv', 'xyz', 'lab'], { srgb: 'rgb' }).describe(
      'The space to convert to.',
    ),
    ...spaceOptions,
  },
  plan(input, { space: name, ...options }) {
    if (name === 'rgb') return inSequence(input, returnToSrgb, toThreeColours);
    if (name === 'gray') return toGrey(input).map((step) => ({ ...step, unclamped: true }));
    return toWorkingSpace(input, { name, ...options });
  },
});

const unchanged: PixelStep['build'] = () => ({ memory: 0, start: () => (strips) => strips });

export const assume = defineOperation({
  name: 'assume',
  summary: 'Says which colour space the channels are in, without converting them.',
  example: 'yuv',
  args: {
    space: choiceArgument(['rgb', 'yuv', 'xyz', 'lab'], { srgb: 'rgb' }).describe('What the channels hold.'),
    ...spaceOptions,
  },
  plan: (input, { space: name, ...options }) =>
    inSequence(input, toThreeColours, (picture) => ({
      kind: 'pixels',
      output: { ...picture, space: name === 'rgb' ? undefined : { name, ...options } },
      unclamped: name !== 'rgb',
      layouts: ['bytes', 'float'],
      build: unchanged,
    })),
});
