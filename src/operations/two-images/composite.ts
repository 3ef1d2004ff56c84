import { channelsFor, hasAlpha, isGrey, type Size } from '../../image/picture.js';
import { booleanArgument, choiceArgument, imageArgument, numberArgument } from '../arguments.js';
import { inSrgb } from '../colour/working-space.js';
import { scaleSize } from '../geometry/fit.js';
import { CENTER, gravityArgument, place, type Gravity } from '../geometry/gravity.js';
import { MAX_SIDE } from '../geometry/resize.js';
import { defineOperation } from '../operation.js';
import { withChannels } from '../steps/channels.js';
import { resampleTo } from '../steps/geometry.js';
import { inSequence } from '../steps/sequence.js';
import { MODE_NAMES, modeNamed } from './modes.js';
import { layOver, type Overlay } from './overlay.js';

const TOP_LEFT: Gravity = { x: 0, y: 0, focal: false };

const offset = numberArgument(-MAX_SIDE, MAX_SIDE).optional();

/** `x` and `y` count inwards from the sides that the gravity names. */
export function regionFor(size: Size, canvas: Size, gravity: Gravity, x = 0, y = 0): Overlay['region'] {
  const start = place(size, canvas, gravity, Math.ceil);
  const inwards = (distance: number, side: number): number =>
    Math.round(side === 1 && !gravity.focal ? -distance : distance);
  return {
    width: size.width,
    height: size.height,
    x: start.x + inwards(x, gravity.x),
    y: start.y + inwards(y, gravity.y),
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
  },
  plan(input, { x, y, gravity, opacity, scale, tile, ...names }, context) {
    const image = context.image(names.image);
    const { picture } = image;
    const { blend, factors, clearsOutside, keepsOpaque } = modeNamed(names.mode);
    const size = scale ? scaleSize(picture, (scale * input.width) / picture.width) : picture;
    const coloured = !isGrey(input) || !isGrey(picture);
    const overlay: Overlay = {
      image,
      steps: inSequence(
        picture,
        () => resampleTo(picture, size),
        (scaled) => withChannels(scaled, channelsFor(coloured, true)),
      ),
      region: regionFor(size, input, gravity ?? ((x ?? y) === undefined ? CENTER : TOP_LEFT), x, y),
      tile,
      clearsOutside,
      prepare(workspace, { channels, layout }) {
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
    const channels = channelsFor(coloured, hasAlpha(input) || !keepsOpaque);
    return inSrgb(
      input,
      (rgb) => withChannels(rgb, channels),
      (destination) => layOver(destination, overlay),
    );
  },
});
