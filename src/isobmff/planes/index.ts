import type { DecodeHints, Decoder } from '../../image/format.js';
import { intersect, wholeOf } from '../../image/picture.js';
import { FULL_RESOLUTION, type PlaneImage, type PlaneView } from './image.js';
import { interleavedDecoder } from './interleave.js';
import { IDENTITY } from './matrix.js';
import { isJfif, planarDecoder } from './planar.js';

/**
 * Other depths and matrices are converted to JPEG's planes only before a reduction of at least this, which hides
 * that luma is then corrected by chroma that has not been interpolated.
 */
const CONVERTED_FROM = 1.5;

function suitsPlanes(image: PlaneImage, { reduction }: PlaneView): boolean {
  const { colour, alpha, signal, aperture, deep } = image;
  const { chroma } = colour.facts;
  const { x, y } = chroma ?? FULL_RESOLUTION;
  if (alpha || deep || colour.image.animated || aperture.x % x !== 0 || aperture.y % y !== 0) return false;
  return isJfif(image) || (reduction >= CONVERTED_FROM && !(chroma && signal.matrix === IDENTITY));
}

function viewOf({ aperture }: PlaneImage, { region = wholeOf(aperture), resize }: DecodeHints): PlaneView {
  const shifted = { ...region, x: aperture.x + region.x, y: aperture.y + region.y };
  const reduction = resize
    ? Math.min(resize.window.width / resize.size.width, resize.window.height / resize.size.height)
    : 1;
  return { region: intersect(shifted, aperture) ?? aperture, reduction: Math.max(reduction, 1) };
}

/** Decodes only the tiles that `hints.region` touches, and holds no more than a row of them. */
export function planesDecoder(image: PlaneImage, hints: DecodeHints): Decoder {
  const view = viewOf(image, hints);
  if (!suitsPlanes(image, view)) return interleavedDecoder(image, view);
  // Widening the range of planes and then joining them would round twice.
  const interleaved = image.signal.fullRange ? undefined : interleavedDecoder(image, view);
  return { ...planarDecoder(image, view), interleaved };
}
