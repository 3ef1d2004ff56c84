import type { Region, Size } from '../../image/picture.js';
import { SIDE_STEP } from './network.js';

/** `quick` finds the faces that a crop should keep. `thorough` also finds small ones, at up to twenty times the cost. */
export type Search = 'quick' | 'thorough';

/** One run of the network: a region of the picture once that is scaled. It may reach past the picture. */
export interface View extends Region {
  readonly scale: number;
}

/** The scaled picture has the area of a square with such a side. The model finds faces from about 10 pixels on. */
const SIDES = { near: 96, usual: 224, far: [416, 832] };

/** Enlarging further finds no more, and would make every frame of a tiny animation as dear as a photo. */
const MAX_SCALES = { usual: 2, far: 1 };

/** A scale is worth running only if it is this much above the one before. */
const MIN_SCALE_STEP = 1.4;

/** A second look shows a face at this size, in a view of this side. */
const CLOSE_UP = { face: 32, side: 96 };

/** A picture that is thinner counts as having this ratio, which bounds the work. */
const MAX_RATIO = 16;

/** The longest side of a view, which bounds the memory. */
export const MAX_VIEW_SIDE = 448;

/** Faces that are larger than this are found at the next smaller scale. */
const OVERLAP = 64;

const roundUp = (length: number): number => Math.max(Math.ceil(length / SIDE_STEP - 1e-6), 1) * SIDE_STEP;

/** The starts and the length of the fewest equal pieces that cover a side. */
function piecesOf(side: number): { starts: number[]; length: number } {
  const count = Math.max(Math.ceil((side - OVERLAP) / (MAX_VIEW_SIDE - OVERLAP)), 1);
  const length = Math.min(roundUp((side + (count - 1) * OVERLAP) / count), MAX_VIEW_SIDE);
  if (count === 1) return { starts: [Math.round((side - length) / 2)], length };
  return {
    starts: Array.from({ length: count }, (_, index) => Math.round((index * (side - length)) / (count - 1))),
    length,
  };
}

function scaleFor({ width, height }: Size, side: number): number {
  return side / Math.sqrt(Math.max(width * height, Math.max(width, height) ** 2 / MAX_RATIO));
}

function viewsAt(picture: Size, scale: number): View[] {
  const [across, down] = [piecesOf(picture.width * scale), piecesOf(picture.height * scale)];
  return down.starts.flatMap((y) =>
    across.starts.map((x) => ({ x, y, width: across.length, height: down.length, scale })),
  );
}

/** The scale below which a picture has too few pixels for a search. */
export const scaleNeeded = (picture: Size, search: Search): number =>
  scaleFor(picture, search === 'quick' ? SIDES.usual : Math.max(...SIDES.far));

export function viewsFor(picture: Size, search: Search): View[] {
  const far = search === 'quick' ? [] : SIDES.far;
  const scales: number[] = [];
  for (const side of [SIDES.near, SIDES.usual, ...far]) {
    const scale = Math.min(scaleFor(picture, side), far.includes(side) ? MAX_SCALES.far : MAX_SCALES.usual);
    if (scale >= MIN_SCALE_STEP * (scales.at(-1) ?? 0)) scales.push(scale);
  }
  return scales.flatMap((scale) => viewsAt(picture, scale));
}

/** A view with a region in its middle, at a size that the model is sure of. */
export function closeUpOf({ x, y, width, height }: Region): View {
  const { face, side } = CLOSE_UP;
  const scale = face / Math.max(width, height);
  const startOf = (middle: number): number => Math.round(middle * scale - side / 2);
  return { x: startOf(x + width / 2), y: startOf(y + height / 2), width: side, height: side, scale };
}

/** The most pixels in a view of a search. */
export const mostPixels = (views: readonly View[]): number =>
  Math.max(CLOSE_UP.side ** 2, ...views.map(({ width, height }) => width * height));
