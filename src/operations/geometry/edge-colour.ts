import { TRANSPARENT, type Colour } from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import { colourAt } from '../colour/pixel.js';

export type Sides = Readonly<Record<'top' | 'right' | 'bottom' | 'left', boolean>>;

export const ALL_SIDES: Sides = { top: true, right: true, bottom: true, left: true };

/** The most pixels that are read along a side. */
const MAX_READS = 128;

/** Colours whose samples differ by no more than this count as one ground. */
const LIKENESS = 0.05;

/** A ground must take this share of the edge. Otherwise the edge is busy, and its mean suits it best. */
const MIN_SHARE = 0.4;

/** As colour times alpha, and alpha. */
function pixelsAlong(frame: Raster, sides: Sides): number[][] {
  const { width, height } = frame.shape;
  const reads = Math.min(MAX_READS, Math.max(width, height));
  const pixels: Colour[] = [];
  for (let read = 0.5; read < reads; read++) {
    const [x, y] = [Math.floor((read * width) / reads), Math.floor((read * height) / reads)];
    if (sides.top) pixels.push(colourAt(frame, x, 0));
    if (sides.bottom) pixels.push(colourAt(frame, x, height - 1));
    if (sides.left) pixels.push(colourAt(frame, 0, y));
    if (sides.right) pixels.push(colourAt(frame, width - 1, y));
  }
  return pixels.map(([red, green, blue, alpha]) => [red * alpha, green * alpha, blue * alpha, alpha]);
}

/** The colour of the ground along some sides of a frame, whatever a subject that touches them adds. */
export function edgeColourOf(frame: Raster, sides: Sides): Colour {
  const pixels = pixelsAlong(frame, sides);
  const likeOf = (one: readonly number[]): number[][] =>
    pixels.filter((other) => other.every((sample, channel) => Math.abs(sample - one[channel]) <= LIKENESS));
  const spacing = Math.ceil(pixels.length / 32) | 1;
  const ground = pixels
    .filter((_, index) => index % spacing === 0)
    .map(likeOf)
    .reduce((most, group) => (group.length > most.length ? group : most));
  const chosen = ground.length >= MIN_SHARE * pixels.length ? ground : pixels;
  const [red, green, blue, alpha] = [0, 1, 2, 3].map((channel) =>
    chosen.reduce((sum, pixel) => sum + pixel[channel], 0),
  );
  return alpha > 0 ? [red / alpha, green / alpha, blue / alpha, alpha / chosen.length] : TRANSPARENT;
}
