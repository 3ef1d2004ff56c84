import { qualityAt, type ScoreCurve } from './score-curve.js';

/** What foretells a picture's score at a given quality. Each is from 0 to 1, and most come from a mean over its tiles. */
export interface Measures {
  /** Fine texture of low contrast, which is the first to be lost and is much missed. */
  readonly grain: number;
  /** The same, in the shadows. */
  readonly darkGrain: number;
  /** The share of luma's variance that lies between neighbouring pixels, where contrast is high. */
  readonly sharpness: number;
  /** How much of the picture has high contrast. */
  readonly busyness: number;
  /** How much of it has edges in its chroma. */
  readonly colourEdges: number;
  /** A tile's side over the picture's. */
  readonly smallness: number;
  /** The share of the picture that was measured, from its top. */
  readonly seen: number;
}

/** What an encoder is told of a still before it starts. */
export interface Detail extends Measures {
  /** The same of what is left without any plain ground, if there is both. */
  readonly subject?: Measures;
  /** The squared error, in levels, of halving its chroma, with the worst tiles counting most. 0 if it is halved already. */
  readonly halvingError: number;
  /** Of the tiles that are not plain, the share that has sharp marks on a flat ground, as text and line art do. */
  readonly drawn: number;
}

export const MEASURES = ['grain', 'darkGrain', 'sharpness', 'busyness', 'colourEdges', 'smallness'] as const;

/** An encoder's scores as a regression on the measures. bench/calibration/main.js fits it. */
export interface Calibration {
  /** The mean of each of `MEASURES`. */
  readonly typical: readonly number[];
  /** By rising quality: the score of a typical picture, and what a unit more of each measure adds to it. */
  readonly rows: readonly (readonly [quality: number, score: number, ...slopes: number[]])[];
}

/** The options under which an encoder gives a typical photo some score. */
export interface QualityAim {
  readonly quality: number;
  /** A better `quality`, for a picture that has been measured. */
  readonly qualityFor: (detail: Detail) => number;
}

/**
 * No picture gets a quality at which a typical one would lack more or less of a perfect score than this, as a
 * multiple of what is aimed for. Beyond that the regression is a guess, or the score is out of the format's reach.
 */
const SHORTFALL_RANGE = { most: 1.6, least: 0.55 };
const PERFECT = 100;

function curveOf({ typical, rows }: Calibration, detail: Measures): ScoreCurve {
  // A top is often sky, and says little about the rest, which is taken to be typical.
  const excess = MEASURES.map(
    (name, index) => (detail[name] - typical[index]) * (name === 'smallness' ? 1 : detail.seen),
  );
  let best = -Infinity;
  return rows.map(([quality, score, ...slopes]) => {
    const foreseen = slopes.reduce((sum, slope, index) => sum + slope * excess[index], score);
    return [quality, (best = Math.max(best, foreseen))];
  });
}

export function aimAt(score: number, calibration: Calibration): QualityAim {
  const typical: ScoreCurve = calibration.rows.map(([quality, mean]) => [quality, mean]);
  const [lowest, highest] = [SHORTFALL_RANGE.most, SHORTFALL_RANGE.least].map((factor) =>
    qualityAt(typical, PERFECT - factor * (PERFECT - score)),
  );
  const needs = (measures: Measures): number => qualityAt(curveOf(calibration, measures), score);
  return {
    quality: qualityAt(typical, score),
    // A plain ground flatters the whole picture's score, and the subject is what people look at.
    qualityFor: (detail) =>
      Math.min(Math.max(needs(detail), needs(detail.subject ?? detail), lowest), highest),
  };
}
