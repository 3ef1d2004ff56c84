import { aimAt } from '../../../image/calibration.js';
import type { Encoder } from '../../../image/format.js';
import { stepFor } from './av1/quantisers.js';
import { AVIF_420, AVIF_444, AVIF_DRAWN } from './calibration.js';

export const DEFAULT_QUALITY = 50;
/** docs/performance.md has the table of time against size that this comes from. */
export const DEFAULT_EFFORT = 2;

/** Photographs stay under this share of drawn tiles, and screenshots over it, even from a JPEG. */
const MOSTLY_DRAWN = 0.42;
/**
 * Chroma is halved while its `halvingError` is under so much for each unit of the step. From `smallest` on, keeping it
 * saves bytes, but takes a third longer. So at the usual efforts a photo keeps it only where halving would show.
 */
const BEARABLE_HALVING = { smallest: 0.25, quickest: 0.7 };

export const adaptAvif: Encoder['adapt'] = (
  detail,
  { quality = DEFAULT_QUALITY, effort = DEFAULT_EFFORT },
) => {
  const drawn = detail.drawn > MOSTLY_DRAWN;
  const bearable = BEARABLE_HALVING[drawn || effort > DEFAULT_EFFORT ? 'smallest' : 'quickest'];
  return { subsampling: detail.halvingError > bearable * stepFor(quality) ? '444' : '420', drawn };
};

/** The scores of drawn pictures are foreseen less well, so they aim to lack only this share of what is allowed. */
const DRAWN_SHORTFALL = 0.85;

export const avifLooks: Encoder['looks'] = (score, { subsampling = '420', drawn }) =>
  drawn
    ? aimAt(100 - DRAWN_SHORTFALL * (100 - score), AVIF_DRAWN)
    : aimAt(score, subsampling === '420' ? AVIF_420 : AVIF_444);
