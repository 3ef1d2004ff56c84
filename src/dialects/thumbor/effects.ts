import { intersect, wholeOf, type Size } from '../../image/picture.js';
import type { Canvas } from '../dialect.js';
import {
  call,
  cropTo,
  factorInside,
  padBy,
  scaledBy,
  stretchTo,
  transposed,
  turnBy,
} from '../shared/moves.js';
import type { Geometry } from './geometry.js';
import type { Effect, Plan } from './plan.js';

type Moved = Pick<Geometry, 'moves' | 'size'>;

const resized = (from: Size, size: Size): Moved => ({ moves: stretchTo(from, size), size });

function upscaled(size: Size, { width, height }: Size): Size {
  if (size.width >= width || size.height >= height) return size;
  const tall = Math.floor((size.height * width) / size.width);
  return tall <= height
    ? { width, height: tall }
    : { width: Math.floor((size.width * height) / size.height), height };
}

function filled(
  size: Size,
  box: Size,
  { color, flatten }: Effect & { kind: 'fill' },
  padding: Plan['padding'] = [0, 0, 0, 0],
): Moved {
  const [across, down] = [Math.max(box.width - size.width, 0), Math.max(box.height - size.height, 0)];
  const [left, top] = [(across >> 1) + padding[0], (down >> 1) + padding[1]];
  const [right, bottom] = [across - (across >> 1) + padding[2], down - (down >> 1) + padding[3]];
  const isPlain = color !== 'blur' && color !== 'auto';
  return {
    moves: [
      ...padBy([top, right, bottom, left], color),
      ...(flatten && isPlain ? [call('flatten', [color])] : []),
    ],
    size: { width: size.width + left + right, height: size.height + top + bottom },
  };
}

/** A number of pixels, from the far edge if negative; a percentage; or a word. */
function startOf(text: string, part: number, whole: number): number {
  if (text === 'center') return Math.floor((whole - part) / 2);
  if (text === 'right' || text === 'bottom') return whole - part;
  const value = parseFloat(text) || 0;
  const distance = Math.round(
    text.endsWith('p') ? (value * whole) / 100 : Math.abs(value) < 1 ? value * whole : value,
  );
  return text.startsWith('-') ? whole - part + distance : distance;
}

function marked(
  size: Size,
  { input, x, y, opacity, percent }: Effect & { kind: 'mark' },
  canvas: Canvas,
): string {
  const natural = canvas.sizeOf(input);
  const box = { width: (size.width * percent[0]) / 100, height: (size.height * percent[1]) / 100 };
  const { width, height } = scaledBy(natural, percent[0] || percent[1] ? factorInside(natural, box) : 1);
  const along = ['', 'x', 'y', 'both'][Number(x === 'repeat') + 2 * Number(y === 'repeat')];
  const place = { x: startOf(x, width, size.width), y: startOf(y, height, size.height) };
  return call('composite', [input], {
    ...place,
    w: width,
    h: height,
    opacity,
    ...(along && { tile: true, along }),
  });
}

function apply(effect: Effect, size: Size, box: Size, plan: Plan, canvas: Canvas): Moved {
  switch (effect.kind) {
    case 'moves':
      return { moves: [...effect.moves], size };
    case 'turn':
      return { moves: turnBy(effect.clockwise), size: effect.clockwise % 180 ? transposed(size) : size };
    case 'upscale':
      return resized(size, upscaled(size, box));
    case 'proportion': {
      const smaller = {
        width: Math.floor(size.width * effect.factor),
        height: Math.floor(size.height * effect.factor),
      };
      return resized(size, smaller.width && smaller.height ? smaller : size);
    }
    case 'fill':
      return filled(size, box, effect, plan.padding);
    case 'crop': {
      const [x, y, width, height] = effect.box.map((value, index) =>
        Math.round(value < 1 ? value * (index % 2 ? size.height : size.width) : value),
      );
      const region = intersect({ x, y, width, height }, wholeOf(size)) ?? wholeOf(size);
      return { moves: cropTo(size, region), size: region };
    }
    case 'mark':
      return { moves: [marked(size, effect, canvas)], size };
  }
}

/** The filters after the resize, in the URL's order. */
export function withEffects(geometry: Geometry, plan: Plan, canvas: Canvas): Moved {
  return plan.effects.reduce<Moved>(({ moves, size }, effect) => {
    const next = apply(effect, size, geometry.box, plan, canvas);
    return { moves: [...moves, ...next.moves], size: next.size };
  }, geometry);
}
