import { ScanlineError } from '../../image/errors.js';
import type { Job } from '../../image/job.js';
import {
  intersect,
  pixelBytes,
  rowBytes,
  wholeOf,
  type Picture,
  type Region,
  type Shape,
  type Size,
} from '../../image/picture.js';
import type { Raster } from '../../image/raster.js';
import {
  allocateStrip,
  gatherStrips,
  rowAddress,
  sliceRows,
  stripBytes,
  stripsOf,
  type Strips,
} from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { SecondImage, Timing } from '../operation.js';
import type { AnimationStage, PixelStep, Stage, Step } from '../step.js';
import { cropTo } from '../steps/geometry.js';
import { rowStage } from '../steps/rows.js';
import { playedDelay, Timeline, type Moment } from './timeline.js';

/** Writes `width` pixels at `to`, from those of the overlay at `above` and those of the image at `below`. */
export type Combine = (above: number, below: number, width: number, to: number) => void;

/** A second image, laid on the pipeline's. */
export interface Overlay {
  readonly image: SecondImage;
  /** The plan's. With it, an animated image moves. */
  readonly timing?: Timing;
  /** They give it its size and channels. */
  readonly steps: readonly Step[];
  /** Where it lies, which may be partly or wholly outside. */
  readonly region: Region;
  /** Whether it repeats. */
  readonly tile?: boolean;
  /** The axes on which it does so. Default: both. */
  readonly along?: 'both' | 'x' | 'y';
  /** The pixels between tiles. */
  readonly gap?: Size;
  /** Whether the pixels that it does not cover become transparent. */
  readonly clearsOutside?: boolean;
  prepare(workspace: Workspace, shape: Shape): Combine;
}

const modulo = (value: number, period: number): number => ((value % period) + period) % period;

/** `region`, with the place and length of `other` on each axis on which the overlay repeats. */
function whereTiled({ tile, along }: Overlay, other: Region, region: Region): Region {
  const { x, width } = tile && along !== 'y' ? other : region;
  const { y, height } = tile && along !== 'x' ? other : region;
  return { x, y, width, height };
}

/** Lays the pixels of one frame of an overlay on the picture, once that frame has been made by `steps`. */
interface Painter {
  readonly steps: readonly Step[];
  readonly memory: number;
  start(workspace: Workspace): (raster: Raster, strips: Strips) => Strips;
}

function painterFor(shape: Shape, overlay: Overlay, covered: Region): Painter {
  const { image, steps, region, clearsOutside, gap = { width: 0, height: 0 } } = overlay;
  const prepared = steps.at(-1)?.output ?? image.picture;
  // Only the part that shows is kept in memory.
  const kept = whereTiled(overlay, region, covered);
  const cropping = cropTo(prepared, { ...kept, x: kept.x - region.x, y: kept.y - region.y });
  const [across, down] = [kept.width + gap.width, kept.height + gap.height];
  const firstColumn = modulo(covered.x - kept.x, across);
  // Tiles that touch are joined into one run of pixels.
  const run = gap.width > 0 ? kept.width : Math.max(firstColumn + covered.width, kept.width);
  const line = { ...prepared, layout: shape.layout, width: run };
  const [pixel, right] = [pixelBytes(shape), covered.x + covered.width];
  return {
    steps: [...steps, ...cropping],
    memory: stripBytes(shape) + stripBytes(line, 1),
    start(workspace) {
      const { bytes, kernels } = workspace;
      const buffer = allocateStrip(workspace, shape);
      const above = allocateStrip(workspace, line, 1).address;
      const combine = overlay.prepare(workspace, shape);
      const passOn = (from: number, to: number, start: number, end: number): void => {
        if (clearsOutside) bytes.fill(0, to + start * pixel, to + end * pixel);
        else bytes.copyWithin(to + start * pixel, from + start * pixel, from + end * pixel);
      };
      const writeRow = (raster: Raster, from: number, to: number, y: number): void => {
        const row = modulo(y - kept.y, down);
        if (y < covered.y || y >= covered.y + covered.height || row >= kept.height)
          return passOn(from, to, 0, shape.width);
        const length = rowBytes(raster.shape);
        bytes.set(raster.data.subarray(row * length, (row + 1) * length), above);
        if (run > kept.width) kernels.fillRow(above, length, above, rowBytes(line));
        let done = 0;
        for (let x = covered.x - firstColumn; x < right; x += run + gap.width) {
          const [start, end] = [Math.max(x, covered.x), Math.min(x + run, right)];
          if (start >= end) continue;
          passOn(from, to, done, start);
          combine(
            above + (start - x) * pixelBytes(line),
            from + start * pixel,
            end - start,
            to + start * pixel,
          );
          done = end;
        }
        passOn(from, to, done, shape.width);
      };
      return async function* (raster, strips) {
        let top = 0;
        for await (const strip of strips) {
          const touched = clearsOutside || (top < covered.y + covered.height && top + strip.rows > covered.y);
          for (let row = 0; touched && row < strip.rows; row++)
            writeRow(raster, rowAddress(strip, row), rowAddress(buffer, row), top + row);
          top += strip.rows;
          yield touched ? sliceRows(buffer, 0, strip.rows) : strip;
        }
      };
    },
  };
}

function overlayStage(shape: Shape, overlay: Overlay, covered: Region): Stage {
  const painter = painterFor(shape, overlay, covered);
  return {
    memory: painter.memory,
    async start(workspace) {
      const raster = await overlay.image.render(painter.steps, shape.layout);
      const paint = painter.start(workspace);
      return (strips) => paint(raster, strips);
    },
  };
}

/** All of an overlay's frames, or only the first if the others are damaged or too many. */
async function framesOf(
  image: SecondImage,
  { steps }: Painter,
  { layout }: Shape,
  job: Job,
): Promise<Raster[]> {
  try {
    if (image.animation) return await image.animation.render(steps, layout);
  } catch (error) {
    if (!(error instanceof ScanlineError && ['corrupt_image', 'too_large'].includes(error.code))) throw error;
    job.warn('animation-dropped');
  }
  return [await image.render(steps, layout)];
}

/**
 * A frame during which the overlay changes is held, and becomes one frame for each of the overlay's. Where that would
 * pass a limit, it stays one frame.
 */
function movingStage(shape: Shape, painter: Painter, image: SecondImage, timing: Timing): AnimationStage {
  return {
    memory: painter.memory + stripBytes(shape, shape.height),
    async *frames(input, workspace, job) {
      const rasters = await framesOf(image, painter, shape, job);
      const { maxFrames, maxOutputPixels } = job.limits;
      const most = Math.min(maxFrames, maxOutputPixels / (shape.width * shape.height));
      const timeline = new Timeline(
        rasters.map(({ delay }) => delay),
        image.animation?.loop ?? 0,
      );
      const paint = painter.start(workspace);
      const held = allocateStrip(workspace, shape, shape.height);
      let [time, index] = [0, 0];
      for await (const { strips, delay, following = 0 } of input) {
        const isStill = timing === 'overlay' && delay === 0;
        const length = isStill
          ? timeline.duration
          : timing === 'exact'
            ? Math.max(delay, 1)
            : playedDelay(delay);
        const moments: Moment[] = [];
        for (const moment of timeline.moments(time, length)) {
          if (moments.push(moment) === 1 || index + moments.length + following <= most) continue;
          moments.length = 1;
          job.warn('animation-dropped');
          break;
        }
        time += length;
        const isCut = moments.length > 1;
        if (isCut) await gatherStrips(workspace, shape, strips, held);
        for (const [done, moment] of moments.entries()) {
          yield {
            index: index++,
            delay: isCut || isStill ? moment.delay : delay,
            following: following + moments.length - done - 1,
            strips: paint(rasters[moment.frame], isCut ? stripsOf(held) : strips),
          };
        }
      }
    },
  };
}

/** Its rows stay as they were allocated: zero. */
const blankStage = (shape: Shape): Stage => rowStage(shape, () => () => undefined);

/** Lays an overlay on the picture. Strips that it does not touch pass through uncopied. */
export function layOver(input: Picture, overlay: Overlay): PixelStep[] {
  const covered = intersect(whereTiled(overlay, wholeOf(input), overlay.region), wholeOf(input));
  if (!covered && !overlay.clearsOutside) return [];
  const build = (shape: Shape): Stage =>
    covered ? overlayStage(shape, overlay, covered) : blankStage(shape);
  const { timing, image } = overlay;
  const animate =
    covered &&
    timing &&
    image.animation &&
    ((shape: Shape) => movingStage(shape, painterFor(shape, overlay, covered), image, timing));
  return [{ kind: 'pixels', output: input, layouts: ['bytes', 'float'], build, animate }];
}
