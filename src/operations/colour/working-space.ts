import { channelsFor, hasAlpha, type Picture, type WorkingSpace } from '../../image/picture.js';
import type { MeasureStep, PixelStep, Step } from '../step.js';
import { withChannels } from '../steps/channels.js';
import { applyTransfer, mixColours } from '../steps/mix.js';
import { inSequence, type Planner } from '../steps/sequence.js';
import { isTransfer, movesFromSrgb, movesToSrgb, type Move } from './conversions.js';

function convert(output: Picture, moves: readonly Move[]): PixelStep[] {
  return moves.map((move) => ({
    ...(isTransfer(move) ? applyTransfer(output, move) : mixColours(output, move)),
    unclamped: true,
    layouts: ['float'],
  }));
}

/** Gives grey three equal channels. */
export const toThreeColours = (input: Picture): Step[] =>
  withChannels(input, channelsFor(true, hasAlpha(input)));

/** The steps that bring a picture from its working space back to sRGB: none if it is in none. */
export function returnToSrgb(picture: Picture): Step[] {
  const { space } = picture;
  return typeof space === 'object' ? convert({ ...picture, space: undefined }, movesToSrgb(space)) : [];
}

export function toWorkingSpace(input: Picture, space: WorkingSpace): Step[] {
  return inSequence(input, returnToSrgb, toThreeColours, (rgb) =>
    convert({ ...rgb, space }, movesFromSrgb(space)),
  );
}

/** Does work that is defined on sRGB, and leaves the picture in the working space that it came in. */
export function inSrgb(input: Picture, ...planners: Planner[]): Step[] {
  const { space } = input;
  if (typeof space !== 'object') return inSequence(input, ...planners);
  return inSequence(input, returnToSrgb, ...planners, (result) => toWorkingSpace(result, space));
}

/** Decides from the frames in sRGB, and leaves the picture in the working space that it came in. */
export function measureInSrgb(
  input: Picture,
  decide: (picture: Picture, ...seen: Parameters<MeasureStep['decide']>) => Step[] | Promise<Step[]>,
): Step[] {
  const { space } = input;
  const output = { ...input, space: undefined };
  const measure: MeasureStep = {
    kind: 'measure',
    output,
    async decide(frames, job) {
      const steps = await decide(output, frames, job);
      return inSequence(
        output,
        () => steps,
        (result) => (typeof space === 'object' ? toWorkingSpace(result, space) : []),
      );
    },
  };
  return [...returnToSrgb(input), measure];
}

/** Grey, with alpha if there is any. */
export function toGrey(input: Picture): Step[] {
  return inSequence(input, returnToSrgb, (rgb) => withChannels(rgb, channelsFor(false, hasAlpha(rgb))));
}
