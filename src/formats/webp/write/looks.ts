import type { Encoder } from '../../../image/format.js';
import { qualityAt, type ScoreCurve } from '../../../image/score-curve.js';

/** The mean over photos. */
// prettier-ignore
const CURVE: ScoreCurve = [[1, 14], [25, 54], [55, 68.5], [75, 75], [85, 82.5], [93, 90], [100, 95]];

export const webpLooks: Encoder['looks'] = (score) => ({ quality: qualityAt(CURVE, score) });
