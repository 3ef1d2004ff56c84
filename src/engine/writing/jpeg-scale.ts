import { qualityAt, scoreAt, type ScoreCurve } from '../../image/score-curve.js';

/** The mean SSIMULACRA2 of photos as plain JPEG. */
// prettier-ignore
const SCALE: ScoreCurve = [
  [1, -109], [5, -52], [10, 6], [20, 41], [30, 54.5], [40, 62], [50, 66.5], [60, 70.5], [70, 75], [80, 80.5],
  [85, 83.5], [90, 88], [95, 93.5], [100, 95.5],
];

export const scoreOfJpegQuality = (quality: number): number => scoreAt(SCALE, quality);
export const jpegQualityFor = (score: number): number => Math.round(qualityAt(SCALE, score));
