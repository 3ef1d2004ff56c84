import type { Encoder } from '../../image/format.js';
import { qualityAt, type ScoreCurve } from '../../image/score-curve.js';

/** The mean over photos. */
// prettier-ignore
const CURVE: ScoreCurve = [[1, -60], [15, -8], [35, 41.5], [50, 63.5], [62, 74.5], [80, 84], [95, 96]];

export const avifLooks: Encoder['looks'] = (score) => ({ quality: qualityAt(CURVE, score) });
