import type { Region, Size } from './picture.js';

/** EXIF's numbers for what must be done to the stored pixels to show them upright. */
export type Orientation = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;

/** The same as moves: mirror the stored image along its own axes, then swap the axes. */
export interface Moves {
  readonly flipX: boolean;
  readonly flipY: boolean;
  readonly transpose: boolean;
}

const FLIP_X = [2, 3, 7, 8];
const FLIP_Y = [3, 4, 6, 7];
const ORIENTATIONS: readonly Orientation[] = [1, 2, 3, 4, 5, 6, 7, 8];

export const isOrientation = (value: number): value is Orientation =>
  ORIENTATIONS.includes(value as Orientation);

export function movesOf(orientation: Orientation): Moves {
  return {
    flipX: FLIP_X.includes(orientation),
    flipY: FLIP_Y.includes(orientation),
    transpose: orientation > 4,
  };
}

/** The one orientation that does `first` and then `second`. */
export function combineOrientations(first: Orientation, second: Orientation): Orientation {
  const [a, b] = [movesOf(first), movesOf(second)];
  const flipX = a.flipX !== (a.transpose ? b.flipY : b.flipX);
  const flipY = a.flipY !== (a.transpose ? b.flipX : b.flipY);
  const transpose = a.transpose !== b.transpose;
  const index = ORIENTATIONS.map(movesOf).findIndex(
    (moves) => moves.flipX === flipX && moves.flipY === flipY && moves.transpose === transpose,
  );
  return ORIENTATIONS[index];
}

export function orientedSize({ width, height }: Size, orientation: Orientation): Size {
  return movesOf(orientation).transpose ? { width: height, height: width } : { width, height };
}

/** Where a region of the oriented image lies in the `stored` one. */
export function storedRegion(region: Region, stored: Size, orientation: Orientation): Region {
  const { flipX, flipY, transpose } = movesOf(orientation);
  const { width, height } = orientedSize(region, orientation);
  const [x, y] = transpose ? [region.y, region.x] : [region.x, region.y];
  return {
    x: flipX ? stored.width - x - width : x,
    y: flipY ? stored.height - y - height : y,
    width,
    height,
  };
}
