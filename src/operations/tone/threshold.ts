import { hasAlpha } from '../../image/picture.js';
import { toGrey } from '../colour/working-space.js';
import { defineOperation } from '../operation.js';
import { mapSamples } from '../steps/samples.js';
import { inSequence } from '../steps/sequence.js';
import { FLOAT_NOISE, fractionOf, LEVEL_FORMS, levelArgument } from './level.js';

export const threshold = defineOperation({
  name: 'threshold',
  summary: 'Makes a pixel white if its grey is at least the level, and black if not.',
  example: '128',
  args: { level: levelArgument().default(128).describe(LEVEL_FORMS) },
  plan(input, { level }) {
    const lowest = fractionOf(level) - FLOAT_NOISE;
    return inSequence(input, toGrey, (grey) => ({
      ...mapSamples(grey, (value) => Number(value >= lowest)),
      bilevel: !hasAlpha(grey),
    }));
  },
});
