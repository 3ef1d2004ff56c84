import type { Size } from '../../../image/picture.js';
import type { BandPipeline } from '../../../image/pipeline.js';
import type { Bands, Plane } from '../../../image/planar.js';
import { rowAddress, sliceRows, STRIP_ROWS, strideFor, type Strip } from '../../../image/strip.js';
import type { PlaneStage, RowFilter } from '../../../operations/step.js';
import type { Workspace } from '../../../workspace/workspace.js';

/** Takes a strip, and adds the rows that it can now make to a ring. Gives how many it has made in all. */
export type StripFilter = (strip: Strip, ring: Strip) => number;

/** A plane of the output, and what makes it from the same plane of the input. */
export interface Lane extends Pick<PlaneStage, 'memory' | 'lag'> {
  readonly plane: Plane;
  start(workspace: Workspace): StripFilter;
}

export function byRows(filter: RowFilter): StripFilter {
  let made = 0;
  return (strip, ring) => {
    for (let row = 0; row < strip.rows; row++) {
      filter.accept(strip, row);
      while (filter.ready) filter.emit(rowAddress(ring, made++ % ring.rows));
    }
    return made;
  };
}

const bandRowsOf = (plane: Plane): number => STRIP_ROWS / plane.stepY;

/** A lane at work: the ring of rows that its filter has made. */
class LaneQueue {
  private readonly filter: StripFilter;
  private readonly plane: Plane;
  private readonly ring: Strip;
  private rows = 0;

  constructor(workspace: Workspace, lane: Lane, bands: number) {
    const { plane } = lane;
    const [rows, stride] = [bands * bandRowsOf(plane), strideFor(plane.width)];
    this.plane = plane;
    this.filter = lane.start(workspace);
    this.ring = { address: workspace.allocate(rows * stride), stride, rows };
  }

  add(strip: Strip): void {
    this.rows = this.filter(strip, this.ring);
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
  const lag = Math.max(...lanes.map((lane) => lane.lag * lane.plane.stepY));
  const queuedBands = Math.min(Math.ceil(lag / STRIP_ROWS) + 2, bandCount);
  return {
    shape: {
      ...source.shape,
      width: size.width,
      height: size.height,
      planes: lanes.map(({ plane }) => plane),
    },
    memory: lanes.reduce(
      (sum, { plane, memory }) => sum + memory + queuedBands * bandRowsOf(plane) * strideFor(plane.width),
      source.memory,
    ),
    bands(workspace) {
      const queues = lanes.map((lane) => new LaneQueue(workspace, lane, queuedBands));
      return gather(source.bands(workspace), queues, bandCount);
    },
  };
}
