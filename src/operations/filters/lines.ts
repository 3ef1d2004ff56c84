import { hasAlpha, rowBytes, type Picture, type Shape } from '../../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes, type Strip } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { PixelStep, Stage } from '../step.js';

// A line is a row of interleaved floats, known by its address.

/**
 * Takes line `y` of a frame and gives the lines that it completes, in order; the last line completes all.
 * It writes to no line that it takes, and a line that it gives is good until the next is asked for.
 */
export type LineFunction = (line: number, y: number) => Iterable<number>;

export interface LineFilter {
  /** The bytes that `start` allocates. */
  readonly memory: number;
  start(workspace: Workspace): LineFunction;
}

export interface LaggingFilter extends LineFilter {
  /** The most lines by which its results trail its input. */
  readonly lag: number;
}

const linesOf = (picture: Picture): Shape => ({ ...picture, layout: 'float' });

/** The address of line `y` in a block that holds the latest lines. */
export const ringAddress = (ring: Strip, y: number): number => rowAddress(ring, y % ring.rows);

/** Repeats the first and the last of the pixels at `line`, `before` and `after` times. */
export function repeatEdges(
  { kernels }: Workspace,
  shape: Shape,
  line: number,
  before: number,
  after: number,
): void {
  const pixel = 4 * shape.channels;
  const end = line + rowBytes(shape);
  kernels.fillRow(line, pixel, line - before * pixel, before * pixel);
  kernels.fillRow(end - pixel, pixel, end, after * pixel);
}

export function chainLines(...filters: LineFilter[]): LineFilter {
  return filters.reduce((first, second) => ({
    memory: first.memory + second.memory,
    start(workspace) {
      const [one, other] = [first.start(workspace), second.start(workspace)];
      let made = 0;
      return function* (line, y) {
        if (y === 0) made = 0;
        for (const between of one(line, y)) yield* other(between, made++);
      };
    },
  }));
}

/** Runs a filter on colour times alpha, so that hidden colour has no weight. */
export function premultiplied(shape: Shape, filter: LineFilter): LineFilter {
  if (!hasAlpha(shape)) return filter;
  const scaling = (kernel: 'premultiplyLine' | 'unpremultiplyLine'): LineFilter => ({
    memory: stripBytes(shape, 1),
    start(workspace) {
      const { address } = allocateStrip(workspace, shape, 1);
      return (line) => {
        workspace.kernels[kernel](line, shape.width * shape.channels, shape.channels, address);
        return [address];
      };
    },
  });
  return chainLines(scaling('premultiplyLine'), filter, scaling('unpremultiplyLine'));
}

function lineStage(shape: Shape, filter: LineFilter): Stage {
  const count = shape.width * shape.channels;
  const isFloat = shape.layout === 'float';
  return {
    memory: filter.memory + stripBytes(shape) + stripBytes(linesOf(shape), 1),
    start(workspace) {
      const { kernels, bytes } = workspace;
      const buffer = allocateStrip(workspace, shape);
      const widened = allocateStrip(workspace, linesOf(shape), 1).address;
      const filterLine = filter.start(workspace);
      return async function* (strips) {
        let y = 0;
        let filled = 0;
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++) {
            if (!isFloat) kernels.widenLine(rowAddress(strip, row), count, widened);
            for (const line of filterLine(isFloat ? rowAddress(strip, row) : widened, y++)) {
              const to = rowAddress(buffer, filled++);
              if (isFloat) bytes.copyWithin(to, line, line + rowBytes(shape));
              else kernels.narrowLine(line, count, to);
              if (filled < buffer.rows) continue;
              yield buffer;
              filled = 0;
            }
          }
        }
        if (filled > 0) yield sliceRows(buffer, 0, filled);
      };
    },
  };
}

/** A step that keeps the picture's size and works on lines. Bytes are widened a row at a time, inside the cache. */
export function filterLines(input: Picture, filterFor: (lines: Shape) => LineFilter): PixelStep {
  return {
    kind: 'pixels',
    output: input,
    layouts: ['bytes', 'float'],
    build: (shape) => lineStage(shape, filterFor(linesOf(shape))),
  };
}
