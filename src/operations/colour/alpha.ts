import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { withAlpha } from '../steps/channels.js';
import { inSequence } from '../steps/sequence.js';

export const alpha = defineOperation({
  name: 'alpha',
  summary: 'Multiplies alpha, adding the channel if there is none.',
  example: '0.5',
  args: { a: numberArgument(0, 1).default(1).describe('The opacity.') },
  plan: (input, { a }) =>
    inSequence(input, withAlpha, (output) =>
      a === 1
        ? []
        : {
            kind: 'samples',
            output,
            map: (value: number, channel: number) => (channel === output.channels - 1 ? value * a : value),
          },
    ),
});
