// Puts a look at the picture's detail before an encoder: the top rows are held, measured, and then handed on.
// A band that repeats the one before it, as on a plain ground, is held only once and does not count.
import type { Detail } from '../../image/calibration.js';
import type { Chunks, InterleavedEncoding, PlanarEncoding } from '../../image/format.js';
import { rowBytes, type Shape } from '../../image/picture.js';
import type { Band, Bands, PlanarShape } from '../../image/planar.js';
import {
  copyRows,
  rowAddress,
  sliceRows,
  strideFor,
  STRIP_ROWS,
  type Frame,
  type Strip,
  type Strips,
} from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import { measureDetail } from './detail.js';

/** How to encode, once the first `rows` of the picture have been measured. */
export interface Measuring<Encoding> {
  readonly rows: number;
  planFor(detail: Detail | undefined): Encoding;
}

function isSame({ bytes }: Workspace, first: Strip, second: Strip, width: number): boolean {
  const rowOf = (strip: Strip, row: number): Uint8Array =>
    bytes.subarray(rowAddress(strip, row), rowAddress(strip, row) + width);
  let row = 0;
  while (row < first.rows && Buffer.compare(rowOf(first, row), rowOf(second, row)) === 0) row++;
  return row === first.rows && row === second.rows;
}

async function* afterMeasuring(
  bands: Bands,
  shape: Shape | PlanarShape,
  rows: number,
  workspace: Workspace,
  encode: (detail: Detail | undefined, all: Bands) => Chunks,
): Chunks {
  const planes = shape.layout === 'planar' ? shape.planes : [{ width: rowBytes(shape), stepY: 1 }];
  const top = planes.map(({ width, stepY }) => {
    const stride = strideFor(width);
    return { address: workspace.allocate(stride * Math.ceil((rows + STRIP_ROWS) / stepY)), stride, rows: 0 };
  });
  const held: Band[] = [];
  const source = bands[Symbol.asyncIterator]();
  async function* all(): Bands {
    yield* held;
    for (let next = await source.next(); !next.done; next = await source.next()) yield next.value;
  }
  try {
    while (top[0].rows < rows) {
      const next = await source.next();
      if (next.done) break;
      const band = next.value;
      const last = held.at(-1);
      if (last?.every((strip, plane) => isSame(workspace, strip, band[plane], planes[plane].width))) {
        held.push(last);
        continue;
      }
      const copy = top.map((block, plane) => sliceRows(block, block.rows, band[plane].rows));
      copy.forEach((strip, plane) => {
        copyRows(workspace, band[plane], strip, planes[plane].width);
        top[plane].rows += strip.rows;
      });
      held.push(copy);
    }
    const seen = held.reduce((sum, [strip]) => sum + strip.rows, 0) / shape.height;
    yield* encode(measureDetail(workspace, shape, top, seen), all());
  } finally {
    await source.return?.();
  }
}

export function encodeMeasuredBands(
  bands: Bands,
  shape: PlanarShape,
  workspace: Workspace,
  measuring: Measuring<PlanarEncoding>,
): Chunks {
  return afterMeasuring(bands, shape, measuring.rows, workspace, (detail, all) =>
    measuring.planFor(detail).encode(all, shape, workspace),
  );
}

async function* asBands(strips: Strips): Bands {
  for await (const strip of strips) yield [strip];
}

async function* asFrames(frame: Frame, bands: Bands): AsyncIterable<Frame> {
  async function* strips(): Strips {
    for await (const [strip] of bands) yield strip;
  }
  yield { ...frame, strips: strips() };
}

/** For a still. */
export async function* encodeMeasuredFrames(
  frames: AsyncIterable<Frame>,
  shape: Shape,
  workspace: Workspace,
  measuring: Measuring<InterleavedEncoding>,
): Chunks {
  for await (const frame of frames) {
    yield* afterMeasuring(asBands(frame.strips), shape, measuring.rows, workspace, (detail, all) =>
      measuring.planFor(detail).encode(asFrames(frame, all), shape, workspace),
    );
  }
}
