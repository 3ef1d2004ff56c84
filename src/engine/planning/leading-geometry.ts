import type { DecodeHints } from '../../image/format.js';
import {
  combineOrientations,
  orientedSize,
  storedRegion,
  type Orientation,
} from '../../image/orientation.js';
import { intersect, wholeOf, type Region, type Size } from '../../image/picture.js';
import type { ResampleStep, Step } from '../../operations/step.js';

/** Covers a chroma sample on either side, at any subsampling. */
const CHROMA_MARGIN = 8;

/**
 * The geometry that a pipeline begins with, rewritten as crop, then resize, then orient, in stored
 * coordinates. In that order the decoder can help with the first two, and the last turns the thumbnail.
 */
export interface LeadingGeometry {
  readonly crop: Region;
  /** Its window is relative to `crop`. Of its output, only the size counts. */
  readonly resample?: ResampleStep;
  readonly orientation: Orientation;
  /** The steps after the leading geometry. */
  readonly rest: readonly Step[];
}

export const reduces = ({ window, output }: ResampleStep): boolean =>
  output.width <= window.width + 1e-6 && output.height <= window.height + 1e-6;

const shift = (region: Region, by: Region): Region => ({ ...region, x: region.x + by.x, y: region.y + by.y });

/** The resize that makes only a region of another's output. */
function partOf(step: ResampleStep, { x, y, width, height }: Region): ResampleStep {
  const { window, output } = step;
  const [across, down] = [window.width / output.width, window.height / output.height];
  return {
    ...step,
    window: {
      x: window.x + x * across,
      y: window.y + y * down,
      width: width * across,
      height: height * down,
    },
    output: { ...output, width, height },
  };
}

/** `takes` says whether a resize may be part of the leading geometry. */
export function splitLeadingGeometry(
  stored: Size,
  steps: readonly Step[],
  takes: (step: ResampleStep) => boolean,
): LeadingGeometry {
  let crop = wholeOf(stored);
  let resample: ResampleStep | undefined;
  let orientation: Orientation = 1;
  let count = 0;
  for (const step of steps) {
    if (step.kind === 'orient') {
      orientation = combineOrientations(orientation, step.orientation);
    } else if (step.kind === 'crop' && !resample) {
      crop = shift(storedRegion(step.region, crop, orientation), crop);
    } else if (step.kind === 'crop' && resample) {
      resample = partOf(resample, storedRegion(step.region, resample.output, orientation));
    } else if (
      step.kind === 'resample' &&
      !resample &&
      takes(step) &&
      (orientation === 1 || step.filter.continuous)
    ) {
      const output = { ...step.output, ...orientedSize(step.output, orientation) };
      resample = { ...step, output, window: storedRegion(step.window, crop, orientation) };
    } else break;
    count++;
  }
  return { crop, resample, orientation, rest: steps.slice(count) };
}

/** The part of the stored image that becomes the leading geometry's output. */
export const windowOf = ({ crop, resample }: LeadingGeometry): Region =>
  resample ? shift(resample.window, crop) : crop;

/** The stored pixels that can affect the leading geometry's output. */
export function regionOf(leading: LeadingGeometry, stored: Size): DecodeHints['region'] {
  const window = windowOf(leading);
  const { resample } = leading;
  const reduction = resample
    ? Math.max(window.width / resample.output.width, window.height / resample.output.height)
    : 0;
  // A chroma sample covers two output pixels, or four source pixels, so its filter reaches that much further.
  const reach = resample ? resample.filter.support * resample.spread * Math.max(2 * reduction, 4) : 0;
  const margin = Math.ceil(reach) + CHROMA_MARGIN;
  const [x, y] = [Math.floor(window.x) - margin, Math.floor(window.y) - margin];
  const around = {
    x,
    y,
    width: Math.ceil(window.width) + 2 * margin + 1,
    height: Math.ceil(window.height) + 2 * margin + 1,
  };
  return intersect(around, wholeOf(stored));
}
