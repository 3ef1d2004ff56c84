import { colourArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { flattenOn } from '../steps/flatten.js';

export const flatten = defineOperation({
  name: 'flatten',
  summary: 'Lays the image over a colour and removes its alpha.',
  example: 'gold',
  args: { color: colourArgument().optional().describe("The colour. By default the query's bg, or white.") },
  plan: (input, { color }, context) => flattenOn(input, color ?? context.background),
});
