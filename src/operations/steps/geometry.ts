import { orientedSize, type Orientation } from '../../image/orientation.js';
import { sameSize, wholeOf, type Picture, type Region, type Size } from '../../image/picture.js';
import type { CropStep, Filter, OrientStep, ResampleStep } from '../step.js';
import { FILTERS } from './filters.js';

// Each of these gives no step where nothing would change.

export function cropTo(input: Picture, region: Region): CropStep[] {
  if (sameSize(input, region)) return [];
  return [{ kind: 'crop', region, output: { ...input, width: region.width, height: region.height } }];
}

export function orientBy(input: Picture, orientation: Orientation): OrientStep[] {
  if (orientation === 1) return [];
  return [{ kind: 'orient', orientation, output: { ...input, ...orientedSize(input, orientation) } }];
}

export interface ResampleOptions {
  /** Default: the whole input. */
  readonly window?: Region;
  /** Default: Lanczos 3, which a decoder may approximate. */
  readonly filter?: Filter;
  readonly spread?: number;
}

export function resampleTo(
  input: Picture,
  size: Size,
  options: ResampleOptions = {},
): ResampleStep[] | CropStep[] {
  const { window = wholeOf(input), filter = FILTERS.lanczos3, spread = 1 } = options;
  const onPixels = Number.isInteger(window.x) && Number.isInteger(window.y);
  if (sameSize(window, size) && onPixels && filter.interpolates && spread === 1) return cropTo(input, window);
  return [
    {
      kind: 'resample',
      output: { ...input, width: size.width, height: size.height },
      window,
      filter,
      spread,
      approximate: !options.filter && spread === 1,
      bilevel: input.depth === 1 && filter === FILTERS.point,
      // Fixed-point weights have room for the named filters only.
      unclamped: spread !== 1 || !Object.values(FILTERS).includes(filter),
    },
  ];
}
