import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { orientBy } from '../steps/geometry.js';

const QUARTER_TURNS = [1, 6, 3, 8] as const;

export const rotate = defineOperation({
  name: 'rotate',
  summary: 'Turns the image clockwise.',
  example: '90',
  args: { degrees: numberArgument(-3600, 3600).describe('The angle.') },
  check: ({ degrees }) => (degrees % 90 === 0 ? undefined : 'the angle must be a multiple of 90'),
  plan: (input, { degrees }) => orientBy(input, QUARTER_TURNS[(degrees / 90) & 3]),
});
