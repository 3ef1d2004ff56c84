import { choiceArgument } from '../arguments.js';
import { toThreeColours } from '../colour/working-space.js';
import { expressionArgument } from '../expression/argument.js';
import { defineOperation } from '../operation.js';
import { withAlpha } from '../steps/channels.js';
import { mapSamples } from '../steps/samples.js';
import { inSequence } from '../steps/sequence.js';

const CHANNELS = ['r', 'g', 'b', 'a'] as const;

export const curve = defineOperation({
  name: 'curve',
  summary: 'Puts every sample through a function of x, on the scale 0 to 1.',
  example: '4*(x-0.5)^2',
  args: {
    expression: expressionArgument().describe('The function.'),
    channel: choiceArgument(CHANNELS, {
      0: 'r',
      1: 'g',
      2: 'b',
      3: 'a',
      red: 'r',
      green: 'g',
      blue: 'b',
      alpha: 'a',
    })
      .optional()
      .describe('The one channel to change, by letter or as 0 to 3. By default all but alpha.'),
  },
  plan(input, { expression: { evaluate }, channel }) {
    if (!channel) return { ...mapSamples(input, evaluate), unclamped: true };
    return inSequence(input, channel === 'a' ? withAlpha : toThreeColours, (output) => {
      const chosen = Math.min(CHANNELS.indexOf(channel), output.channels - 1);
      return {
        kind: 'samples',
        output,
        unclamped: true,
        map: (value: number, index: number) => (index === chosen ? evaluate(value) : value),
      };
    });
  },
});
