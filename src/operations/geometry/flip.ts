import { choiceArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { orientBy } from '../steps/geometry.js';

const ORIENTATIONS = { h: 2, hv: 3, v: 4 } as const;

export const flip = defineOperation({
  name: 'flip',
  summary: 'Mirrors the image.',
  example: 'h',
  args: {
    axis: choiceArgument(['h', 'v', 'hv'], { horizontal: 'h', vertical: 'v', vh: 'hv', both: 'hv' }).describe(
      'h swaps left and right, v top and bottom, hv both.',
    ),
  },
  plan: (input, { axis }) => orientBy(input, ORIENTATIONS[axis]),
});
