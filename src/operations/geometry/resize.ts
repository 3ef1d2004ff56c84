import type { Picture, Size } from '../../image/picture.js';
import {
  booleanArgument,
  choiceArgument,
  colourArgument,
  integerArgument,
  numberArgument,
} from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { Step } from '../step.js';
import { extendTo } from '../steps/extend.js';
import { FILTER_NAMES, FILTERS } from '../steps/filters.js';
import { resampleTo, type ResampleOptions } from '../steps/geometry.js';
import { FITS, fitSize, scaleSize } from './fit.js';
import { CENTER, gravityArgument, place, type Gravity } from './gravity.js';

export const MAX_SIDE = 2 ** 28;

/** Makes only the part of the `scaled` image that the box keeps. */
function cover(input: Picture, scaled: Size, box: Size, gravity: Gravity, options: ResampleOptions): Step[] {
  const size = { width: Math.min(box.width, scaled.width), height: Math.min(box.height, scaled.height) };
  const { x, y } = place(size, scaled, gravity, Math.ceil);
  const [across, down] = [input.width / scaled.width, input.height / scaled.height];
  const window = { x: x * across, y: y * down, width: size.width * across, height: size.height * down };
  return resampleTo(input, size, { ...options, window });
}

export const resize = defineOperation({
  name: 'resize',
  summary: 'Scales the image to a box or by a factor.',
  example: '120,120,fit=cover',
  args: {
    w: integerArgument(1, MAX_SIDE).optional().describe('The width of the box.'),
    h: integerArgument(1, MAX_SIDE).optional().describe('The height of the box.'),
    fit: choiceArgument(FITS)
      .default('inside')
      .describe(
        'How the image meets the box: inside or outside it, cover (crops), contain or pad (pads), fill (stretches), or scale-down (inside, never larger).',
      ),
    gravity: gravityArgument()
      .optional()
      .describe(
        'What cover keeps and where contain puts the image: center, north, southeast, ..., or a point such as 0.3x0.6.',
      ),
    filter: choiceArgument(FILTER_NAMES, { nearest: 'point', lanczos: 'lanczos3' })
      .optional()
      .describe(
        'The resampling filter. The default is lanczos3, helped by decoding a JPEG at reduced scale.',
      ),
    scale: numberArgument(1e-6, 1e4).optional().describe('A plain factor, in place of a box.'),
    enlarge: booleanArgument()
      .optional()
      .describe('Whether the image may grow. By default it may, except a bitmap under inside and outside.'),
    bg: colourArgument().optional().describe('The colour of the padding.'),
  },
  check({ w, h, scale }) {
    const boxed = w !== undefined || h !== undefined;
    if (boxed === (scale === undefined)) return undefined;
    return boxed ? 'give either a box (w, h) or scale, not both' : 'give w, h or scale';
  },
  plan(input, args, context) {
    const { w: width, h: height, fit, gravity = CENTER } = args;
    const options = { filter: args.filter && FILTERS[args.filter] };
    if (args.scale !== undefined) {
      const factor = args.enlarge === false ? Math.min(args.scale, 1) : args.scale;
      return resampleTo(input, scaleSize(input, factor), options);
    }
    const enlarge = args.enlarge ?? (context.vector || (fit !== 'inside' && fit !== 'outside'));
    const scaled = fitSize(input, { width, height }, fit, enlarge);
    const box = { width: width ?? scaled.width, height: height ?? scaled.height };
    if (fit === 'cover') return cover(input, scaled, box, gravity, options);
    const steps = resampleTo(input, scaled, options);
    if (fit !== 'contain' && fit !== 'pad') return steps;
    const canvas = { ...box, ...place(scaled, box, gravity) };
    return [...steps, ...extendTo({ ...input, ...scaled }, canvas, args.bg ?? context.background)];
  },
});
