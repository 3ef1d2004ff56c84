import type { Region, Size } from '../../image/picture.js';
import type { Face } from './detector.js';

/** What lies around the model's box, in shares of its size. Above it are the hair and some room. */
const HEAD = { above: 0.65, below: 0.15, beside: 0.2 };

/** Portraits have their faces a little above the middle. */
const EYE_LEVEL = 0.42;

/** More faces than this would not move the window, only cost time. */
const MAX_FACES = 64;

function unionOf(regions: readonly Region[]): Region {
  const [x, y] = [Math.min(...regions.map(({ x }) => x)), Math.min(...regions.map(({ y }) => y))];
  return {
    x,
    y,
    width: Math.max(...regions.map((region) => region.x + region.width)) - x,
    height: Math.max(...regions.map((region) => region.y + region.height)) - y,
  };
}

/** A face's box, grown by shares of its size. */
export const grown = ({ x, y, width, height }: Region, { above, below, beside }: typeof HEAD): Region => ({
  x: x - beside * width,
  y: y - above * height,
  width: (1 + 2 * beside) * width,
  height: (1 + above + below) * height,
});

const weightOf = (faces: readonly Face[]): number =>
  faces.reduce((sum, { width, height, score }) => sum + width * height * score, 0);

/** The weightiest group of faces that fits in the window whole, or else the weightiest face. */
function groupFor(faces: readonly Face[], size: Size): Face[] {
  const ranked = [...faces].sort((a, b) => weightOf([b]) - weightOf([a])).slice(0, MAX_FACES);
  const fits = ({ width, height }: Size): boolean => width <= size.width && height <= size.height;
  return ranked
    .map((seed) =>
      ranked.reduce(
        (group, face) => (face !== seed && fits(unionOf([...group, face])) ? [...group, face] : group),
        [seed],
      ),
    )
    .reduce((best, group) => (weightOf(group) > weightOf(best) ? group : best));
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/** The region of `size` that keeps the most of some faces, with their heads if there is room. */
export function faceWindow(faces: readonly Face[], whole: Size, size: Size): Region {
  const group = groupFor(faces, size);
  const [box, heads] = [unionOf(group), unionOf(group.map((face) => grown(face, HEAD)))];
  function startOf(axis: 'x' | 'y', side: keyof Size, level: number): number {
    const [length, spare] = [size[side], size[side] - box[side]];
    const wanted = box[axis] + box[side] / 2 - level * length;
    // Where the heads do not fit, what room there is goes to each side in proportion.
    const start =
      heads[side] <= length
        ? clamp(wanted, heads[axis] + heads[side] - length, heads[axis])
        : box[axis] - spare * (spare > 0 ? (box[axis] - heads[axis]) / (heads[side] - box[side]) : 0.5);
    return clamp(Math.round(start), 0, whole[side] - length);
  }
  return {
    x: startOf('x', 'width', 0.5),
    y: startOf('y', 'height', EYE_LEVEL),
    width: size.width,
    height: size.height,
  };
}
