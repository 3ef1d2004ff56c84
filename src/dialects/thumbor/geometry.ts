import { wholeOf, type Region, type Size } from '../../image/picture.js';
import { call, cropTo, flipBy, stretchTo, transposed } from '../shared/moves.js';
import { clamp, roundEven } from '../shared/numbers.js';
import type { Plan } from './plan.js';

// thumbor's arithmetic, step for step. imagor's differs by a pixel at most.

/** imagor takes shares of the size where all four numbers are small. */
function inPixels(box: readonly number[], { width, height }: Size, { flavour }: Plan): number[] {
  const isShares = flavour === 'imagor' && box[0] < 1 && box[1] < 1 && box[2] <= 1 && box[3] <= 1;
  return box.map((value, index) => Math.round(isShares ? value * (index % 2 ? height : width) : value));
}

/** The manual crop, within the picture. One that is empty is no crop. */
export function manualCrop(plan: Plan, picture: Size): Region {
  const spare = plan.flavour === 'imagor' ? 1 : 0;
  const [x, y, right, bottom] = inPixels(plan.crop ?? [0, 0, 0, 0], picture, plan).map((value, index) =>
    clamp(value, 0, (index % 2 ? picture.height : picture.width) - spare),
  );
  return right > x && bottom > y ? { x, y, width: right - x, height: bottom - y } : wholeOf(picture);
}

function focusOf(plan: Plan, picture: Size, whole: Size): { x: number; y: number } {
  const crop = manualCrop(plan, whole);
  const points = plan.focalBoxes
    .map((box) => inPixels(box, whole, plan))
    .map(([left, top, right, bottom]) => ({
      x: left + Math.floor((right - left) / 2) - crop.x,
      y: top + Math.floor((bottom - top) / 2) - crop.y,
      weight: Math.max((right - left) * (bottom - top), 1),
    }))
    .filter(({ x, y }) => !plan.crop || (x >= 0 && y >= 0 && x <= crop.width && y <= crop.height));
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  const mean = (axis: 'x' | 'y'): number =>
    points.reduce((sum, point) => sum + point[axis] * point.weight, 0) / total;
  const [x, y] =
    total > 0 ? [mean('x'), mean('y')] : [plan.align[0] * picture.width, plan.align[1] * picture.height];
  return { x: Math.floor(x), y: Math.floor(y) };
}

function windowFor({ width, height }: Size, target: Size): Size {
  const hundredths = (size: Size): string => (size.width / size.height).toFixed(2);
  if (hundredths({ width, height }) === hundredths(target)) return { width, height };
  return target.width / width > target.height / height
    ? { width, height: clamp(roundEven((width * target.height) / target.width), 1, height) }
    : { width: clamp(Math.ceil((target.width * height) / target.height), 1, width), height };
}

function fittedSize({ width, height }: Size, target: Size, full: boolean): Size {
  if (!full && width <= target.width && height <= target.height) return { width, height };
  const [across, down] = [width / target.width, height / target.height];
  return (full ? across <= down : across >= down)
    ? { width: target.width, height: Math.max(Math.round((height * target.width) / width), 1) }
    : { width: Math.max(Math.round((width * target.height) / height), 1), height: target.height };
}

export interface Geometry {
  readonly moves: string[];
  readonly size: Size;
  /** The box that later filters fill or grow to. A side of 0 is unset. */
  readonly box: Size;
}

/** From the picture after the trim and the manual crop. `whole` is its size before them. */
export function geometryOf(plan: Plan, picture: Size, whole: Size): Geometry {
  const sideOf = (axis: keyof Size): number => {
    const asked = plan[axis] === 'orig' ? picture[axis] : plan[axis];
    return Math.min(asked, plan.maxSize[axis] || Infinity, plan.noUpscale ? whole[axis] : Infinity);
  };
  let box = { width: sideOf('width'), height: sideOf('height') };
  const { width, height } = picture;
  let target = {
    width: Math.max(box.width || (box.height ? roundEven((box.height * width) / height) : width), 1),
    height: Math.max(box.height || (box.width ? roundEven((box.width * height) / width) : height), 1),
  };
  const flips = flipBy(...plan.flip);
  if (plan.fitIn && !plan.stretch) {
    if (plan.fitIn.adaptive && (width - height) * (target.width - target.height) < 0)
      [box, target] = [transposed(box), transposed(target)];
    const size = fittedSize(picture, target, plan.fitIn.full);
    const resize = stretchTo(picture, size);
    if (resize.length > 0)
      box = { width: Math.max(box.width, size.width), height: Math.max(box.height, size.height) };
    return { moves: [...resize, ...flips], size, box };
  }
  const window = plan.stretch ? picture : windowFor(picture, target);
  if (plan.detector && plan.focalBoxes.length === 0 && !plan.stretch)
    return {
      moves: [
        call('resize', [target.width, target.height], { fit: 'cover', gravity: plan.detector }),
        ...flips,
      ],
      size: target,
      box,
    };
  const focus = focusOf(plan, picture, whole);
  const start = (middle: number, axis: keyof Size): number =>
    roundEven(clamp(middle - window[axis] / 2, 0, picture[axis] - window[axis]));
  const region = {
    width: window.width,
    height: window.height,
    x: start(focus.x, 'width'),
    y: start(focus.y, 'height'),
  };
  return { moves: [...cropTo(picture, region), ...stretchTo(window, target), ...flips], size: target, box };
}
