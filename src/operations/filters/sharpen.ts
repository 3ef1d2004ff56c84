import { rowBytes, type Shape } from '../../image/picture.js';
import { allocateStrip, stripBytes } from '../../image/strip.js';
import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import { gaussian, MIN_SIGMA } from './gaussian.js';
import { filterLines, ringAddress, type LineFilter } from './lines.js';

function unsharpMask(shape: Shape, sigma: number, amount: number): LineFilter {
  const blur = gaussian(shape, sigma);
  const waiting = Math.min(blur.lag + 1, shape.height);
  return {
    memory: blur.memory + stripBytes(shape, waiting),
    start(workspace) {
      const originals = allocateStrip(workspace, shape, waiting);
      const blurLine = blur.start(workspace);
      let made = 0;
      return function* (line, y) {
        if (y === 0) made = 0;
        workspace.bytes.copyWithin(ringAddress(originals, y), line, line + rowBytes(shape));
        for (const blurred of blurLine(line, y)) {
          const original = ringAddress(originals, made++);
          workspace.kernels.unsharpLine(
            original,
            blurred,
            shape.width * shape.channels,
            shape.channels,
            amount,
            original,
          );
          yield original;
        }
      };
    },
  };
}

export const sharpen = defineOperation({
  name: 'sharpen',
  summary:
    'Applies an unsharp mask: adds the difference between the image and its blur. Alpha stays as it is.',
  example: '1,amount=2',
  args: {
    sigma: numberArgument(0, 100).default(1).describe('The size of the detail, in pixels.'),
    amount: numberArgument(0, 100).default(1).describe('How many times the difference is added.'),
  },
  plan: (input, { sigma, amount }) =>
    sigma < MIN_SIGMA || amount === 0
      ? []
      : { ...filterLines(input, (lines) => unsharpMask(lines, sigma, amount)), excess: 'overshoot' },
});
