import type { Region, Size } from '../../../image/picture.js';
import { lengthOf } from '../viewport.js';

/** As in `matrix(a b c d e f)`. */
export type Matrix = readonly [number, number, number, number, number, number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];
export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];
export const matrixText = (matrix: Matrix): string => `matrix(${matrix.join(' ')})`;

/** The last of them is applied first. */
export const multiply = (...matrices: Matrix[]): Matrix =>
  matrices.reduce(([a, b, c, d, e, f], [g, h, i, j, k, l]) => [
    a * g + c * h,
    b * g + d * h,
    a * i + c * j,
    b * i + d * j,
    a * k + c * l + e,
    b * k + d * l + f,
  ]);

/** Takes one rectangle to another. */
export function mapping(from: Region, to: Region): Matrix {
  const [across, down] = [to.width / from.width, to.height / from.height];
  return [across, 0, 0, down, to.x - from.x * across, to.y - from.y * down];
}

export const about = (matrix: Matrix, x: number, y: number): Matrix =>
  multiply(translation(x, y), matrix, translation(-x, -y));

const DEGREES = new Map(Object.entries({ '': 1, deg: 1, rad: 180 / Math.PI, grad: 0.9, turn: 360 }));
const FUNCTION = /[\s,]*([a-z][a-z\d]*)\s*\(([^()]*)\)/gy;
const ARGUMENT = /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?[a-z%]*/g;

function radians(text = '0'): number {
  const unit = /(?:^|[^a-z])([a-z]*)$/.exec(text.slice(-5))?.[1] ?? '';
  return (Number.parseFloat(text) * (DEGREES.get(unit) ?? NaN) * Math.PI) / 180;
}

function matrixOf(name: string, args: readonly string[], box: Size): Matrix | undefined {
  const [first, second] = args as (string | undefined)[];
  const across = (text = '0'): number => lengthOf(text, box.width) ?? NaN;
  const down = (text = '0'): number => lengthOf(text, box.height) ?? NaN;
  const factor = (text: string | undefined): number => lengthOf(text, 1) ?? NaN;
  const [cos, sin, tan] = [Math.cos, Math.sin, Math.tan].map((of) => of(radians(first)));
  switch (name) {
    case 'matrix':
      return args.length === 6 ? (args.map(Number) as unknown as Matrix) : undefined;
    case 'translate':
    case 'translate3d':
      return translation(across(first), down(second));
    case 'translatex':
      return translation(across(first), 0);
    case 'translatey':
      return translation(0, down(first));
    case 'translatez':
      return IDENTITY;
    case 'scale':
    case 'scale3d':
      return [factor(first), 0, 0, factor(second ?? first), 0, 0];
    case 'scalex':
      return [factor(first), 0, 0, 1, 0, 0];
    case 'scaley':
      return [1, 0, 0, factor(first), 0, 0];
    case 'rotate':
    case 'rotatez':
      return about([cos, sin, -sin, cos, 0, 0], across(second), down(args[2]));
    // Without perspective, a turn out of the plane only shortens.
    case 'rotatex':
      return [1, 0, 0, cos, 0, 0];
    case 'rotatey':
      return [cos, 0, 0, 1, 0, 0];
    case 'skew':
    case 'skewx':
      return [1, Math.tan(radians(second)), tan, 1, 0, 0];
    case 'skewy':
      return [1, tan, 0, 1, 0, 0];
    default:
      return undefined;
  }
}

/** Reads SVG's syntax and CSS's. Percentages are of `box`. */
export function parseTransform(text = '', box: Size = { width: 1, height: 1 }): Matrix | undefined {
  const list = text.trim().toLowerCase();
  if (list === 'none') return IDENTITY;
  if (!/^[\s,]*$/.test(list.replaceAll(FUNCTION, ''))) return undefined;
  let result = IDENTITY;
  for (const [, name, args] of list.matchAll(FUNCTION)) {
    const matrix = matrixOf(name, args.match(ARGUMENT) ?? [], box);
    if (!matrix?.every(Number.isFinite)) return undefined;
    result = multiply(result, matrix);
  }
  return result;
}

const SIDES = new Map(
  Object.entries({ left: '0%', top: '0%', center: '50%', right: '100%', bottom: '100%' }),
);

/** The point that a `transform-origin` names. */
export function originIn(box: Region, text: string): [number, number] {
  const [first, second = 'center'] = text.trim().toLowerCase().split(/\s+/);
  const swapped = ['top', 'bottom'].includes(first) || ['left', 'right'].includes(second);
  const [x, y] = (swapped ? [second, first] : [first, second]).map((word) => SIDES.get(word) ?? word);
  return [box.x + (lengthOf(x, box.width) ?? 0), box.y + (lengthOf(y, box.height) ?? 0)];
}
