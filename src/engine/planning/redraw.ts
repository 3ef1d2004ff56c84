import type { Limits } from '../../image/limits.js';
import { scaleRegion, type Picture } from '../../image/picture.js';
import type { ResampleStep, Step } from '../../operations/step.js';
import { FILTERS } from '../../operations/steps/filters.js';
import { resampleTo } from '../../operations/steps/geometry.js';
import { reduces } from './leading-geometry.js';

/** A rotation interpolates, which shows unless it works at twice the final resolution. Large results do without. */
const OVERSAMPLING = { factor: 2, maxPixels: 4e6 };

/** The job's memory for each pixel that is drawn: four times what the drawing itself is likely to take. */
const BYTES_PER_PIXEL = 128;

const onlyMoves = ({ kind }: Step): boolean => kind === 'crop' || kind === 'orient';

const isScalable = (step: Step): boolean =>
  onlyMoves(step) ||
  (!step.bilevel && (step.kind === 'samples' || (step.kind === 'pixels' && step.scalable === true)));

const larger = (picture: Picture, scale: number): Picture => ({
  ...picture,
  width: scale * picture.width,
  height: scale * picture.height,
});

function scaled(step: Step, scale: number): Step {
  const output = larger(step.output, scale);
  if (step.kind === 'crop') return { ...step, output, region: scaleRegion(step.region, scale) };
  if (step.kind === 'pixels') return { ...step, output, build: (from, to) => step.build(from, to, scale) };
  return { ...step, output };
}

/** A whole number, so that every size and place on the way stays exact. */
function scaleFor({ window, output }: ResampleStep, pictures: readonly Picture[], limits: Limits): number {
  const pixels = Math.max(...pictures.map(({ width, height }) => width * height));
  const within = (most: number): number => Math.floor(Math.sqrt(most / pixels));
  const needed = Math.max(output.width / window.width, output.height / window.height);
  const oversampled = Math.min(Math.ceil(OVERSAMPLING.factor * needed), within(OVERSAMPLING.maxPixels));
  const allowed = within(Math.min(limits.maxJobMemory / BYTES_PER_PIXEL, limits.maxOutputPixels));
  return Math.min(Math.max(Math.ceil(needed), oversampled), allowed);
}

/**
 * Steps with the same geometry that have a drawing drawn at the size that their first resize enlarges it to.
 * Nothing if that resize does not enlarge, or if a step before it works only at the planned size.
 */
export function drawnLarger(
  drawing: Picture,
  steps: readonly Step[],
  limits: Limits,
): readonly Step[] | undefined {
  const end = steps.findIndex((step) => !isScalable(step));
  const resize = steps[end] as Step | undefined;
  if (resize?.kind !== 'resample' || resize.unclamped || reduces(resize)) return undefined;
  // The decoder itself draws a resize that follows only crops and turns.
  const start = steps.findIndex((step) => !onlyMoves(step));
  if (start === end) return steps;

  const drawn = start > 0 ? steps[start - 1].output : drawing;
  const between = steps.slice(start, end);
  const scale = scaleFor(resize, [drawn, ...between.map(({ output }) => output)], limits);
  if (scale < 2) return undefined;
  return [
    ...steps.slice(0, start),
    ...resampleTo(drawn, larger(drawn, scale)),
    ...between.map((step) => scaled(step, scale)),
    { ...resize, window: scaleRegion(resize.window, scale), filter: FILTERS.lanczos3 },
    ...steps.slice(end + 1),
  ];
}
