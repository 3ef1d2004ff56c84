import type { BandPipeline } from '../../../image/pipeline.js';
import type { Region, Size } from '../../../image/picture.js';
import type { Plane } from '../../../image/planar.js';
import { STRIP_ROWS } from '../../../image/strip.js';
import type { Filter } from '../../../operations/step.js';
import { FILTERS } from '../../../operations/steps/filters.js';
import { inLanes, type Lane } from './lanes.js';
import { createPlaneResampler } from './plane-resampler.js';
import { resamplerMemory, type ResamplePlan } from './resample-plan.js';
import type { Axis } from './weights.js';

/** Without enlarging, the reach of any filter on chroma is under this many rows of the output picture. */
const LAG_ROWS = 4 * STRIP_ROWS;

/** A part of a planar picture, and the grid to bring it onto. */
export interface View {
  /** The part that becomes the output. */
  readonly window: Region;
  /** No larger than `window`. */
  readonly size: Size;
  readonly planes: readonly Plane[];
  /** For a resize: its filter, and the region that the taps stay in. */
  readonly resize?: { readonly filter: Filter; readonly bounds: Region };
}

/** Chroma is averaged down. On the way up it is interpolated where libjpeg interpolates it, and else repeated. */
function gridFilter(plane: Plane, step: number): Filter {
  if (step > 1) return FILTERS.box;
  const smooth =
    [plane.stepX, plane.stepY].every((size) => size === 1 || size === 2) &&
    (plane.stepX === 1 || plane.width > 2);
  return smooth ? FILTERS.triangle : FILTERS.point;
}

function planFor(from: Plane, to: Plane, { window, size, resize }: View): ResamplePlan {
  const axis = (origin: 'x' | 'y', length: 'width' | 'height', pitch: 'stepX' | 'stepY'): Axis => {
    const inSamples = (pixels: number): number => (pixels - from[origin]) / from[pitch];
    const reduction = window[length] / size[length];
    const step = (reduction * to[pitch]) / from[pitch];
    const bounds = resize?.bounds;
    // Halved chroma that a resize still enlarges looks as in a viewer only if it is interpolated as a viewer does.
    const enlargesChroma = step < 1 && from[pitch] === 2;
    return {
      low: bounds ? Math.floor(inSamples(bounds[origin])) : 0,
      high: Math.min(bounds ? Math.ceil(inSamples(bounds[origin] + bounds[length])) : Infinity, from[length]),
      start: inSamples(window[origin] + to[origin] * reduction),
      step,
      count: to[length],
      filter: resize && !enlargesChroma ? resize.filter : gridFilter(from, step),
      spread: 1,
    };
  };
  return {
    across: axis('x', 'width', 'stepX'),
    down: axis('y', 'height', 'stepY'),
    layout: 'bytes',
    channels: 1,
    alpha: false,
  };
}

/** Crops, resizes and changes the subsampling of planes in one pass each. Its bands cover `STRIP_ROWS` rows. */
export function regrid(source: BandPipeline, view: View): BandPipeline {
  const lanes = view.planes.map((plane, index): Lane => {
    const plan = planFor(source.shape.planes[index], plane, view);
    return {
      plane,
      memory: resamplerMemory(plan),
      lag: LAG_ROWS / plane.stepY,
      start: (workspace) => createPlaneResampler(workspace, plan),
    };
  });
  return inLanes(source, view.size, lanes);
}
