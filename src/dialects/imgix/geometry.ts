import { invalidQuery, quote } from '../../image/errors.js';
import { intersect, wholeOf, type Region, type Size } from '../../image/picture.js';
import { CENTRE, fitToBox, type Fitting, type Focus } from '../shared/box.js';
import { call, cropTo, factorInside, flipBy, padBy, scaledBy, turnBy } from '../shared/moves.js';
import { clamp, numberIn } from '../shared/numbers.js';
import { listOf } from '../shared/texts.js';
import type { Values } from './parameters.js';

const FITS = {
  clip: { mode: 'inside', enlarge: true },
  max: { mode: 'inside', enlarge: false },
  crop: { mode: 'cover', enlarge: true },
  facearea: { mode: 'cover', enlarge: true, focus: 'face' },
  scale: { mode: 'stretch', enlarge: true },
  min: { mode: 'ratio', enlarge: false },
  fill: { mode: 'pad', enlarge: true },
  fillmax: { mode: 'pad', enlarge: false },
  clamp: { mode: 'pad', enlarge: true, color: 'edge' },
} as const satisfies Record<string, Partial<Fitting>>;

/** By EXIF's code: a turn clockwise, and then whether it is mirrored. */
const ORIENTATIONS = [
  [0, false],
  [0, true],
  [180, false],
  [180, true],
  [90, true],
  [90, false],
  [270, true],
  [270, false],
] as const;

export const dprOf = (values: Values): number => values.number('dpr', 0.01, 8) ?? 1;

/** What comes before any size is known. `orient` takes the place of the file's own orientation. */
export function leadingMoves(values: Values): string[] {
  const orient = values.number('orient', 0, 270) ?? 0;
  const [clockwise, mirrored] =
    orient >= 1 && orient <= ORIENTATIONS.length
      ? ORIENTATIONS[Math.round(orient) - 1]
      : [90 * Math.round(orient / 90), false];
  const trim = values.choice('trim', ['auto', 'color', 'alpha', 'colorunlessalpha']);
  const color = trim === 'alpha' ? 'transparent' : trim === 'auto' ? undefined : values.colour('trim-color');
  const threshold = Math.round(values.number('trim-tol', 0, 255) ?? (trim === 'auto' ? 11 : 0));
  const keep = values.number('trim-pad', 0, 8192);
  return [
    ...turnBy(clockwise),
    ...flipBy(mirrored, false),
    ...(trim ? [call('trim', [threshold], { color, keep: keep && Math.round(keep) })] : []),
  ];
}

function regionOf(text: string | undefined, picture: Size): Region {
  if (text === undefined) return wholeOf(picture);
  const parts = listOf(text);
  if (parts.length !== 4) throw invalidQuery(`rect: ${quote(text)} is not x,y,w,h.`);
  const pixels = (part: string, whole: number): number => {
    const value = numberIn(part, 0, 1e6, 'rect');
    return Math.round(value < 1 ? value * whole : value);
  };
  const start = (part: string, words: readonly string[], length: number, whole: number): number =>
    words.includes(part) ? Math.round((words.indexOf(part) * (whole - length)) / 2) : pixels(part, whole);
  const [width, height] = [pixels(parts[2], picture.width), pixels(parts[3], picture.height)];
  const x = start(parts[0], ['left', 'center', 'right'], width, picture.width);
  const y = start(parts[1], ['top', 'middle', 'bottom'], height, picture.height);
  return intersect({ x, y, width, height }, wholeOf(picture)) ?? wholeOf(picture);
}

function focusOf(values: Values): Pick<Fitting, 'focus' | 'zoom'> {
  const words = listOf(values.plan.crop);
  const has = (word: string): number => Number(words.includes(word));
  if (has('focalpoint'))
    return {
      focus: { x: values.number('fp-x', 0, 1) ?? 0.5, y: values.number('fp-y', 0, 1) ?? 0.5 },
      zoom: values.number('fp-z', 1, 100),
    };
  const sides = {
    x: CENTRE.x + (has('right') - has('left')) / 2,
    y: CENTRE.y + (has('bottom') - has('top')) / 2,
  };
  const focus: Focus = has('faces') ? 'face' : has('entropy') || has('edges') ? 'smart' : sides;
  return { focus };
}

/** The ratio and the bounds hold for `fit=crop` alone. */
function cropBox(values: Values, box: Size, picture: Size): Size {
  let { width, height } = box;
  const [across, down = '1'] = values.plan.ar?.split(':') ?? [];
  if (across !== undefined) {
    const shape = { width: numberIn(across, 0.001, 1e6, 'ar'), height: numberIn(down, 0.001, 1e6, 'ar') };
    ({ width, height } = scaledBy(
      shape,
      factorInside(shape, width ? { width, height: 0 } : height ? box : picture),
    ));
  }
  const free = scaledBy(picture, width || height ? factorInside(picture, { width, height }) : 1);
  const bounded = (length: number, side: string): number =>
    Math.round(
      clamp(
        length,
        values.number(`min-${side}`, 1, 8192) ?? 1,
        values.number(`max-${side}`, 1, 8192) ?? Infinity,
      ),
    );
  return { width: bounded(width || free.width, 'w'), height: bounded(height || free.height, 'h') };
}

/** From `rect` to the border. With a size given, padding lies inside it. */
export function shapingMoves(values: Values, picture: Size): string[] {
  const region = regionOf(values.plan.rect, picture);
  const fit = values.choice('fit', Object.keys(FITS) as (keyof typeof FITS)[]) ?? 'clip';
  const dpr = dprOf(values);
  const asked = { width: values.length('w', region.width), height: values.length('h', region.height) };
  const box = fit === 'crop' ? cropBox(values, asked, region) : asked;
  const margins = ['top', 'right', 'bottom', 'left'].map((side) =>
    Math.round(dpr * (values.number(`pad-${side}`, 0, 8192) ?? values.number('pad', 0, 8192) ?? 0)),
  );
  const [thickness = '0', borderColour] = listOf(values.plan.border);
  const border = Math.round(dpr * numberIn(thickness, 0, 8192, 'border'));
  const [across, down] = [margins[1] + margins[3] + 2 * border, margins[0] + margins[2] + 2 * border];
  const inner = (length: number, taken: number, isAsked: boolean): number =>
    length && Math.max(Math.round(length * dpr) - (isAsked ? taken : 0), 1);
  const isSized = asked.width > 0 || asked.height > 0;
  const sides = box.width || box.height ? box : region;
  const fill = values.choice('fill', ['solid', 'blur']);
  const color = fill === 'blur' ? fill : (values.colour('fill-color') ?? values.colour('bg'));
  const fitted = fitToBox(
    region,
    { width: inner(sides.width, across, isSized), height: inner(sides.height, down, isSized) },
    { color, ...focusOf(values), ...FITS[fit] },
  );

  const flip = values.choice('flip', ['h', 'v', 'hv']) ?? '';
  const degrees = values.number('rot', -360, 360) ?? 0;
  return [
    ...cropTo(picture, region),
    ...fitted.moves,
    ...flipBy(flip.includes('h'), flip.includes('v')),
    ...turnBy(-degrees),
    ...padBy(margins, values.colour('bg')),
    ...padBy([border, border, border, border], values.colour('border', borderColour ?? '000')),
  ];
}
