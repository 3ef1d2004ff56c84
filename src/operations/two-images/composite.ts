import { channelsFor, hasAlpha, isGrey, type Size } from '../../image/picture.js';
import {
  booleanArgument,
  choiceArgument,
  imageArgument,
  integerArgument,
  numberArgument,
} from '../arguments.js';
import { inSrgb } from '../colour/working-space.js';
import { combinationArgument } from '../expression/argument.js';
import { fitSize, scaleSize } from '../geometry/fit.js';
import { CENTER, gravityArgument, inwards, place, type Gravity } from '../geometry/gravity.js';
import { MAX_SIDE } from '../geometry/resize.js';
import { defineOperation } from '../operation.js';
import { withChannels } from '../steps/channels.js';
import { resampleTo } from '../steps/geometry.js';
import { inSequence } from '../steps/sequence.js';
import { MODE_NAMES, modeNamed } from './modes.js';
import { layOver, type Overlay } from './overlay.js';
import { ALPHA_VARIABLES, COLOUR_VARIABLES, combineBy } from './own-operator.js';

const TOP_LEFT: Gravity = { x: 0, y: 0, focal: false };

const offset = numberArgument(-MAX_SIDE, MAX_SIDE).optional();
const side = integerArgument(1, MAX_SIDE).optional();
const gap = numberArgument(0, MAX_SIDE).default(0);

/** `x` and `y` count inwards from the sides that the gravity names. */
export function regionFor(size: Size, canvas: Size, gravity: Gravity, x = 0, y = 0): Overlay['region'] {
  const start = place(size, canvas, gravity, Math.ceil);
  return {
    width: size.width,
    height: size.height,
    x: start.x + inwards(x, gravity, 'x'),
    y: start.y + inwards(y, gravity, 'y'),
  };
}

export const composite = defineOperation({
  name: 'composite',
  summary: 'Combines a second image, the source, with this one, the destination.',
  example: 'logo,gravity=southeast,x=6,y=6,scale=0.35',
  args: {
    image: imageArgument().describe('The source: the name of a multipart part, or source/path.'),
    mode: choiceArgument(
      MODE_NAMES,
      Object.fromEntries(MODE_NAMES.map((name) => [name.replace('_', '-'), name])),
    )
      .default('over')
      .describe('A Porter-Duff operator or a blend. Beyond its edges the source counts as transparent.'),
    x: offset.describe('Pixels to the right; to the left with an eastern gravity.'),
    y: offset.describe('Pixels down; up with a southern gravity.'),
    gravity: gravityArgument()
      .optional()
      .describe('Where the source goes: by default center, or northwest if x or y is given.'),
    opacity: numberArgument(0, 1).default(1).describe("Multiplies the source's alpha."),
    scale: numberArgument(0.001, 10)
      .optional()
      .describe("Resizes the source to this fraction of the destination's width."),
    tile: booleanArgument().default(false).describe('Whether the source repeats over the whole destination.'),
    w: side.describe('Resizes the source to this width. With only one of w and h, it keeps its ratio.'),
    h: side.describe('Resizes the source to this height.'),
    along: choiceArgument(['both', 'x', 'y'])
      .default('both')
      .describe('With tile: x makes one row of tiles, and y one column.'),
    gapx: gap.describe('With tile: pixels between columns.'),
    gapy: gap.describe('With tile: pixels between rows.'),
    color: combinationArgument(COLOUR_VARIABLES)
      .optional()
      .describe(
        "An operator of your own: each colour sample of the result, from s and d (of source and destination, not multiplied by alpha), their alphas sa and da, and the result's alpha a. By default as over. It applies where the source lies.",
      ),
    alpha: combinationArgument(ALPHA_VARIABLES)
      .optional()
      .describe("An operator of your own: the result's alpha, from sa and da. By default as over."),
  },
  check({ scale, w, h, mode, color, alpha }) {
    if (scale && (w ?? h)) return 'give either a size (w, h) or scale, not both';
    return (color ?? alpha) && mode !== 'over'
      ? 'give either mode or expressions (color, alpha), not both'
      : undefined;
  },
  plan(input, args, context) {
    const { x, y, gravity, opacity, scale, w, h, color, alpha } = args;
    const image = context.image(args.image);
    const { picture } = image;
    const { blend, factors, clearsOutside, keepsOpaque } = modeNamed(args.mode);
    const size = scale
      ? scaleSize(picture, (scale * input.width) / picture.width)
      : fitSize(picture, { width: w, height: h }, !w === !h ? 'fill' : 'inside', true);
    const coloured = !isGrey(input) || !isGrey(picture);
    const overlay: Overlay = {
      image,
      timing: context.timing,
      steps: inSequence(
        picture,
        () => resampleTo(picture, size),
        (scaled) => withChannels(scaled, channelsFor(coloured, true)),
      ),
      region: regionFor(size, input, gravity ?? ((x ?? y) === undefined ? CENTER : TOP_LEFT), x, y),
      tile: args.tile,
      along: args.along,
      gap: { width: Math.round(args.gapx), height: Math.round(args.gapy) },
      clearsOutside,
      prepare(workspace, shape) {
        if (color ?? alpha) return combineBy(args, workspace, shape);
        const { channels, layout } = shape;
        const address = workspace.store(Float32Array.of(opacity, ...factors));
        return (above, below, width, to) =>
          workspace.kernels.compositeRow(
            above,
            below,
            width,
            channels,
            layout === 'float',
            blend,
            address,
            to,
          );
      },
    };
    const channels = channelsFor(coloured, hasAlpha(input) || !keepsOpaque || alpha !== undefined);
    return inSrgb(
      input,
      (rgb) => withChannels(rgb, channels),
      (destination) => layOver(destination, overlay),
    );
  },
});
