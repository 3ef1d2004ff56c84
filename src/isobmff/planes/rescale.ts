// An AV1 frame may be coded at another size than it is shown at. That is rare, so it is held whole and scaled plainly.
import type { Job } from '../../image/job.js';
import type { Size } from '../../image/picture.js';
import { planeOver, type Bands } from '../../image/planar.js';
import { rowAddress, strideFor, STRIP_ROWS } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { DecodedPicture, StreamFacts } from './codec.js';
import { bytesPerSample, planeSteps } from './image.js';

interface Samples extends Size {
  readonly levels: Uint16Array;
}

const strideOf = (facts: StreamFacts, { width }: Size): number => strideFor(width * bytesPerSample(facts));

export const rescalerBytes = (facts: StreamFacts, size: Size): number =>
  planeSteps(facts).length * STRIP_ROWS * strideOf(facts, size);

/** Where the centre of a sample lies among those of the source. */
const placeOf = (at: number, length: number, sourceLength: number): number =>
  Math.min(Math.max(((at + 0.5) * sourceLength) / length - 0.5, 0), sourceLength - 1);

const between = (from: number, to: number, share: number): number => from + (to - from) * share;

/** Row `y` of `source` at another size, by bilinear interpolation. */
function scaleRow(source: Samples, size: Size, y: number, row: Uint8Array | Int16Array): void {
  const { levels, width, height } = source;
  const down = placeOf(y, size.height, height);
  const [upper, lower] = [Math.floor(down) * width, Math.ceil(down) * width];
  for (let x = 0; x < size.width; x++) {
    const across = placeOf(x, size.width, width);
    const left = Math.floor(across);
    const right = Math.ceil(across);
    const above = between(levels[upper + left], levels[upper + right], across - left);
    const below = between(levels[lower + left], levels[lower + right], across - left);
    row[x] = Math.round(between(above, below, down % 1));
  }
}

/** Gives a function that brings one picture after another to `size`. */
export function rescaler(
  workspace: Workspace,
  facts: StreamFacts,
  size: Size,
  job: Job,
): (picture: DecodedPicture) => Bands {
  const steps = planeSteps(facts);
  const stride = strideOf(facts, size);
  const buffers = steps.map(() => ({ address: workspace.allocate(STRIP_ROWS * stride), stride, rows: 0 }));
  const samplesAt = (address: number, count: number): Uint8Array | Int16Array =>
    bytesPerSample(facts) === 2
      ? workspace.shorts.subarray(address / 2, address / 2 + count)
      : workspace.bytes.subarray(address, address + count);
  let held: Uint16Array[] | undefined;

  async function gather(picture: DecodedPicture): Promise<Samples[]> {
    const counts = steps.map(({ x, y }) => planeOver(facts.size, x, y)).map((all) => all.width * all.height);
    if (!held) await job.reserve(2 * counts.reduce((sum, count) => sum + count), 'scaling a frame');
    const all = (held ??= counts.map((count) => new Uint16Array(count)));
    const planes = steps.map(({ x, y }, plane) => ({ ...planeOver(picture, x, y), levels: all[plane] }));
    const done = planes.map(() => 0);
    for await (const band of picture.bands)
      planes.forEach(({ levels, width }, plane) => {
        for (let row = 0; row < band[plane].rows; row++)
          levels.set(samplesAt(rowAddress(band[plane], row), width), width * done[plane]++);
      });
    return planes;
  }

  return async function* (picture) {
    const sources = await gather(picture);
    for (let top = 0; top < size.height; top += STRIP_ROWS) {
      yield steps.map(({ x, y }, plane) => {
        const target = planeOver(size, x, y);
        const rows = Math.min(STRIP_ROWS / y, target.height - top / y);
        for (let row = 0; row < rows; row++)
          scaleRow(
            sources[plane],
            target,
            top / y + row,
            samplesAt(rowAddress(buffers[plane], row), target.width),
          );
        return { ...buffers[plane], rows };
      });
      await job.pause();
    }
  };
}
