import { hasAlpha } from '../../image/picture.js';
import { toGrey } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import { mapSamples } from '../steps/samples.js';
import { inSequence } from '../steps/sequence.js';
import { FLOAT_NOISE, LEVEL_FORMS, levelArgument } from './level.js';

export const threshold = defineOperation({
  name: 'threshold',
  summary: 'Makes a pixel white if its grey is at least the level, and black if not.',
  example: '128',
  args: { level: levelArgument().default(128).describe(LEVEL_FORMS) },
  plan(input, { level }) {
    // A grey that would be written as that level out of 255 has reached it, at any depth.
    const lowest = (level < 1 ? level : (Math.ceil(level) - 0.5) / 255) - FLOAT_NOISE;
    return inSequence(input, toGrey, (grey) => ({
      ...mapSamples(grey, (value) => Number(value >= lowest)),
      bilevel: !hasAlpha(grey),
    }));
  },
});
