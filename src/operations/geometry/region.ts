import type { Region, Size } from '../../image/picture.js';
import { booleanArgument, choiceArgument } from '../arguments.js';

const ANCHORS = ['top_left', 'bottom_left', 'center'] as const;

export const regionArguments = {
  relative: booleanArgument()
    .default(false)
    .describe("Takes the numbers as fractions of the image's width and height."),
  anchor: choiceArgument(ANCHORS).default('top_left').describe('Which point of the region x and y give.'),
};

/** The whole-pixel region of `size` whose `anchor` point lies at (x, y). It may reach outside the image. */
export function anchoredRegion(x: number, y: number, size: Size, anchor: (typeof ANCHORS)[number]): Region {
  const left = anchor === 'center' ? x - size.width / 2 : x;
  const top = y - { top_left: 0, center: size.height / 2, bottom_left: size.height }[anchor];
  return {
    x: Math.round(left),
    y: Math.round(top),
    width: Math.round(size.width),
    height: Math.round(size.height),
  };
}
