import type { BandPipeline } from '../../../image/pipeline.js';
import { movesOf, orientedSize, type Orientation } from '../../../image/orientation.js';
import { pixelBytes, type Shape, type Size } from '../../../image/picture.js';
import type { Plane, Subsampling } from '../../../image/planar.js';
import {
  allocateStrip,
  copyRows,
  gatherStrips,
  sliceRows,
  STRIP_ROWS,
  strideFor,
  stripBytes,
  type Strip,
} from '../../../image/strip.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { Stage } from '../../../operations/step.js';
import { allocatePlaneRows, planesOver } from './planes.js';

interface Block extends Strip {
  readonly width: number;
  readonly pixelBytes: number;
}

/** Writes the oriented block's rows from `top` on into `buffer`, and gives those that it wrote. */
function orientRows(
  workspace: Workspace,
  block: Block,
  orientation: Orientation,
  top: number,
  buffer: Strip,
): Strip {
  const { flipX, flipY, transpose } = movesOf(orientation);
  const size = orientedSize({ width: block.width, height: block.rows }, orientation);
  const corner =
    block.address +
    (flipX ? (block.width - 1) * block.pixelBytes : 0) +
    (flipY ? (block.rows - 1) * block.stride : 0);
  const alongRow = flipX ? -block.pixelBytes : block.pixelBytes;
  const alongColumn = flipY ? -block.stride : block.stride;
  const [stepX, stepY] = transpose ? [alongColumn, alongRow] : [alongRow, alongColumn];
  const rows = Math.min(buffer.rows, size.height - top);
  workspace.kernels.gatherPixels(
    corner + top * stepY,
    stepX,
    stepY,
    block.pixelBytes,
    size.width,
    rows,
    buffer.address,
    buffer.stride,
  );
  return sliceRows(buffer, 0, rows);
}

/** A left-right flip streams; every other orientation holds the frame. */
export function orientStage(input: Shape, output: Shape, orientation: Orientation): Stage {
  const heldRows = orientation === 2 ? 0 : input.height;
  const blockOf = (strip: Strip): Block => ({ ...strip, width: input.width, pixelBytes: pixelBytes(input) });
  return {
    memory: stripBytes(input, heldRows) + stripBytes(output),
    start(workspace) {
      const frame = blockOf(allocateStrip(workspace, input, heldRows));
      const buffer = allocateStrip(workspace, output);
      return async function* (strips) {
        if (heldRows === 0) {
          for await (const strip of strips)
            yield orientRows(workspace, blockOf(strip), orientation, 0, buffer);
          return;
        }
        await gatherStrips(workspace, input, strips, frame);
        for (let top = 0; top < output.height; top += buffer.rows)
          yield orientRows(workspace, frame, orientation, top, buffer);
      };
    },
  };
}

/**
 * The planes of a stored picture that `orientation` turns into those of `planesOver`. Where a side is odd,
 * a flip moves the half-covered chroma sample to the other end, so here it starts one pixel early.
 */
export function planesBefore(
  orientation: Orientation,
  stored: Size,
  channels: number,
  subsampling: Subsampling,
): Plane[] {
  const { flipX, flipY, transpose } = movesOf(orientation);
  return planesOver(stored, channels, transpose ? { x: subsampling.y, y: subsampling.x } : subsampling).map(
    (plane) => ({
      ...plane,
      x: flipX ? stored.width - plane.width * plane.stepX : 0,
      y: flipY ? stored.height - plane.height * plane.stepY : 0,
    }),
  );
}

/** Orients a picture that lies on `planesBefore`. */
export function orientPlanes(
  source: BandPipeline,
  orientation: Orientation,
  subsampling: Subsampling,
): BandPipeline {
  if (orientation === 1) return source;
  const stored = source.shape.planes;
  const size = orientedSize(source.shape, orientation);
  const planes = planesOver(size, stored.length, subsampling);
  const streams = orientation === 2;
  const held = streams ? 0 : stored.reduce((sum, plane) => sum + strideFor(plane.width) * plane.height, 0);
  return {
    shape: { ...source.shape, ...size, planes },
    memory: source.memory + held + planes.length * STRIP_ROWS * strideFor(size.width),
    async *bands(workspace) {
      const buffers = planes.map((plane) =>
        allocatePlaneRows(workspace, plane.width, STRIP_ROWS / plane.stepY),
      );
      const orientBand = (blocks: readonly Strip[], band: number): Strip[] =>
        buffers.map((buffer, index) => {
          const block = { ...blocks[index], width: stored[index].width, pixelBytes: 1 };
          return orientRows(workspace, block, orientation, band * buffer.rows, buffer);
        });
      if (streams) {
        for await (const band of source.bands(workspace)) yield orientBand(band, 0);
        return;
      }
      const whole = stored.map((plane) => allocatePlaneRows(workspace, plane.width, plane.height));
      const tops = stored.map(() => 0);
      for await (const band of source.bands(workspace)) {
        band.forEach((strip, index) => {
          copyRows(workspace, strip, sliceRows(whole[index], tops[index], strip.rows), stored[index].width);
          tops[index] += strip.rows;
        });
      }
      for (let band = 0; band * STRIP_ROWS < size.height; band++) yield orientBand(whole, band);
    },
  };
}
