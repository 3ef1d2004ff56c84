import { qualityAt, scoreAt, type ScoreCurve } from '../../image/score-curve.js';

/** The mean SSIMULACRA2 of photos as plain JPEG, from bench/calibration/main.js. */
// prettier-ignore
const SCALE: ScoreCurve = [
  [1, -117.5], [5, -59.2], [10, 0.8], [20, 39.4], [30, 53.7], [40, 61.6], [50, 66.6], [60, 70.3], [70, 75.2],
  [80, 80.8], [85, 84.1], [90, 88.4], [95, 93.8], [100, 95.6],
];

export const scoreOfJpegQuality = (quality: number): number => scoreAt(SCALE, quality);
export const jpegQualityFor = (score: number): number => Math.round(qualityAt(SCALE, score));
