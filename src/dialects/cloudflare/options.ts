import { invalidQuery, quote } from '../../image/errors.js';
import { CENTRE, type Fitting, type Focus } from '../shared/box.js';
import { MAX_LENGTH, numberIn } from '../shared/numbers.js';
import { missing, OptionTable } from '../shared/option-table.js';
import { colourOf, hexOf, lacking, oneOf } from '../shared/texts.js';

export const FITS = {
  'scale-down': { mode: 'inside', enlarge: false },
  contain: { mode: 'inside', enlarge: true },
  'scale-up': { mode: 'inside', enlarge: true, shrink: false },
  cover: { mode: 'cover', enlarge: true },
  crop: { mode: 'cover', enlarge: false },
  'aspect-crop': { mode: 'ratio', enlarge: false },
  pad: { mode: 'pad', enlarge: true },
  squeeze: { mode: 'stretch', enlarge: true },
} as const satisfies Record<string, Partial<Fitting>>;

export interface Plan {
  width?: number | 'auto';
  height?: number;
  dpr?: number;
  fit?: keyof typeof FITS;
  focus?: Focus;
  /** Clockwise from the top. */
  margins?: number[];
  trimWidth?: number;
  trimHeight?: number;
  border?: { color?: string; tolerance?: number; keep?: number };
  flip?: string;
  rotate?: number;
  format?: string;
  quality?: number;
  still?: boolean;
  metadata?: string;
  background?: string;
  blur?: number;
  sharpen?: number;
  brightness?: number;
  contrast?: number;
  saturation?: number;
  gamma?: number;
}

type Read = (plan: Plan, text: string, name: string) => void;

const SIDES = ['top', 'right', 'bottom', 'left'];
const QUALITIES = new Map([
  ['high', 90],
  ['medium-high', 80],
  ['medium-low', 65],
  ['low', 50],
]);
const GRAVITIES = new Map<string, Focus>([
  ['auto', 'smart'],
  ['entropy', 'smart'],
  ['face', 'face'],
  ['center', CENTRE],
  ['left', { x: 0, y: 0.5 }],
  ['right', { x: 1, y: 0.5 }],
  ['top', { x: 0.5, y: 0 }],
  ['bottom', { x: 0.5, y: 1 }],
]);

const pixels = (text: string, name: string): number => numberIn(text, 0, MAX_LENGTH, name);
const upTo =
  (most: number) =>
  (text: string, name: string): number =>
    numberIn(text, 0, most, name);

const sets =
  <Key extends keyof Plan>(key: Key, read: (text: string, name: string) => Plan[Key]): Read =>
  (plan, text, name) =>
    void (plan[key] = read(text, name));

const ofBorder =
  (read: (text: string, name: string) => Plan['border']): Read =>
  (plan, text, name) =>
    void (plan.border = { ...plan.border, ...read(text, name) });

/** All from 0 to 1. */
function rgbOfHsl(hue: number, saturation: number, light: number): number[] {
  return [0, 8, 4].map((offset) => {
    const sector = (offset + 12 * hue) % 12;
    return (
      light - saturation * Math.min(light, 1 - light) * Math.max(-1, Math.min(sector - 3, 9 - sector, 1))
    );
  });
}

function cssColour(text: string, name: string): string {
  const [, space, list] = /^(rgb|hsl)a?\((.*)\)$/i.exec(text) ?? [];
  if (list === undefined) return colourOf(text, name);
  const parts = list.trim().split(/[\s,/]+/);
  const share = (part = '', full: number): number =>
    numberIn(part.replace(/%$|deg$/, ''), 0, part.endsWith('%') ? 100 : full, name) /
    (part.endsWith('%') ? 100 : full);
  const channels =
    space.toLowerCase() === 'hsl'
      ? rgbOfHsl(share(parts[0], 360), share(parts[1], 100), share(parts[2], 100))
      : [0, 1, 2].map((index) => share(parts[index], 255));
  return hexOf([...channels, share(parts[3] ?? '1', 1)].map((value) => 255 * value));
}

function focusOf(text: string, name: string): Focus {
  const [x, y = ''] = text.split('x');
  return GRAVITIES.get(text) ?? { x: numberIn(x, 0, 1, name), y: numberIn(y, 0, 1, name) };
}

function fitOf(text: string, name: string): Plan['fit'] {
  // The newer form nests more options.
  const [, mode = text, rest = ''] = /^\(mode=([\w-]+)([^\w-].*)?\)$/s.exec(text) ?? [];
  if (rest && rest !== ',upscale=interpolate') throw lacking(`${name}=${text}`);
  return oneOf(mode, Object.keys(FITS) as (keyof typeof FITS)[], name);
}

const FORMULA = "Cloudflare's formula is not public.";
const NO_EFFECT = { read: (): void => undefined, differs: 'It has no effect.' };

export const OPTIONS = new OptionTable<Read>([
  {
    names: 'width w',
    differs: '`auto` goes by client hints alone.',
    read: sets('width', (text, name) => (text === 'auto' ? text : pixels(text, name))),
  },
  { names: 'height h', read: sets('height', pixels) },
  { names: 'dpr', read: sets('dpr', (text, name) => Math.min(numberIn(text, 0.01, 100, name), 2)) },
  { names: 'fit', read: sets('fit', fitOf) },
  { names: 'gravity g', differs: '`auto` and `face` are ours.', read: sets('focus', focusOf) },
  {
    names: 'trim',
    read(plan, text, name) {
      if (text === 'border') plan.border ??= {};
      else plan.margins = SIDES.map((_side, index) => pixels(text.split(';')[index] ?? '', name));
    },
  },
  ...SIDES.map((side, index) => ({
    names: `trim.${side}`,
    read: (plan: Plan, text: string, name: string) =>
      void (plan.margins = (plan.margins ?? [0, 0, 0, 0]).with(index, pixels(text, name))),
  })),
  { names: 'trim.width', read: sets('trimWidth', pixels) },
  { names: 'trim.height', read: sets('trimHeight', pixels) },
  { names: 'trim.border.color', read: ofBorder((text, name) => ({ color: cssColour(text, name) })) },
  {
    names: 'trim.border.tolerance',
    read: ofBorder((text, name) => ({ tolerance: Math.round(upTo(255)(text, name)) })),
  },
  { names: 'trim.border.keep', read: ofBorder((text, name) => ({ keep: Math.round(pixels(text, name)) })) },
  { names: 'flip', read: sets('flip', (text, name) => oneOf(text, ['h', 'v', 'hv'], name)) },
  {
    names: 'rotate',
    read: sets('rotate', (text, name) => Number(oneOf(text, ['0', '90', '180', '270', '360'], name))),
  },
  {
    names: 'format f',
    read: sets('format', (text, name) =>
      oneOf(text, ['auto', 'avif', 'webp', 'png', 'jpeg', 'baseline-jpeg', 'json'], name),
    ),
  },
  {
    names: 'quality q',
    read: sets('quality', (text, name) => QUALITIES.get(text) ?? Math.round(numberIn(text, 1, 100, name))),
  },
  { names: 'anim', read: sets('still', (text, name) => oneOf(text, ['true', 'false'], name) === 'false') },
  {
    names: 'metadata',
    read: sets('metadata', (text, name) => oneOf(text, ['keep', 'copyright', 'none'], name)),
  },
  { names: 'background', read: sets('background', cssColour) },
  { names: 'blur', differs: FORMULA, read: sets('blur', upTo(250)) },
  { names: 'sharpen', differs: FORMULA, read: sets('sharpen', upTo(10)) },
  ...(['brightness', 'contrast', 'saturation', 'gamma'] as const).map((name) => ({
    names: name,
    differs: FORMULA,
    read: sets(name, upTo(100)),
  })),
  { names: 'onerror', read: (_plan, text, name) => void oneOf(text, ['redirect'], name) },
  { names: 'slow-connection-quality scq', ...NO_EFFECT },
  { names: 'compression', ...NO_EFFECT },
  ...missing<Read>('zoom', 'segment', 'upscale', 'border'),
]);

export function readPlan(list: string): Plan {
  const plan: Plan = {};
  // Commas within parentheses belong to a value.
  for (const item of list.match(/(?:[^,(]|\([^()]*\))+/g) ?? []) {
    const [, name = item, text = ''] = /^([^=]*)=(.*)$/s.exec(item) ?? [];
    const read = OPTIONS.reader(name.trim());
    if (!read) throw invalidQuery(`There is no option ${quote(name)}.`);
    read(plan, text.trim(), name);
  }
  return plan;
}
