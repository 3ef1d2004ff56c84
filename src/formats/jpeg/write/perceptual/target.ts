// Turns the score that is aimed for into the error that a bit is worth. A picture's shortfall is 100 less its
// SSIMULACRA2 score; the formulas for it are regressions over pictures of 220 to 1,200 pixels a side.

import type { Job } from '../../../../image/job.js';
import type { HeldPlane } from './held-plane.js';
import type { PlaneQuantiser } from './quantiser.js';

/** A typical photograph's shortfall is `TYPICAL_SHORTFALL * bitWorth ** SHORTFALL_POWER`. */
const TYPICAL_SHORTFALL = 18;
const SHORTFALL_POWER = 0.315;
/** The second survey has the steps that the first one fitted. */
const SURVEYS = 2;
/** How far a picture's bit may be worth less or more than a typical one's. Beyond that the regression is a guess. */
const WORTH_RANGE = [0.25, 3];
/** Chroma is halved while its edges are below this, for each unit that a bit is worth. */
const BEARABLE_HALVING_LOSS = 110;

/** The regressions foresee about a point more of shortfall than the results have. */
const shortfallFor = (quality: number): number => 101.2 - quality;

const typicalWorth = (quality: number): number =>
  (shortfallFor(quality) / TYPICAL_SHORTFALL) ** (1 / SHORTFALL_POWER);

/** The area that is not plain ground. A score is aimed at for that part, however much ground lies around it. */
const subjectPixelsOf = (planes: readonly HeldPlane[]): number =>
  Math.max(...planes.map((plane) => plane.detailedPixels), 1);

/** Errors that gather in a few blocks, as in a drawing, weigh more than their mean says. */
function predictShortfall(quantisers: readonly PlaneQuantiser[], bitWorth: number): number {
  const subjectPixels = subjectPixelsOf(quantisers.map(({ held }) => held));
  const surveys = quantisers.map((quantiser) => quantiser.survey(subjectPixels));
  const mean = surveys.reduce((sum, survey) => sum + survey.mean, 0);
  if (mean === 0) return 0;
  const unevenness = surveys.reduce((sum, survey) => sum + survey.rootMeanSquare, 0) / mean;
  const halved = quantisers.some(({ held }) => held.plane.stepX > 1);
  return (
    (halved ? 5.07 : 4.88) * bitWorth ** 0.159 * mean ** 0.234 * unevenness ** 0.28 * subjectPixels ** 0.02
  );
}

/** For a picture that has not been seen yet. */
export function tuneForTypical(quantisers: readonly PlaneQuantiser[], quality: number): void {
  for (const quantiser of quantisers) quantiser.tune(typicalWorth(quality));
}

/** Fits the steps to the picture, and makes them coarser or finer until a sample of its blocks promises the score. */
export async function tuneForPicture(
  quantisers: readonly PlaneQuantiser[],
  quality: number,
  job: Job,
): Promise<void> {
  let bitWorth = typicalWorth(quality);
  const [least, most] = WORTH_RANGE.map((factor) => factor * bitWorth);
  tuneForTypical(quantisers, quality);
  for (let round = 0; round < SURVEYS; round++) {
    const room = shortfallFor(quality) / predictShortfall(quantisers, bitWorth);
    bitWorth = Math.min(Math.max(bitWorth * room ** (1 / SHORTFALL_POWER), least), most);
    for (const quantiser of quantisers) quantiser.tune(bitWorth);
    await job.pause();
  }
}

/** Whether halving the chroma planes saves more than it costs in looks. */
export function bearsHalving(planes: readonly HeldPlane[], quality: number): boolean {
  const loss = planes.slice(1).reduce((sum, plane) => sum + plane.halvingLoss(subjectPixelsOf(planes)), 0);
  return loss < BEARABLE_HALVING_LOSS * typicalWorth(quality);
}
