import { invalidQuery } from '../../image/errors.js';
import type { Reference } from '../dialect.js';
import { addLevel, byFactor, call, mixTowards } from '../shared/moves.js';
import { clamp, MAX_LENGTH, numberIn } from '../shared/numbers.js';
import { missing, OptionTable, type Option } from '../shared/option-table.js';
import { colourOf, formatName, hexOf, lacking, oneOf, percentDecoded } from '../shared/texts.js';
import type { Plan } from './plan.js';

/** What the filters of a URL add up to. */
export interface Draft {
  readonly plan: Plan;
  readonly inputs: Record<string, Reference>;
  maxAge?: number;
  expires?: number;
  attachment?: string;
  referenceTo(image: string): Reference;
}

/** A filter whose arguments are malformed throws `invalid_query`, and is then skipped, as the peers skip it. */
export type Read = (draft: Draft, args: readonly string[], name: string) => void;

/** The refusal of a filter that we lack, which is never skipped. */
export class Lacking extends Error {}

const MAX_MARKS = 8;

export const number = (text: string | undefined, least = -1e6, most = 1e6): number =>
  numberIn(text ?? '', least, most, 'filter');
export const isOn = (text = ''): boolean => /^(1|true)$/i.test(text);

export const moves =
  (make: (args: readonly string[], name: string) => string[]): Read =>
  ({ plan }, args, name) =>
    void plan.effects.push({ kind: 'moves', moves: make(args, name) });

export const sets =
  (parameter: string, value: (args: readonly string[]) => string | number | boolean | undefined): Read =>
  ({ plan }, args) =>
    void (plan.query[parameter] = value(args));

export const fillColour = (text = ''): string =>
  text === 'blur' || text === 'auto'
    ? text
    : colourOf(text === 'none' ? 'transparent' : percentDecoded(text), 'fill');

export const blur = (sigma: number, radius?: number): string[] =>
  sigma > 0 ? [call('blur', [Math.min(sigma, 1000)], { radius })] : [];

export function quarterTurns(text: string | undefined): number {
  const degrees = number(text);
  if (degrees % 90 !== 0) throw invalidQuery('A turn is a multiple of 90.');
  return (360 - (degrees % 360)) % 360;
}

export const roundCorners = (radius: number, color?: string): string[] => [
  call('round', [radius]),
  ...(color ? [call('flatten', [color])] : []),
];

const POSITION = /^(-?(?:\d+(?:\.\d+)?|\.\d+)p?|center|repeat|left|right|top|bottom)$/;

/** Those that imagor has too, with the same meaning. */
export const SHARED_FILTERS = Array.of<Option<Read>>(
  {
    names: 'focal',
    read: ({ plan }, args) => {
      const box = args
        .join('x')
        .split(/[x:]/)
        .map((text) => number(text, 0, MAX_LENGTH));
      if (box.length === 4 || (box.length === 2 && plan.flavour === 'imagor'))
        plan.focalBoxes.push([...box, ...box].slice(0, 4));
    },
  },
  { names: 'stretch', read: ({ plan }) => void (plan.stretch = true) },
  { names: 'no_upscale', read: ({ plan }) => void (plan.noUpscale = true) },
  { names: 'upscale', read: ({ plan }) => void plan.effects.push({ kind: 'upscale' }) },
  {
    names: 'rotate',
    read: ({ plan }, [text]) => void plan.effects.push({ kind: 'turn', clockwise: quarterTurns(text) }),
  },
  {
    names: 'format',
    differs: 'There is no `heic` or `heif`.',
    read: ({ plan }, [text = ''], name) => {
      if (/^(hei[cf]|jp2)$/i.test(text)) throw new Lacking(`${name}(${text})`);
      const others = plan.flavour === 'imagor' ? ['jxl', 'tiff', 'bmp'] : [];
      plan.query.format = oneOf(
        formatName(text.toLowerCase()),
        ['png', 'jpeg', 'gif', 'webp', 'avif', ...others],
        name,
      );
    },
  },
  { names: 'quality', read: sets('q', ([text]) => clamp(Math.round(number(text, 0)), 1, 100)) },
  {
    names: 'max_bytes',
    read: sets('maxbytes', ([text]) => Math.round(number(text, 1, 2 ** 40))),
    differs: 'If nothing fits, quality 10 is sent.',
  },
  {
    names: 'background_color',
    read: moves(([text]) => [call('flatten', [colourOf(text ?? '', 'background_color')])]),
  },
  { names: 'grayscale', read: moves(() => [call('gray')]), differs: 'Our weights for grey.' },
  { names: 'brightness', read: moves(([text]) => addLevel(number(text) / 100)) },
  {
    names: 'rgb',
    read: moves((args) =>
      ['r', 'g', 'b'].flatMap((channel, index) => addLevel(number(args[index]) / 100, channel)),
    ),
  },
  {
    names: 'watermark',
    read: (draft, [image = '', x = '0', y = '0', alpha = '0', across = 'none', down = 'none'], name) => {
      const count = Object.keys(draft.inputs).length;
      if (count === MAX_MARKS) throw new Lacking(`more than ${MAX_MARKS} of ${name}`);
      if (!POSITION.test(x) || !POSITION.test(y) || !image) throw invalidQuery('The watermark is malformed.');
      const share = (text: string): number => (text === 'none' ? 0 : number(text, 0, 1000));
      const mark = {
        x,
        y,
        opacity: 1 - number(alpha, 0, 100) / 100,
        percent: [share(across), share(down)] as const,
      };
      draft.inputs[`mark${count}`] = draft.referenceTo(image);
      draft.plan.effects.push({ kind: 'mark', input: `mark${count}`, ...mark });
    },
  },
  { names: 'strip_exif', read: sets('metadata', () => 'strip') },
  {
    names: 'strip_icc',
    read: () => undefined,
    differs: 'A profile is applied, and stays only with all other metadata.',
  },
);

export const THUMBOR_FILTERS = new OptionTable<Read>([
  ...SHARED_FILTERS,
  {
    names: 'fill',
    differs: '`auto` is the colour of the edges.',
    read: ({ plan }, [color, flatten]) =>
      void plan.effects.push({ kind: 'fill', color: fillColour(color), flatten: isOn(flatten) }),
  },
  {
    names: 'proportion',
    read: ({ plan }, [text]) => void plan.effects.push({ kind: 'proportion', factor: number(text, 0, 1) }),
  },
  {
    names: 'blur',
    read: moves(([radius, sigma = '0']) =>
      blur(number(sigma, 0) || number(radius, 0), Math.min(Math.round(number(radius, 0)), 150)),
    ),
  },
  {
    names: 'sharpen',
    differs: 'An unsharp mask.',
    read: moves(([amount, radius]) => [
      call('sharpen', [number(radius, 0, 100)], { amount: number(amount, 0, 100) }),
    ]),
  },
  {
    names: 'contrast',
    read: moves(([text]) =>
      byFactor('contrast', Math.floor((number(text, -100, 100) + 100) ** 2 / 100) / 100),
    ),
  },
  {
    names: 'saturation',
    read: moves(([text]) => byFactor('saturation', number(text, 0, 100))),
    differs: 'Our weights for grey.',
  },
  {
    names: 'colorize',
    read: moves((args) =>
      mixTowards(
        colourOf(args[3] ?? '', 'colorize'),
        [0, 1, 2].map((index) => number(args[index], 0, 100) / 100),
      ),
    ),
  },
  {
    names: 'round_corner',
    differs: 'A corner with two radii gets the smaller.',
    read: moves(([radii = '', red, green, blue, transparent]) =>
      roundCorners(
        Math.min(...radii.split(/\||%7C/i).map((text) => number(text, 0))),
        isOn(transparent) ? undefined : hexOf([red, green, blue].map((text) => number(text, 0, 255))),
      ),
    ),
  },
  {
    names: 'convolution',
    differs: 'Only 3x3 and 5x5.',
    read: moves(([list = '', columns, normalised = 'true'], name) => {
      const weights = list.split(';').map((text) => number(text));
      if (![3, 5].includes(number(columns)) || weights.length !== number(columns) ** 2)
        throw new Lacking(`${name} of that size`);
      const sum = (isOn(normalised) && weights.reduce((total, weight) => total + weight)) || 1;
      return [call('convolve', weights, { divisor: sum })];
    }),
  },
  { names: 'cover', read: sets('frame', () => 0) },
  { names: 'autojpg', read: () => undefined, differs: '`THUMBOR_AUTO_PNG_TO_JPG` decides.' },
  { names: 'max_age', read: (draft, [text]) => void (draft.maxAge = Math.round(number(text, 0, 2 ** 40))) },
  ...missing<Read>('noise', 'equalize', 'curve', 'frame', 'extract_focal', 'red_eye'),
]);

export function applyFilter(
  draft: Draft,
  table: OptionTable<Read>,
  name: string,
  args: readonly string[],
): void {
  const read = table.reader(name);
  try {
    read?.(draft, args, name);
  } catch (error) {
    if (error instanceof Lacking) throw lacking(error.message);
    if ((error as { code?: string }).code !== 'invalid_query') throw error;
  }
}
