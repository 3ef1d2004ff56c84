import { channelsFor, hasAlpha, WHITE, type Colour, type Shape, type Size } from '../../image/picture.js';
import { stripBytes } from '../../image/strip.js';
import {
  booleanArgument,
  choiceArgument,
  colourArgument,
  integerArgument,
  numberArgument,
  readNumber,
  textArgument,
} from '../arguments.js';
import { inSrgb } from '../colour/working-space.js';
import { CENTER, gravityArgument, type Gravity } from '../geometry/gravity.js';
import { defineOperation } from '../operation.js';
import type { Stage } from '../step.js';
import { withChannels } from '../steps/channels.js';
import type { Lettering } from './lettering.js';
import { quotedArgument } from './quoting.js';
import type { Placement } from './stage.js';

const MAX_CHARACTERS = 2000;
const MAX_FONT_CHARACTERS = 200;
const MAX_SIZE = 2000;
const MAX_LENGTH = 1 << 16;

/** The default size, as a share of the picture's shorter side, and its least. */
const [SIZE_SHARE, LEAST_DEFAULT_SIZE] = [1 / 12, 12];

const BLACK: Colour = [0, 0, 0, 1];
const SHADE: Colour = [0, 0, 0, 0.6];
const TOP_LEFT: Gravity = { x: 0, y: 0, focal: false };

const WEIGHTS = new Map(
  Object.entries({
    thin: 100,
    light: 300,
    normal: 400,
    regular: 400,
    medium: 500,
    semibold: 600,
    bold: 700,
    black: 900,
  }),
);

function readWeight(word: string): number | undefined {
  const weight = WEIGHTS.get(word.toLowerCase()) ?? readNumber(word) ?? 0;
  return weight >= 100 && weight <= 900 ? weight : undefined;
}

const offset = integerArgument(-MAX_LENGTH, MAX_LENGTH).optional();
const isDark = ([red, green, blue]: Colour): boolean => red + 2 * green + blue < 2;

/** Every kind of line end becomes a line feed, a tab a space, and other control characters go. */
const tidy = (words: string): string =>
  words
    .replaceAll(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('\t', ' ')
    .replaceAll(/(?!\n)\p{Cc}/gu, '');

/** The picture as the text runs through it, less the offsets. `x` is a margin on both sides, unless it leaves too little. */
function roomFor({ width, height }: Size, degrees: number, x: number, y: number): Size {
  const beside = width - Math.max(x, 0);
  const across = beside - Math.max(x, 0) >= width / 2 ? beside - Math.max(x, 0) : beside;
  const down = height - Math.max(y, 0);
  return Math.round(degrees / 90) % 2 === 0
    ? { width: across, height: down }
    : { width: down, height: across };
}

function textStage(shape: Shape, lettering: Omit<Lettering, 'fonts'>, placement: Placement): Stage {
  return {
    // The text's own row is as long as the picture's, or as one tile.
    memory: stripBytes(shape) + stripBytes({ ...shape, channels: 4 }, 2),
    start: async (workspace, job) =>
      (await import('./stage.js')).startText(shape, lettering, placement, workspace, job),
  };
}

export const text = defineOperation({
  name: 'text',
  summary: 'Writes text on the image.',
  example: "'Hello, world',size=20,color=white,weight=bold,shadow=1,gravity=south",
  args: {
    text: quotedArgument(MAX_CHARACTERS).describe(
      "The words. In quotes, commas and brackets are text, and a quote is written twice: 'it''s'. A line feed (%0A) starts a line.",
    ),
    size: numberArgument(1, MAX_SIZE)
      .optional()
      .describe("The font's size in pixels. The default is a twelfth of the image's shorter side."),
    color: colourArgument().optional().describe('The colour of the letters. The default is black.'),
    gravity: gravityArgument()
      .optional()
      .describe('Where the text goes: by default center, or northwest if x or y is given.'),
    x: offset.describe('Pixels to the right; to the left with an eastern gravity.'),
    y: offset.describe('Pixels down; up with a southern gravity.'),
    font: quotedArgument(MAX_FONT_CHARACTERS)
      .default('sans-serif')
      .describe('An installed family, or sans-serif, serif or monospace; in quotes, several to choose from.'),
    weight: textArgument(`a number from 100 to 900, or one of ${[...WEIGHTS.keys()].join(', ')}`, readWeight)
      .optional()
      .describe('From 100 to 900, or a word such as light or bold.'),
    italic: booleanArgument().default(false).describe('Whether the letters slant.'),
    align: choiceArgument(['left', 'center', 'right'])
      .optional()
      .describe('How lines line up. The default follows the gravity.'),
    leading: numberArgument(0.5, 5)
      .optional()
      .describe("From one line to the next, in sizes. The default is the font's own."),
    w: integerArgument(1, MAX_LENGTH)
      .optional()
      .describe("The most width, with padding. The default is the image's, less x on either side."),
    h: integerArgument(1, MAX_LENGTH)
      .optional()
      .describe("The height that shrink fits the text to. The default is the image's, less y."),
    wrap: booleanArgument().default(true).describe('Whether lines that are too wide are broken.'),
    shrink: booleanArgument()
      .optional()
      .describe('Whether the size is reduced until the text fits. By default it is if h is given.'),
    bg: colourArgument().optional().describe('The colour of a box behind the text.'),
    padding: integerArgument(0, MAX_SIZE)
      .optional()
      .describe('Pixels around the text. The default is a quarter of the size.'),
    radius: numberArgument(0, MAX_SIZE).default(0).describe("Rounds the box's corners."),
    outline: numberArgument(0, 100).default(0).describe('The width of a line around the letters.'),
    outline_color: colourArgument().optional().describe('The default is black, or white for dark letters.'),
    shadow: numberArgument(0, 100).default(0).describe('How far a soft shadow falls, down and to the right.'),
    shadow_color: colourArgument().optional().describe('The default is translucent black.'),
    opacity: numberArgument(0, 1).default(1).describe('Of the letters and their box together.'),
    rotate: numberArgument(-360, 360).default(0).describe('Degrees clockwise.'),
    tile: booleanArgument().default(false).describe('Whether the text repeats over the whole image.'),
    gap: integerArgument(0, MAX_SIZE)
      .optional()
      .describe('Pixels between the repeats. The default is the size.'),
  },
  plan(input, args) {
    const { x = 0, y = 0, color = BLACK, tile, rotate: angle } = args;
    const words = tidy(args.text);
    if (words.trim() === '') return [];
    const gravity = args.gravity ?? ((args.x ?? args.y) === undefined ? CENTER : TOP_LEFT);
    const size =
      args.size ??
      Math.min(
        Math.max(Math.round(SIZE_SHARE * Math.min(input.width, input.height)), LEAST_DEFAULT_SIZE),
        MAX_SIZE,
      );
    const room = roomFor(input, angle, x, y);
    const lettering: Omit<Lettering, 'fonts'> = {
      text: words,
      families: args.font.split(',').map((name) => name.trim()),
      size,
      weight: args.weight ?? 400,
      italic: args.italic,
      align:
        args.align ?? (gravity.focal || gravity.x === 0.5 ? 'center' : gravity.x === 1 ? 'right' : undefined),
      leading: args.leading,
      color,
      bg: args.bg,
      padding: args.padding ?? Math.round(size / 4),
      radius: args.radius,
      outline: args.outline,
      outlineColor: args.outline_color ?? (isDark(color) ? WHITE : BLACK),
      shadow: args.shadow,
      shadowColor: args.shadow_color ?? SHADE,
      room: { width: args.w ?? room.width, height: args.h ?? room.height },
      wrap: args.wrap,
      shrink: args.shrink ?? args.h !== undefined,
    };
    const placement = { gravity, x, y, angle, opacity: args.opacity, tile, gap: args.gap };
    return inSrgb(
      input,
      (rgb) => withChannels(rgb, channelsFor(true, hasAlpha(rgb))),
      (output) => ({
        kind: 'pixels',
        output,
        layouts: ['bytes', 'float'],
        build: (shape) => textStage(shape, lettering, placement),
      }),
    );
  },
});
