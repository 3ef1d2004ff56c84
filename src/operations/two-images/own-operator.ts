import { colourChannels, hasAlpha, sampleBytes, type Shape } from '../../image/picture.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Combination } from '../expression/argument.js';
import type { Combine } from './overlay.js';

/** The alphas of source and destination, and then the result's alpha and a colour sample of each. */
export const ALPHA_VARIABLES = ['sa', 'da'];
export const COLOUR_VARIABLES = [...ALPHA_VARIABLES, 'a', 's', 'd'];

const [SA, DA, A, S, D] = COLOUR_VARIABLES.keys();

const unit = (value: number): number => (value > 0 ? Math.min(value, 1) : 0);

/** What `over` does. */
const OVER = {
  alpha: (at: Float64Array): number => at[SA] + at[DA] * (1 - at[SA]),
  colour: (at: Float64Array): number =>
    (at[S] * at[SA] + at[D] * at[DA] * (1 - at[SA])) / (OVER.alpha(at) || 1),
};

export interface OwnOperator {
  readonly color?: Combination;
  readonly alpha?: Combination;
  readonly opacity: number;
}

/** The source has the destination's colour channels and always alpha. A colour under zero alpha counts as 0. */
export function combineBy(
  { color, alpha, opacity }: OwnOperator,
  workspace: Workspace,
  shape: Shape,
): Combine {
  const isFloat = shape.layout === 'float';
  const [samples, full] = isFloat ? [workspace.floats, 1] : [workspace.bytes, 255];
  const stored = (value: number): number => (isFloat ? value : unit(value) * 255 + 0.5);
  const [colours, seeThrough, size] = [colourChannels(shape), hasAlpha(shape), sampleBytes(shape)];
  const [colourOf, alphaOf] = [color?.evaluate ?? OVER.colour, alpha?.evaluate ?? OVER.alpha];
  const at = new Float64Array(COLOUR_VARIABLES.length);
  return (above, below, width, to) => {
    for (let x = 0; x < width; x++) {
      const source = above / size + x * (colours + 1);
      const destination = below / size + x * shape.channels;
      const result = to / size + x * shape.channels;
      at[SA] = unit(samples[source + colours] / full) * opacity;
      at[DA] = seeThrough ? unit(samples[destination + colours] / full) : 1;
      at[A] = unit(alphaOf(at));
      for (let channel = 0; channel < colours; channel++) {
        at[S] = at[SA] && samples[source + channel] / full;
        at[D] = at[DA] && samples[destination + channel] / full;
        samples[result + channel] = stored(colourOf(at));
      }
      if (seeThrough) samples[result + colours] = stored(at[A]);
    }
  };
}
