import { hasAlpha, type Shape } from '../../image/picture.js';
import { toGrey } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import type { Stage } from '../step.js';
import { rowStage } from '../steps/rows.js';
import { inSequence } from '../steps/sequence.js';

function ditherStage(shape: Shape): Stage {
  const errorBytes = 4 * (shape.width + 2);
  return rowStage(
    shape,
    (workspace) => {
      const errors = [workspace.allocate(errorBytes), workspace.allocate(errorBytes)];
      return (from, to, y) => {
        if (y === 0) workspace.bytes.fill(0, errors[0], errors[0] + errorBytes);
        const odd = y % 2;
        workspace.kernels.ditherRow(
          from,
          shape.width,
          shape.channels,
          odd === 1,
          errors[odd],
          errors[1 - odd],
          to,
        );
      };
    },
    2 * errorBytes,
  );
}

export const dither = defineOperation({
  name: 'dither',
  summary: 'Reduces the image to black and white dots, by Floyd-Steinberg error diffusion.',
  args: {},
  plan: (input) =>
    inSequence(input, toGrey, (output) => ({
      kind: 'pixels',
      output,
      bilevel: !hasAlpha(output),
      layouts: ['float'],
      build: ditherStage,
    })),
});
