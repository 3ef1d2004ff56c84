import { WHITE, type Picture } from '../../image/picture.js';
import { integerArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { Step } from '../step.js';
import { FILL_FORMS, fillArgument, fillTo, type Fill } from './fill.js';
import { MAX_SIDE } from './resize.js';

const margin = integerArgument(0, MAX_SIDE);

/** The margins go clockwise from the top. */
function addMargins(input: Picture, margins: readonly (number | undefined)[], fill: Fill): Step[] {
  const [top = 0, right = 0, bottom = 0, left = 0] = margins;
  return fillTo(
    input,
    { x: left, y: top, width: left + input.width + right, height: top + input.height + bottom },
    fill,
  );
}

export const pad = defineOperation({
  name: 'pad',
  summary:
    'Adds margins. One, two or three unnamed lengths stand for all four, as in CSS; otherwise a side left out gets none.',
  example: '10,30,color=teal',
  args: {
    top: margin.optional().describe('Pixels above.'),
    right: margin.optional().describe('Pixels to the right.'),
    bottom: margin.optional().describe('Pixels below.'),
    left: margin.optional().describe('Pixels to the left.'),
    color: fillArgument().optional().describe(`The margins: by default the query's bg. ${FILL_FORMS}`),
  },
  shorthand: ([top, right = top, bottom = top, left = right, ...rest]) => [top, right, bottom, left, ...rest],
  check: ({ top, right, bottom, left }) =>
    (top ?? right ?? bottom ?? left) === undefined ? 'give top, right, bottom or left' : undefined,
  plan: (input, { top, right, bottom, left, color }, context) =>
    addMargins(input, [top, right, bottom, left], color ?? context.background),
});

export const border = defineOperation({
  name: 'border',
  summary: 'Adds a frame around the image.',
  example: '6,color=crimson',
  args: {
    width: margin.describe('Its thickness, in pixels.'),
    color: fillArgument()
      .optional()
      .describe('Its colour, or blur, auto or edge as for pad. By default white.'),
  },
  plan: (input, { width, color }) => addMargins(input, [width, width, width, width], color ?? WHITE),
});
