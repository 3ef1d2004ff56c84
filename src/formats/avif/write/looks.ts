import { aimAt } from '../../../image/calibration.js';
import type { Encoder } from '../../../image/format.js';
import { AVIF_420, AVIF_444 } from './calibration.js';

/** Above this score, halved chroma costs more in looks than it saves in bytes. */
const BEST_WITH_HALVED_CHROMA = 84;

export const avifLooks: Encoder['looks'] = (score, given) => {
  const { subsampling = score > BEST_WITH_HALVED_CHROMA ? '444' : '420' } = given;
  return { subsampling, ...aimAt(score, subsampling === '420' ? AVIF_420 : AVIF_444) };
};
