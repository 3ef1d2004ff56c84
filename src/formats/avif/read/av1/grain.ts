// Adds film grain to a frame's bands (section 7.18.3).
import type { Band, Bands } from '../../../../image/planar.js';
import { rowAddress } from '../../../../image/strip.js';
import { IDENTITY } from '../../../../isobmff/planes/matrix.js';
import type { FrameContext } from './frame-task.js';
import type { Geometry } from './geometry.js';
import type { FrameHeader } from './headers/frame.js';
import { MAX_POINTS, type Grain } from './headers/grain.js';
import { bandSet } from './memory.js';

const MAX_COEFFICIENTS = 25;
/** A call covers about so many samples. */
const TURN_SAMPLES = 256 * 1024;

const padded = (values: readonly number[], length: number): number[] =>
  Array.from({ length }, (_, index) => values.at(index) ?? 0);

/** The fields of kernels/av1/read-grain/grain.ts, in their order. */
function fieldsOf(
  { bitDepth, shifts }: Geometry,
  { size, sequence }: FrameHeader,
  { seed, model }: Grain,
): number[] {
  const scale = 2 ** (bitDepth - 8);
  const planeFields = model.planes.flatMap((plane, index) => {
    const { x, y } = shifts.at(index) ?? shifts[0];
    const ceiling = index === 0 || sequence.facts.signal.matrix === IDENTITY ? 235 : 240;
    return [
      ...[x, y, ...(model.clipsToVideoRange ? [16 * scale, ceiling * scale] : [0, 256 * scale - 1])],
      ...(plane
        ? [plane.lumaWeight, plane.ownWeight, plane.offset * scale, plane.points.length]
        : [0, 0, 0, -1]),
      ...padded(plane?.points.flat() ?? [], 2 * MAX_POINTS),
      ...padded(plane?.coefficients ?? [], MAX_COEFFICIENTS),
    ];
  });
  const noiseShift = 12 - bitDepth + model.noiseShift;
  return [
    bitDepth,
    size.width,
    seed,
    model.lag,
    model.regressionShift,
    noiseShift,
    model.scalingShift,
    Number(model.overlaps),
    ...planeFields,
  ];
}

/** `bands` have at most `STRIPE_ROWS`, and are left as they are. */
export async function* withGrain(
  { workspace, job, geometry, header, blocks }: FrameContext,
  grain: Grain,
  bands: Bands,
): AsyncGenerator<Band> {
  const { kernels } = workspace;
  const settings = blocks.grain.address;
  const targets = geometry.planesAt(blocks.grainyBand.address, bandSet(geometry));
  const turnRows = Math.ceil(TURN_SAMPLES / header.size.width);
  workspace.ints.set(fieldsOf(geometry, header, grain), settings / 4);
  kernels.av1PrepareGrain(settings);
  let top = 0;
  for await (const band of bands) {
    const [luma] = band;
    const grainy = geometry
      .rowsOf(targets, 0, 0, luma.rows)
      .map((target, index) => (grain.model.planes[index] ? target : band[index]));
    for (const [index, to] of grainy.entries()) {
      const [from, { y }] = [band[index], geometry.shifts[index]];
      for (let row = 0; to !== from && row < from.rows; row += turnRows) {
        const rows = Math.min(turnRows, from.rows - row);
        kernels.av1AddGrain(
          settings,
          index,
          (top >> y) + row,
          rows,
          rowAddress(from, row),
          from.stride,
          rowAddress(luma, row << y),
          luma.stride,
          rowAddress(to, row),
          to.stride,
        );
        await job.pause();
      }
    }
    top += luma.rows;
    yield grainy;
  }
}
