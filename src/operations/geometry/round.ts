import { rowBytes, sampleBytes, type Shape } from '../../image/picture.js';
import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { Stage } from '../step.js';
import { withAlpha } from '../steps/channels.js';
import { rowStage } from '../steps/rows.js';
import { inSequence } from '../steps/sequence.js';
import { MAX_SIDE } from './resize.js';

function cornerStage(shape: Shape, radius: number): Stage {
  const { width, height, channels } = shape;
  return rowStage(shape, ({ bytes, floats }) => {
    const [samples, rounding] = shape.layout === 'bytes' ? [bytes, 0.5] : [floats, 0];
    return (from, to, y) => {
      bytes.copyWithin(to, from, from + rowBytes(shape));
      const firstAlpha = to / sampleBytes(shape) + channels - 1;
      const fade = (x: number, coverage: number): void => {
        samples[firstAlpha + x * channels] = samples[firstAlpha + x * channels] * coverage + rounding;
      };
      // Distances from the centre of the corner's circle to the centre of the pixel.
      const down = radius - Math.min(y, height - 1 - y) - 0.5;
      for (let x = 0, across = radius - 0.5; down > 0 && across > 0; x++, across--) {
        const coverage = Math.max(radius + 0.5 - Math.sqrt(across * across + down * down), 0);
        if (coverage >= 1) break;
        fade(x, coverage);
        fade(width - 1 - x, coverage);
      }
    };
  });
}

export const round = defineOperation({
  name: 'round',
  summary: 'Rounds the corners, which become transparent.',
  example: '24',
  args: {
    radius: numberArgument(0, MAX_SIDE).describe(
      'In pixels. Half of the shorter side, or more, makes a square image a disc.',
    ),
  },
  plan(input, args) {
    const radius = Math.min(args.radius, input.width / 2, input.height / 2);
    if (radius === 0) return [];
    return inSequence(input, withAlpha, (output) => ({
      kind: 'pixels',
      output,
      layouts: ['bytes', 'float'],
      scalable: true,
      build: (shape, _, scale = 1) => cornerStage(shape, scale * radius),
    }));
  },
});
