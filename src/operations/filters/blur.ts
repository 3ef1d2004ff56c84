import { integerArgument, numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { gaussian, MIN_SIGMA } from './gaussian.js';
import { filterLines } from './lines.js';

export const blur = defineOperation({
  name: 'blur',
  summary: 'Applies a Gaussian blur, repeating the pixels at the edges.',
  example: '3',
  args: {
    sigma: numberArgument(0, 1000).describe('The standard deviation, in pixels.'),
    radius: integerArgument(0, 4000)
      .optional()
      .describe('Cuts the bell short at this distance. Without it, or at 0, the bell reaches 4 sigma.'),
  },
  plan: (input, { sigma, radius }) =>
    sigma < MIN_SIGMA ? [] : filterLines(input, (lines) => gaussian(lines, sigma, radius || undefined)),
});
