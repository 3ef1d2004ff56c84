import type { Picture, Region, Size } from '../../image/picture.js';
import {
  booleanArgument,
  choiceArgument,
  colourArgument,
  integerArgument,
  numberArgument,
} from '../arguments.js';
import { LINEAR_TO_SRGB, SRGB_TO_LINEAR } from '../colour/conversions.js';
import { inSrgb } from '../colour/working-space.js';
import { expressionArgument, type Expression } from '../expression/argument.js';
import { defineOperation } from '../operation.js';
import type { Filter, Step } from '../step.js';
import { extendTo } from '../steps/extend.js';
import { FILTER_NAMES, FILTERS } from '../steps/filters.js';
import { resampleTo, type ResampleOptions } from '../steps/geometry.js';
import { applyTransfer } from '../steps/mix.js';
import { inSequence } from '../steps/sequence.js';
import { unroundedSize } from './exact-size.js';
import { FITS, fitSize, scaleSize } from './fit.js';
import { CENTER, place, smartGravityArgument, type Gravity } from './gravity.js';
import { smartCrop } from './smart-crop.js';

export const MAX_SIDE = 2 ** 28;

/** The most that a filter may reach, in output pixels. The time of a resize grows in proportion to it. */
const MAX_REACH = 64;

/** Resamples `window` of the input, or all of it, to a size. */
type Resample = (size: Size, window?: Region) => Step[];

function resampler(input: Picture, options: ResampleOptions, linear: boolean): Resample {
  return (size, window) => {
    const resample = (picture: Picture): Step[] => resampleTo(picture, size, { ...options, window });
    const steps = resample(input);
    if (!linear || steps[0]?.kind !== 'resample') return steps;
    return inSrgb(
      input,
      (rgb) => applyTransfer(rgb, SRGB_TO_LINEAR),
      resample,
      (light) => applyTransfer(light, LINEAR_TO_SRGB),
    );
  };
}

function customFilter({ text, evaluate }: Expression, support: number): Filter {
  return { key: `${text} to ${support}`, support, weight: evaluate, interpolates: false, continuous: false };
}

/** Makes the part of the `scaled` image that the box keeps. */
function cover(
  input: Picture,
  scaled: Size,
  box: Size,
  gravity: Gravity | 'smart',
  resample: Resample,
): Step[] {
  const size = { width: Math.min(box.width, scaled.width), height: Math.min(box.height, scaled.height) };
  if (gravity === 'smart')
    return inSequence(
      input,
      () => resample(scaled),
      (whole) => smartCrop(whole, size),
    );
  const { x, y } = place(size, scaled, gravity, Math.ceil);
  const [across, down] = [input.width / scaled.width, input.height / scaled.height];
  return resample(size, {
    x: x * across,
    y: y * down,
    width: size.width * across,
    height: size.height * down,
  });
}

export const resize = defineOperation({
  name: 'resize',
  summary: 'Scales the image to a box or by a factor.',
  example: '80,80,fit=cover',
  args: {
    w: integerArgument(1, MAX_SIDE).optional().describe('The width of the box.'),
    h: integerArgument(1, MAX_SIDE).optional().describe('The height of the box.'),
    fit: choiceArgument(FITS)
      .default('inside')
      .describe(
        'How the image meets the box: inside or outside it, cover (crops), contain or pad (pads), fill (stretches), or scale-down (inside, never larger).',
      ),
    gravity: smartGravityArgument()
      .optional()
      .describe(
        'What cover keeps and where contain puts the image: center, north, southeast, ..., a point such as 0.3x0.6, or smart, which looks for edges, strong colour and skin.',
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
    linear: booleanArgument()
      .default(false)
      .describe('Whether to filter in linear light, which keeps the brightness of fine detail.'),
    spread: numberArgument(0.1, 16).default(1).describe('Widens the filter, which blurs, or narrows it.'),
    weight: expressionArgument()
      .optional()
      .describe('A filter of your own: the weight of a pixel at the distance x.'),
    support: numberArgument(0, MAX_REACH).optional().describe('The distance at which weight ends.'),
  },
  check({ w, h, scale, filter, spread, weight, support }) {
    const boxed = w !== undefined || h !== undefined;
    if (boxed !== (scale === undefined))
      return boxed ? 'give either a box (w, h) or scale, not both' : 'give w, h or scale';
    if (weight && filter) return 'give either filter or weight, not both';
    if (!weight !== (support === undefined))
      return 'give weight and support together, as in weight=1-x,support=1';
    const reach = (support ?? 0) * spread;
    return reach > MAX_REACH ? `support times spread is ${reach}, and the most is ${MAX_REACH}` : undefined;
  },
  plan(input, args, context) {
    const { w: width, h: height, fit, gravity = CENTER, weight, support = 0, spread } = args;
    const filter = weight ? customFilter(weight, support) : args.filter && FILTERS[args.filter];
    // A drawing is drawn at its new size, so there is nothing to filter in linear light.
    const resample = resampler(input, { filter, spread }, args.linear && !context.vector);
    const exact = unroundedSize(input, context.exactSize);
    if (args.scale !== undefined)
      return resample(scaleSize(exact, args.enlarge === false ? Math.min(args.scale, 1) : args.scale));
    const enlarge = args.enlarge ?? (context.vector || (fit !== 'inside' && fit !== 'outside'));
    const scaled = fitSize(exact, { width, height }, fit, enlarge);
    const box = { width: width ?? scaled.width, height: height ?? scaled.height };
    if (fit === 'cover') return cover(input, scaled, box, gravity, resample);
    if (fit !== 'contain' && fit !== 'pad') return resample(scaled);
    const canvas = { ...box, ...place(scaled, box, gravity === 'smart' ? CENTER : gravity) };
    return [...resample(scaled), ...extendTo({ ...input, ...scaled }, canvas, args.bg ?? context.background)];
  },
});
