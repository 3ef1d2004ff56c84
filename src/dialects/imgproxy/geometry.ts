import type { Region, Size } from '../../image/picture.js';
import { cropByContent, cropTo, padBy, padTo, stretchTo } from '../shared/moves.js';
import { clamp, roundEven } from '../shared/numbers.js';
import type { Gravity, Plan } from './plan.js';

// imgproxy's arithmetic, step for step, since a page's layout may hang on the last pixel.

type Pair<Value> = readonly [x: Value, y: Value];

/** Where an inner length starts. `side` is -1 for the west or north, and 1 for the east or south. */
function startOf(
  inner: number,
  outer: number,
  side: number,
  offset: number,
  dpr: number,
  mirrored: boolean,
): number {
  const distance = roundEven(Math.abs(offset) >= 1 ? offset * dpr : outer * offset);
  const middle = roundEven((outer - inner + 1) / 2);
  if (side === 0) return (mirrored ? outer - inner - middle : middle) + distance;
  return side < 0 ? distance : outer - inner - distance;
}

/** An axis is `mirrored` if imgproxy works on it before it is turned round. */
export function place(
  inner: Size,
  outer: Size,
  { type, x, y }: Gravity,
  dpr: number,
  mirrored: Pair<boolean> = [false, false],
): Region {
  const side = (low: string, high: string): number =>
    Number(type.includes(high)) - Number(type.includes(low));
  const along = (axis: keyof Size, offset: number, sideOfAxis: number, isMirrored: boolean): number =>
    type === 'fp'
      ? roundEven(outer[axis] * offset) - Math.floor(inner[axis] / 2)
      : startOf(inner[axis], outer[axis], sideOfAxis, offset, dpr, isMirrored);
  return {
    width: inner.width,
    height: inner.height,
    x: along('width', x, side('we', 'ea'), mirrored[0]),
    y: along('height', y, side('no', 'so'), mirrored[1]),
  };
}

function placeInside(...args: Parameters<typeof place>): Region {
  const [region, outer] = [place(...args), args[1]];
  return {
    ...region,
    x: clamp(region.x, 0, outer.width - region.width),
    y: clamp(region.y, 0, outer.height - region.height),
  };
}

function cut(from: Size, size: Size, gravity: Gravity, dpr: number, mirrored?: Pair<boolean>): string[] {
  if (gravity.type === 'sm' || gravity.type === 'face')
    return cropByContent(from, size, gravity.type === 'sm' ? 'smart' : 'face');
  return cropTo(from, placeInside(size, from, gravity, dpr, mirrored));
}

function croppedSize({ crop }: Plan, picture: Size): Size {
  const side = (value = 0, whole: number): number =>
    value === 0
      ? whole
      : value < 1
        ? Math.max(1, Math.round(whole * value))
        : Math.min(Math.floor(value), whole);
  return { width: side(crop?.width, picture.width), height: side(crop?.height, picture.height) };
}

interface Scale {
  readonly x: number;
  readonly y: number;
  readonly dpr: number;
}

function scaleOf(plan: Plan, { width, height }: Size, vector: boolean): Scale {
  let [a, b] = [plan.width ? width / plan.width : 1, plan.height ? height / plan.height : 1];
  const type =
    plan.type === 'auto' ? (width >= height === plan.width >= plan.height ? 'fill' : 'fit') : plan.type;
  if (type !== 'force')
    a = b = !plan.width ? b : !plan.height ? a : type === 'fit' ? Math.max(a, b) : Math.min(a, b);
  [a, b] = [a / plan.zoom[0], b / plan.zoom[1]];
  let { dpr } = plan;
  if (!plan.enlarge && !vector) {
    const least = Math.min(a, b);
    if (least < 1) [a, b, dpr] = [a / least, b / least, plan.extend.on ? dpr : dpr / least];
    dpr = Math.min(dpr, a, b);
  }
  if (plan.minWidth && width / plan.minWidth < a)
    [a, b] = [width / plan.minWidth, b / (a / (width / plan.minWidth))];
  if (plan.minHeight && height / plan.minHeight < b)
    [a, b] = [a / (b / (height / plan.minHeight)), height / plan.minHeight];
  return { x: 1 / Math.min(a / dpr, width), y: 1 / Math.min(b / dpr, height), dpr };
}

function windowOf(plan: Plan, scaled: Size, target: Size): Size {
  let { width, height } = target;
  if (plan.type === 'fill-down' && !plan.enlarge) {
    const [p, q] = [width / scaled.width, height / scaled.height];
    if (p > q && p > 1) [width, height] = [scaled.width, Math.round(scaled.width * (height / width))];
    else if (q > p && q > 1) [width, height] = [Math.round(scaled.height * (width / height)), scaled.height];
  }
  return {
    width: Math.min(width || Infinity, scaled.width),
    height: Math.min(height || Infinity, scaled.height),
  };
}

function extendedSize(plan: Plan, window: Size, target: Size): Size {
  const { width, height } = window;
  if (plan.extend.on)
    return { width: Math.max(width, target.width), height: Math.max(height, target.height) };
  if (!plan.extendRatio.on || !target.width || !target.height) return window;
  const [p, q] = [target.width / width, target.height / height];
  if (q > p) return { width, height: Math.max(Math.round(width * (target.height / target.width)), height) };
  return p > q
    ? { width: Math.max(Math.round(height * (target.width / target.height)), width), height }
    : window;
}

function sizesAt(
  plan: Plan,
  { width, height }: Size,
  scale: Scale,
): Record<'scaled' | 'window' | 'extended' | 'result', Size> & { padding: number[] } {
  const scaled = {
    width: Math.max(Math.round(width * scale.x), 1),
    height: Math.max(Math.round(height * scale.y), 1),
  };
  const target = {
    width: Math.round(plan.width * (scale.dpr * plan.zoom[0])),
    height: Math.round(plan.height * (scale.dpr * plan.zoom[1])),
  };
  const window = windowOf(plan, scaled, target);
  const extended = extendedSize(plan, window, target);
  const padding = plan.padding.map((length) => roundEven(length * scale.dpr));
  const result = {
    width: extended.width + padding[1] + padding[3],
    height: extended.height + padding[0] + padding[2],
  };
  return { scaled, window, extended, padding, result };
}

export interface Geometry {
  /** Crop, scale and cut; the filters come after these. */
  readonly shaping: string[];
  /** Extend and padding. */
  readonly framing: string[];
  readonly size: Size;
  /** What offsets are multiplied by. */
  readonly dpr: number;
}

/** `picture` is as it looks after all turns and flips. `color` is for the margins. */
export function geometryOf(plan: Plan, picture: Size, vector: boolean, color?: string): Geometry {
  const cropped = croppedSize(plan, picture);
  let scale = scaleOf(plan, cropped, vector);
  const { result } = sizesAt(plan, cropped, scale);
  const excess = Math.max(result.width, result.height) / (plan.maxResultSide || Infinity);
  if (excess > 1) {
    const factor = plan.maxResultSide / Math.max(result.width, result.height);
    scale = {
      x: Math.max(scale.x * factor, 1 / cropped.width),
      y: Math.max(scale.y * factor, 1 / cropped.height),
      dpr: scale.dpr * factor,
    };
  }
  const { scaled, window, extended, padding, result: size } = sizesAt(plan, cropped, scale);
  const { rotate, flip } = plan;
  const mirrored = [(rotate === 90 || rotate === 180) !== flip[0], rotate >= 180 !== flip[1]] as const;
  const { x, y } = placeInside(
    window,
    extended,
    (plan.extend.on ? plan.extend : plan.extendRatio).gravity,
    scale.dpr,
  );
  return {
    shaping: [
      ...cut(picture, cropped, plan.crop?.gravity ?? plan.gravity, 1, mirrored),
      ...stretchTo(cropped, scaled, plan.filter),
      ...cut(scaled, window, plan.gravity, scale.dpr),
    ],
    framing: [...padTo(window, { ...extended, x, y }, color), ...padBy(padding, color)],
    size,
    dpr: scale.dpr,
  };
}
