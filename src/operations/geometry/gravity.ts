import type { Size } from '../../image/picture.js';
import { normalSpelling, readNumber, textArgument, type Argument } from '../arguments.js';

/** A side or corner (each of x and y is 0, 1/2 or 1), or a focal point as fractions of the size. */
export interface Gravity {
  readonly x: number;
  readonly y: number;
  readonly focal: boolean;
}

/** Ways to find a place in the picture. */
const FINDERS = ['smart', 'face'] as const;
export type Finder = (typeof FINDERS)[number];

export type Anchor = Gravity | Finder;

export const CENTER: Gravity = { x: 0.5, y: 0.5, focal: false };

const COMPASS = [
  'center',
  'north',
  'northeast',
  'east',
  'southeast',
  'south',
  'southwest',
  'west',
  'northwest',
];
const SIDES = { top: 'north', bottom: 'south', left: 'west', right: 'east' };

const GRAVITY_FORMS = `${COMPASS.join(', ')}, top, bottom, left, right, or a focal point such as 0.3x0.6`;

function readGravity(text: string): Gravity | undefined {
  const name = normalSpelling(text)
    .replaceAll(/top|bottom|left|right/g, (side) => SIDES[side as keyof typeof SIDES])
    .replace(/^(north|south)[-_ ]/, '$1');
  if (COMPASS.includes(name)) {
    const along = (low: string, high: string): number =>
      name.includes(low) ? 0 : name.includes(high) ? 1 : 0.5;
    return { x: along('west', 'east'), y: along('north', 'south'), focal: false };
  }
  const point = name.split('x').map((part) => readNumber(part) ?? NaN);
  const inside = point.length === 2 && point.every((value) => value >= 0 && value <= 1);
  return inside ? { x: point[0], y: point[1], focal: true } : undefined;
}

export const gravityArgument = (): Argument<Gravity> =>
  textArgument(GRAVITY_FORMS, readGravity, { format: 'gravity' });

export const smartGravityArgument = (): Argument<Anchor> =>
  textArgument<Anchor>(
    `${FINDERS.join(', ')}, ${GRAVITY_FORMS}`,
    (text) =>
      FINDERS.find((name) => name === normalSpelling(text).replace('faces', 'face')) ?? readGravity(text),
    { format: 'gravity', names: FINDERS },
  );

/** Where `inner` goes in `outer`. `round` settles an odd pixel; sharp rounds up to crop and down to pad. */
export function place(
  inner: Size,
  outer: Size,
  gravity: Gravity,
  round = Math.floor,
): { x: number; y: number } {
  const along = (share: number, small: number, large: number): number =>
    gravity.focal
      ? Math.max(0, Math.min(large - small, Math.round(share * large - small / 2)))
      : round(share * (large - small));
  return { x: along(gravity.x, inner.width, outer.width), y: along(gravity.y, inner.height, outer.height) };
}

/** A distance from the side that the gravity names, as whole pixels to the right or down. */
export const inwards = (distance: number, gravity: Gravity, axis: 'x' | 'y'): number =>
  Math.round(gravity[axis] === 1 && !gravity.focal ? -distance : distance);
