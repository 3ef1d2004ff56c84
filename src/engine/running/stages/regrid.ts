import type { BandPipeline } from '../../../image/pipeline.js';
import type { Region, Size } from '../../../image/picture.js';
import type { Plane } from '../../../image/planar.js';
import { sliceRows, STRIP_ROWS, strideFor } from '../../../image/strip.js';
import type { Filter } from '../../../operations/step.js';
import { FILTERS } from '../../../operations/steps/filters.js';
import { resamplerMemory, type ResamplePlan } from './resample-plan.js';
import { createResampler } from './resampler.js';
import type { Axis } from './weights.js';

/**
 * Planes finish a band at different times. Without enlarging, the first is ahead of the last by at most
 * one band of input and the reach of the chroma filter, which is under five bands of output.
 */
const QUEUED_BANDS = 6;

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
    return {
      low: bounds ? Math.floor(inSamples(bounds[origin])) : 0,
      high: Math.min(bounds ? Math.ceil(inSamples(bounds[origin] + bounds[length])) : Infinity, from[length]),
      start: inSamples(window[origin] + to[origin] * reduction),
      step,
      count: to[length],
      filter: resize?.filter ?? gridFilter(from, step),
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
  const bandCount = Math.ceil(view.size.height / STRIP_ROWS);
  const lanes = view.planes.map((plane, index) => {
    const bandRows = STRIP_ROWS / plane.stepY;
    const queueRows = bandRows * Math.min(QUEUED_BANDS, bandCount);
    return {
      plane,
      bandRows,
      queueRows,
      stride: strideFor(plane.width),
      plan: planFor(source.shape.planes[index], plane, view),
    };
  });
  return {
    shape: { ...source.shape, width: view.size.width, height: view.size.height, planes: view.planes },
    memory: lanes.reduce(
      (sum, lane) => sum + resamplerMemory(lane.plan) + lane.queueRows * lane.stride,
      source.memory,
    ),
    async *bands(workspace) {
      const queues = lanes.map(({ plane, bandRows, queueRows, stride, plan }) => ({
        plane,
        bandRows,
        queueRows,
        stride,
        resampler: createResampler(workspace, plan),
        address: workspace.allocate(queueRows * stride),
        rows: 0,
      }));
      let next = 0;
      const endOfNext = ({ bandRows, plane }: (typeof queues)[number]): number =>
        Math.min((next + 1) * bandRows, plane.height);
      for await (const band of source.bands(workspace)) {
        queues.forEach((queue, index) => {
          for (let row = 0; row < band[index].rows; row++) {
            queue.resampler.accept(band[index], row);
            while (queue.resampler.ready)
              queue.resampler.emit(queue.address + (queue.rows++ % queue.queueRows) * queue.stride);
          }
        });
        for (; next < bandCount && queues.every((queue) => queue.rows >= endOfNext(queue)); next++) {
          yield queues.map((queue) => {
            const top = next * queue.bandRows;
            return sliceRows(queue, top % queue.queueRows, endOfNext(queue) - top);
          });
        }
      }
    },
  };
}
