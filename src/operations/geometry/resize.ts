import { sameSize, type Picture, type Region, type Size } from '../../image/picture.js';
import { booleanArgument, choiceArgument, integerArgument, numberArgument } from '../arguments.js';
import { LINEAR_TO_SRGB, SRGB_TO_LINEAR } from '../colour/conversions.js';
import { inSrgb, measureInSrgb } from '../colour/working-space.js';
import { expressionArgument, type Expression } from '../expression/argument.js';
import { defineOperation } from '../operation.js';
import type { Filter, Step } from '../step.js';
import { FILTER_NAMES, FILTERS } from '../steps/filters.js';
import { resampleTo, type ResampleOptions } from '../steps/geometry.js';
import { applyTransfer } from '../steps/mix.js';
import { inSequence } from '../steps/sequence.js';
import { aspectArgument, boxOfRatio } from './aspect.js';
import { unroundedSize } from './exact-size.js';
import { FILL_FORMS, fillArgument, fillTo } from './fill.js';
import { FITS, fitSize, scaleSize, type Fit } from './fit.js';
import { CENTER, place, smartGravityArgument, type Anchor } from './gravity.js';
import { findWindow, smartCrop } from './smart-crop.js';

export const MAX_SIDE = 2 ** 28;

/** The most that a filter may reach, in output pixels. The time of a resize grows in proportion to it. */
const MAX_REACH = 64;

/** Resamples `window` of the input, or all of it, to a size. */
type Resample = (input: Picture, size: Size, window?: Region) => Step[];

function resampler(options: ResampleOptions, linear: boolean): Resample {
  return (input, size, window) => {
    const resample = (picture: Picture): Step[] => resampleTo(picture, size, { window, ...options });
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

const pads = (fit: Fit): boolean => fit === 'contain' || fit === 'pad';

function customFilter({ text, evaluate }: Expression, support: number): Filter {
  return { key: `${text} to ${support}`, support, weight: evaluate, interpolates: false, continuous: false };
}

/** The longer side of a picture in which faces can still be found, and of the copy that stands in for a smaller one. */
const FOR_FACES = { least: 200, copy: 400 };

/** Makes `region` of what the input would be at the size `scaled`. */
function resamplePart(input: Picture, scaled: Size, region: Region, resample: Resample): Step[] {
  const [across, down] = [input.width / scaled.width, input.height / scaled.height];
  const { x, y, width, height } = region;
  return resample(input, region, {
    x: x * across,
    y: y * down,
    width: width * across,
    height: height * down,
  });
}

/** Looks for faces in a copy that is larger than `scaled`, and makes the result from that. */
function coverFromCopy(input: Picture, scaled: Size, size: Size, resample: Resample): Step[] {
  const larger = fitSize(input, { width: FOR_FACES.copy, height: FOR_FACES.copy }, 'inside', false);
  const [across, down] = [larger.width / scaled.width, larger.height / scaled.height];
  return inSequence(
    input,
    () => resample(input, larger),
    (copy) =>
      measureInSrgb(copy, async (picture, frames, job) => {
        const found = await findWindow(frames, scaleSize(size, across, down), 'face', job);
        const x = Math.min(Math.round(found.x / across), scaled.width - size.width);
        const y = Math.min(Math.round(found.y / down), scaled.height - size.height);
        return resamplePart(picture, scaled, { ...size, x, y }, resample);
      }),
  );
}

/** Makes the part of the `scaled` image that the box keeps. */
export function cover(input: Picture, scaled: Size, box: Size, gravity: Anchor, resample: Resample): Step[] {
  const size = { width: Math.min(box.width, scaled.width), height: Math.min(box.height, scaled.height) };
  if (typeof gravity === 'object')
    return resamplePart(input, scaled, { ...size, ...place(size, scaled, gravity, Math.ceil) }, resample);
  const isSmall = Math.max(scaled.width, scaled.height) < FOR_FACES.least && scaled.width < input.width;
  if (gravity === 'face' && isSmall && !sameSize(scaled, size))
    return coverFromCopy(input, scaled, size, resample);
  return inSequence(
    input,
    () => resample(input, scaled),
    (whole) => smartCrop(whole, size, gravity),
  );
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
        'What cover keeps and where contain puts the image: center, north, southeast, ..., a point such as 0.3x0.6, smart, which looks for edges, strong colour and skin, or face, which keeps faces and is smart where it finds none.',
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
    bg: fillArgument().optional().describe(`The padding. ${FILL_FORMS}`),
    linear: booleanArgument()
      .default(false)
      .describe('Whether to filter in linear light, which keeps the brightness of fine detail.'),
    spread: numberArgument(0.1, 16).default(1).describe('Widens the filter, which blurs, or narrows it.'),
    weight: expressionArgument()
      .optional()
      .describe('A filter of your own: the weight of a pixel at the distance x.'),
    support: numberArgument(0, MAX_REACH).optional().describe('The distance at which weight ends.'),
    aspect: aspectArgument()
      .optional()
      .describe(
        'A ratio such as 16:9, alone or with one of w, h and scale. The image is cropped to it by gravity, or padded under contain, and is not enlarged.',
      ),
  },
  check({ w, h, scale, filter, spread, weight, support, aspect }) {
    const boxed = w !== undefined || h !== undefined;
    if (boxed && scale) return 'give either a box (w, h) or scale, not both';
    if (!boxed && !scale && !aspect) return 'give w, h or scale';
    if (w && h && aspect) return 'give aspect with only one of w and h';
    if (weight && filter) return 'give either filter or weight, not both';
    if (!weight !== (support === undefined))
      return 'give weight and support together, as in weight=1-x,support=1';
    const reach = (support ?? 0) * spread;
    return reach > MAX_REACH ? `support times spread is ${reach}, and the most is ${MAX_REACH}` : undefined;
  },
  plan(input, args, context) {
    const { w: width, h: height, aspect, gravity = CENTER, weight, support = 0, spread } = args;
    const filter = weight ? customFilter(weight, support) : args.filter && FILTERS[args.filter];
    // A drawing is drawn at its new size, so there is nothing to filter in linear light.
    const resample = resampler({ filter, spread }, args.linear && !context.vector);
    const exact = unroundedSize(input, context.exactSize);
    function fitInto(wanted: Partial<Size>, fit: Fit, enlarge: boolean): Step[] {
      const scaled = fitSize(exact, wanted, fit, enlarge);
      const box = { width: wanted.width ?? scaled.width, height: wanted.height ?? scaled.height };
      if (fit === 'cover') return cover(input, scaled, box, gravity, resample);
      if (!pads(fit)) return resample(input, scaled);
      const canvas = { ...box, ...place(scaled, box, typeof gravity === 'string' ? CENTER : gravity) };
      return [
        ...resample(input, scaled),
        ...fillTo({ ...input, ...scaled }, canvas, args.bg ?? context.background),
      ];
    }
    const { fit, scale } = args;
    if (aspect) {
      const enlarge = fit !== 'scale-down' && (args.enlarge ?? context.vector);
      const box = boxOfRatio(exact, aspect, { width, height, scale, enlarge, around: pads(fit) });
      return fitInto(box, pads(fit) || fit === 'fill' ? fit : 'cover', enlarge);
    }
    if (scale) return resample(input, scaleSize(exact, args.enlarge === false ? Math.min(scale, 1) : scale));
    return fitInto(
      { width, height },
      fit,
      args.enlarge ?? (context.vector || (fit !== 'inside' && fit !== 'outside')),
    );
  },
});
