import { SharpHalver } from '../../../colour/sharp-chroma.js';
import type { StripPipeline, BandPipeline } from '../../../image/pipeline.js';
import { isGrey, type Shape, type Size } from '../../../image/picture.js';
import { planeOver, type Band, type Plane, type Subsampling } from '../../../image/planar.js';
import {
  allocateStrip,
  rowAddress,
  sliceRows,
  stillFrame,
  STRIP_ROWS,
  strideFor,
  stripBytes,
  type Strip,
  type Strips,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';

export const NO_SUBSAMPLING: Subsampling = { x: 1, y: 1 };

/** A full plane, and subsampled ones for the other channels. */
export function planesOver(size: Size, channels: number, subsampling: Subsampling): Plane[] {
  return Array.from({ length: channels }, (_, index) =>
    index === 0 ? planeOver(size, 1, 1) : planeOver(size, subsampling.x, subsampling.y),
  );
}

export function allocatePlaneRows(workspace: Workspace, width: number, rows: number): Strip {
  return { address: workspace.allocate(strideFor(width) * rows), stride: strideFor(width), rows };
}

/** Brings planes that have video's levels to JFIF's. */
export function inFullRange(source: BandPipeline): BandPipeline {
  const { planes, limitedRange } = source.shape;
  if (!limitedRange) return source;
  return {
    shape: { ...source.shape, limitedRange: false },
    memory: planes.reduce((sum, { width }) => sum + STRIP_ROWS * strideFor(width), source.memory),
    async *bands(workspace) {
      const buffers = planes.map(({ width }) => allocatePlaneRows(workspace, width, STRIP_ROWS));
      for await (const band of source.bands(workspace)) {
        yield band.map((strip, index) => {
          // A fourth plane is alpha.
          if (index > 2) return strip;
          const [buffer, { width }] = [buffers[index], planes[index]];
          for (let row = 0; row < strip.rows; row++)
            workspace.kernels.widenRange(rowAddress(strip, row), rowAddress(buffer, row), width, index > 0);
          return sliceRows(buffer, 0, strip.rows);
        });
      }
    },
  };
}

/** Interleaves planes that have been brought to full resolution. */
export function joinPlanes(source: BandPipeline): StripPipeline {
  const { width, height, channels, depth, space, ycbcr, inverted = [] } = source.shape;
  const shape: Shape = { width, height, channels, depth, space, layout: 'bytes' };
  const invert = inverted.reduce((mask, flag, channel) => (flag ? mask | (0xff << (8 * channel)) : mask), 0);
  async function* strips(workspace: Workspace): Strips {
    const buffer = allocateStrip(workspace, shape);
    for await (const band of source.bands(workspace)) {
      if (channels === 1) {
        yield band[0];
        continue;
      }
      for (let row = 0; row < band[0].rows; row++) {
        const [first, second, third, fourth = 0] = band.map((plane) => rowAddress(plane, row));
        workspace.kernels.joinPlanes(
          first,
          second,
          third,
          fourth,
          ycbcr,
          invert,
          width,
          rowAddress(buffer, row),
        );
      }
      yield sliceRows(buffer, 0, band[0].rows);
    }
  }
  return {
    shape,
    memory: source.memory + stripBytes(shape),
    frames: (workspace) => stillFrame(strips(workspace)),
  };
}

/** Turns a still of grey or RGB bytes into JPEG's planes, in bands of `STRIP_ROWS` rows. */
export function splitPlanes(source: StripPipeline, subsampling: Subsampling): BandPipeline {
  const { shape } = source;
  const { width, height } = shape;
  const planes = planesOver(shape, shape.channels, subsampling);
  return {
    shape: { ...shape, layout: 'planar', planes, ycbcr: !isGrey(shape) },
    memory: source.memory + 5 * STRIP_ROWS * strideFor(width),
    async *bands(workspace) {
      const { kernels } = workspace;
      const full = planes.map(() => allocatePlaneRows(workspace, width, STRIP_ROWS));
      const halved = planes.map(({ stepX, width }) =>
        stepX === 1 ? undefined : allocatePlaneRows(workspace, width, STRIP_ROWS),
      );
      const finishBand = (rows: number): Band =>
        planes.map(({ stepY }, index) => {
          const [from, to] = [full[index], halved[index]];
          if (!to) return sliceRows(from, 0, rows);
          for (let row = 0; row < rows; row += stepY) {
            const lower = Math.min(row + stepY, rows) - 1;
            kernels.halveRows(
              rowAddress(from, row),
              rowAddress(from, lower),
              width,
              rowAddress(to, row / stepY),
            );
          }
          return sliceRows(to, 0, Math.ceil(rows / stepY));
        });
      for await (const frame of source.frames(workspace)) {
        let y = 0;
        for await (const strip of frame.strips) {
          for (let row = 0; row < strip.rows; row++) {
            const slot = y++ % STRIP_ROWS;
            const [from, luma] = [rowAddress(strip, row), rowAddress(full[0], slot)];
            if (isGrey(shape)) kernels.copyRows(from, 0, luma, 0, width, 1);
            else
              kernels.splitToYcbcr(from, width, luma, rowAddress(full[1], slot), rowAddress(full[2], slot));
            if (slot === STRIP_ROWS - 1 || y === height) yield finishBand(slot + 1);
          }
        }
      }
    },
  };
}

/** Turns JPEG's planes from 4:4:4 into 4:2:0 that keeps the edges between colours. Grey passes through. */
export function halveSharply(source: BandPipeline): BandPipeline {
  const { shape } = source;
  if (isGrey(shape)) return source;
  return {
    shape: { ...shape, planes: planesOver(shape, shape.channels, { x: 2, y: 2 }) },
    memory: source.memory + SharpHalver.memory(shape.width),
    bands: (workspace) => new SharpHalver(workspace, shape.width).halve(source.bands(workspace), shape),
  };
}
