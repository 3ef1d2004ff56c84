import type { Size } from '../../../image/picture.js';
import type { BandPipeline } from '../../../image/pipeline.js';
import type { Bands, Plane } from '../../../image/planar.js';
import { rowAddress, sliceRows, STRIP_ROWS, strideFor, type Strip } from '../../../image/strip.js';
import type { PlaneStage, RowFilter } from '../../../operations/step.js';
import type { Workspace } from '../../../workspace/workspace.js';

/** A plane of the output, and what makes it from the same plane of the input. */
export interface Lane {
  readonly plane: Plane;
  readonly stage: PlaneStage;
}

const bandRowsOf = (plane: Plane): number => STRIP_ROWS / plane.stepY;

/** A lane at work: the ring of rows that its filter has made. */
class LaneQueue {
  private readonly filter: RowFilter;
  private readonly plane: Plane;
  private readonly ring: Strip;
  private rows = 0;

  constructor(workspace: Workspace, { plane, stage }: Lane, bands: number) {
    const [rows, stride] = [bands * bandRowsOf(plane), strideFor(plane.width)];
    this.plane = plane;
    this.filter = stage.start(workspace);
    this.ring = { address: workspace.allocate(rows * stride), stride, rows };
  }

  add(strip: Strip): void {
    const { filter, ring } = this;
    for (let row = 0; row < strip.rows; row++) {
      filter.accept(strip, row);
      while (filter.ready) filter.emit(rowAddress(ring, this.rows++ % ring.rows));
    }
  }

  has(band: number): boolean {
    return this.rows >= this.endOf(band);
  }

  stripOf(band: number): Strip {
    const top = band * bandRowsOf(this.plane);
    return sliceRows(this.ring, top % this.ring.rows, this.endOf(band) - top);
  }

  private endOf(band: number): number {
    return Math.min((band + 1) * bandRowsOf(this.plane), this.plane.height);
  }
}

async function* gather(bands: Bands, queues: readonly LaneQueue[], bandCount: number): Bands {
  let next = 0;
  const hasNext = (queue: LaneQueue): boolean => queue.has(next);
  const nextOf = (queue: LaneQueue): Strip => queue.stripOf(next);
  for await (const band of bands) {
    for (let index = 0; index < queues.length; index++) queues[index].add(band[index]);
    for (; next < bandCount && queues.every(hasNext); next++) yield queues.map(nextOf);
  }
}

/** Runs a stage on each plane, and gathers their rows into bands that cover `STRIP_ROWS` rows of `size`. */
export function inLanes(source: BandPipeline, size: Size, lanes: readonly Lane[]): BandPipeline {
  const bandCount = Math.ceil(size.height / STRIP_ROWS);
  // One plane is ahead of another by at most a band of input and the other's lag, and waits for a whole band.
  const lag = Math.max(...lanes.map(({ plane, stage }) => stage.lag * plane.stepY));
  const queuedBands = Math.min(Math.ceil(lag / STRIP_ROWS) + 2, bandCount);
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
    bands(workspace) {
      const queues = lanes.map((lane) => new LaneQueue(workspace, lane, queuedBands));
      return gather(source.bands(workspace), queues, bandCount);
    },
  };
}
