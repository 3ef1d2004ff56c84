import type { Size } from '../../../image/picture.js';
import type { BandPipeline } from '../../../image/pipeline.js';
import type { Plane } from '../../../image/planar.js';
import { sliceRows, STRIP_ROWS, strideFor } from '../../../image/strip.js';
import type { PlaneStage } from '../../../operations/step.js';

/** A plane of the output, and what makes it from the same plane of the input. */
export interface Lane {
  readonly plane: Plane;
  readonly stage: PlaneStage;
}

/** Runs a stage on each plane, and gathers their rows into bands that cover `STRIP_ROWS` rows of `size`. */
export function inLanes(source: BandPipeline, size: Size, lanes: readonly Lane[]): BandPipeline {
  const bandCount = Math.ceil(size.height / STRIP_ROWS);
  // One plane is ahead of another by at most a band of input and the other's lag, and waits for a whole band.
  const lag = Math.max(...lanes.map(({ plane, stage }) => stage.lag * plane.stepY));
  const queuedBands = Math.min(Math.ceil(lag / STRIP_ROWS) + 2, bandCount);
  const bandRowsOf = (plane: Plane): number => STRIP_ROWS / plane.stepY;
  return {
    shape: {
      ...source.shape,
      width: size.width,
      height: size.height,
      planes: lanes.map(({ plane }) => plane),
    },
    memory: lanes.reduce(
      (sum, { plane, stage }) =>
        sum + stage.memory + queuedBands * bandRowsOf(plane) * strideFor(plane.width),
      source.memory,
    ),
    async *bands(workspace) {
      const queues = lanes.map(({ plane, stage }) => {
        const [bandRows, stride] = [bandRowsOf(plane), strideFor(plane.width)];
        return {
          plane,
          bandRows,
          queueRows: queuedBands * bandRows,
          stride,
          filter: stage.start(workspace),
          address: workspace.allocate(queuedBands * bandRows * stride),
          rows: 0,
        };
      });
      let next = 0;
      const endOfNext = ({ bandRows, plane }: (typeof queues)[number]): number =>
        Math.min((next + 1) * bandRows, plane.height);
      for await (const band of source.bands(workspace)) {
        queues.forEach((queue, index) => {
          for (let row = 0; row < band[index].rows; row++) {
            queue.filter.accept(band[index], row);
            while (queue.filter.ready)
              queue.filter.emit(queue.address + (queue.rows++ % queue.queueRows) * queue.stride);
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
