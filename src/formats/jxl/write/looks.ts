import type { Encoder } from '../../../image/format.js';
import { qualityAt, type ScoreCurve } from '../../../image/score-curve.js';

/** The mean over photos. */
// prettier-ignore
const CURVE: ScoreCurve = [[1, -23], [35, 53], [60, 68.5], [75, 77.5], [87, 86.5], [96, 99]];

export const jxlLooks: Encoder['looks'] = (score) => ({ quality: qualityAt(CURVE, score) });
