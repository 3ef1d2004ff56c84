import { colourChannels, type Picture } from '../../image/picture.js';
import type { SampleStep } from '../step.js';

/** Applies a function to every colour sample, on the scale 0..1, and leaves alpha alone. */
export function mapSamples(input: Picture, map: (value: number, channel: number) => number): SampleStep {
  const colours = colourChannels(input);
  return {
    kind: 'samples',
    output: input,
    map: (value, channel) => (channel < colours ? map(value, channel) : value),
  };
}
