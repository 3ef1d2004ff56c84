import { aimAt } from '../../../image/calibration.js';
import type { Encoder } from '../../../image/format.js';
import { stepFor } from './av1/quantisers.js';
import { AVIF_420, AVIF_444 } from './calibration.js';

export const DEFAULT_QUALITY = 50;

/** Chroma is halved while its `halvingError` is under this for each unit of the step. */
const BEARABLE_HALVING = 0.25;
/** Photographs stay under this share of drawn tiles, and screenshots over it, even from a JPEG. */
const MOSTLY_DRAWN = 0.42;

export const adaptAvif: Encoder['adapt'] = (detail, { quality = DEFAULT_QUALITY }) => ({
  subsampling: detail.halvingError > BEARABLE_HALVING * stepFor(quality) ? '444' : '420',
  drawn: detail.drawn > MOSTLY_DRAWN,
});

export const avifLooks: Encoder['looks'] = (score, { subsampling = '420' }) =>
  aimAt(score, subsampling === '420' ? AVIF_420 : AVIF_444);
