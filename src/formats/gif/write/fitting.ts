// A resize blends a few colours into many. To keep them all would make the file several times larger, so a
// picture that had a palette is held to a little less error than that palette would give it.
import type { Quantiser, Survey } from '../../../colour/palette/index.js';
import type { WriteContext } from '../../../image/format.js';
import { HOLE } from './packer.js';

// Errors are the mean squared error of a channel, over the pixels that a frame changes.

/** Our share of the error that the input's palette would give. */
const SHARE_OF_ERROR = 0.85;
/** Less than this cannot be seen, and more than that is ugly whatever the palette was. */
const LEAST_GOAL = 0.25;
const GREATEST_GOAL = 400;
/** The error that a string of pixels may add to save a code, as a multiple of one pixel's. */
const BUDGET = 2;
/** The global palette is worth a trial if its error is no more than this many times the goal. */
const TOLERATED = 1.3;
/** A file grows with this power of the error that it avoids. */
const SIZE_OF_ACCURACY = 0.4;

/** Colours to try for a frame. */
export interface Fit {
  readonly colours: readonly number[];
  /** What its bytes count for, which is more if it misses the goal. */
  readonly weight: number;
  /** As in `Freedom`. */
  readonly budget: number;
}

export const needsFitting = ({ blended, source }: WriteContext): boolean =>
  blended !== undefined && source.paletteSize !== undefined;

function sourceColours({ blended, source: { palette } }: WriteContext): number[] | undefined {
  if (!palette || blended !== 'only') return undefined;
  return Array.from({ length: palette.length / 3 }, (_, index) => {
    const [red, green, blue] = palette.subarray(3 * index);
    return (red | (green << 8) | (blue << 16) | (255 << 24)) >>> 0;
  });
}

/** The palettes of at most `limit` entries that are worth trying: one made for the pixels, and perhaps the global one. */
export async function fitsFor(
  quantiser: Quantiser,
  survey: Survey,
  limit: number,
  globalColours: readonly number[],
  context: WriteContext,
): Promise<Fit[]> {
  const before = sourceColours(context);
  const wanted = before ? SHARE_OF_ERROR * quantiser.errorWith(survey, before) : 0;
  const goal = Math.min(Math.max(wanted, LEAST_GOAL), GREATEST_GOAL);
  const own = await quantiser.coloursFor(survey, limit, goal);
  const reached = Math.max(quantiser.errorWith(survey, own), goal);
  // Where even the most colours miss the goal, there is less error to spare.
  const budget = Math.ceil(3 * BUDGET * Math.sqrt(goal * reached));
  const fits: Fit[] = [{ colours: own, weight: 1, budget }];
  const shared = globalColours.filter((colour) => colour !== HOLE);
  if (shared.length === 0 || shared.length + Number(survey.transparent) > limit) return fits;
  const excess = Math.max(quantiser.errorWith(survey, shared) / reached, 1);
  return excess > TOLERATED
    ? fits
    : [...fits, { colours: shared, weight: excess ** SIZE_OF_ACCURACY, budget }];
}
