import type { Size } from '../../image/picture.js';

/** What to scale from: a drawing's size before rounding, as long as the picture is still the whole drawing. */
export function unroundedSize(picture: Size, exact: Size | undefined): Size {
  const candidates = exact ? [exact, { width: exact.height, height: exact.width }] : [];
  const roundsToPicture = ({ width, height }: Size): boolean =>
    Math.abs(width - picture.width) < 1 && Math.abs(height - picture.height) < 1;
  return candidates.find(roundsToPicture) ?? picture;
}
