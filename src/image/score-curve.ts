/** The SSIMULACRA2 that an encoder gives at some qualities. Both rise. */
export type ScoreCurve = readonly (readonly [quality: number, score: number])[];

/** Follows straight lines between the points, and stops at the first and the last. */
function along(curve: ScoreCurve, from: 0 | 1, value: number): number {
  const to = 1 - from;
  const above = curve.findIndex((point) => point[from] >= value);
  if (above <= 0) return curve[above < 0 ? curve.length - 1 : 0][to];
  const [low, high] = curve.slice(above - 1);
  return low[to] + ((high[to] - low[to]) * (value - low[from])) / (high[from] - low[from]);
}

export const scoreAt = (curve: ScoreCurve, quality: number): number => along(curve, 0, quality);
export const qualityAt = (curve: ScoreCurve, score: number): number => along(curve, 1, score);
