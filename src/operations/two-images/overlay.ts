import {
  intersect,
  pixelBytes,
  rowBytes,
  wholeOf,
  type Picture,
  type Region,
  type Shape,
} from '../../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { SecondImage } from '../operation.js';
import type { PixelStep, Stage, Step } from '../step.js';
import { cropTo } from '../steps/geometry.js';
import { rowStage } from '../steps/rows.js';

/** Writes `width` pixels at `to`, from those of the overlay at `above` and those of the image at `below`. */
export type Combine = (above: number, below: number, width: number, to: number) => void;

/** A second image, laid on the pipeline's. */
export interface Overlay {
  readonly image: SecondImage;
  /** They give it its size and channels. */
  readonly steps: readonly Step[];
  /** Where it lies, which may be partly or wholly outside. */
  readonly region: Region;
  /** Whether it repeats in every direction. */
  readonly tile?: boolean;
  /** Whether the pixels that it does not cover become transparent. */
  readonly clearsOutside?: boolean;
  prepare(workspace: Workspace, shape: Shape): Combine;
}

const modulo = (value: number, period: number): number => ((value % period) + period) % period;

function overlayStage(shape: Shape, overlay: Overlay, covered: Region): Stage {
  const { image, steps, region, tile, clearsOutside } = overlay;
  const prepared = steps.at(-1)?.output ?? image.picture;
  // Only the part that shows is kept in memory.
  const kept = tile ? region : covered;
  const cropping = cropTo(prepared, { ...kept, x: kept.x - region.x, y: kept.y - region.y });
  const firstColumn = modulo(covered.x - kept.x, kept.width);
  const line = {
    ...prepared,
    layout: shape.layout,
    width: Math.max(firstColumn + covered.width, kept.width),
  };
  const [left, right] = [covered.x * pixelBytes(shape), (covered.x + covered.width) * pixelBytes(shape)];
  return {
    memory: stripBytes(shape) + stripBytes(line, 1),
    async start(workspace) {
      const { bytes, kernels } = workspace;
      const raster = await image.render([...steps, ...cropping], shape.layout);
      const buffer = allocateStrip(workspace, shape);
      const above = allocateStrip(workspace, line, 1).address;
      const combine = overlay.prepare(workspace, shape);
      const passOn = (from: number, to: number, start: number, end: number): void => {
        if (clearsOutside) bytes.fill(0, to + start, to + end);
        else bytes.copyWithin(to + start, from + start, from + end);
      };
      const writeRow = (from: number, to: number, y: number): void => {
        if (y < covered.y || y >= covered.y + covered.height) return passOn(from, to, 0, rowBytes(shape));
        const length = rowBytes(raster.shape);
        const start = modulo(y - kept.y, kept.height) * length;
        bytes.set(raster.data.subarray(start, start + length), above);
        if (tile) kernels.fillRow(above, length, above, rowBytes(line));
        passOn(from, to, 0, left);
        combine(above + firstColumn * pixelBytes(line), from + left, covered.width, to + left);
        passOn(from, to, right, rowBytes(shape));
      };
      return async function* (strips) {
        let top = 0;
        for await (const strip of strips) {
          const touched = clearsOutside || (top < covered.y + covered.height && top + strip.rows > covered.y);
          for (let row = 0; touched && row < strip.rows; row++)
            writeRow(rowAddress(strip, row), rowAddress(buffer, row), top + row);
          top += strip.rows;
          yield touched ? sliceRows(buffer, 0, strip.rows) : strip;
        }
      };
    },
  };
}

/** Its rows stay as they were allocated: zero. */
const blankStage = (shape: Shape): Stage => rowStage(shape, () => () => undefined);

/** Lays an overlay on the picture. Strips that it does not touch pass through uncopied. */
export function layOver(input: Picture, overlay: Overlay): PixelStep[] {
  const covered = overlay.tile ? wholeOf(input) : intersect(overlay.region, wholeOf(input));
  if (!covered && !overlay.clearsOutside) return [];
  const build = (shape: Shape): Stage =>
    covered ? overlayStage(shape, overlay, covered) : blankStage(shape);
  return [{ kind: 'pixels', output: input, layouts: ['bytes', 'float'], build }];
}
