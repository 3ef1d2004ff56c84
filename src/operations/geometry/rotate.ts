import {
  pixelBytes,
  rowBytes,
  TRANSPARENT,
  type Colour,
  type Picture,
  type Shape,
  type Size,
} from '../../image/picture.js';
import { allocateStrip, gatherStrips, rowAddress, sliceRows, stripBytes } from '../../image/strip.js';
import { numberArgument } from '../arguments.js';
import { defineOperation } from '../operation.js';
import type { Stage, Step } from '../step.js';
import { channelsWith, pixelOf, withChannels } from '../steps/channels.js';
import { orientBy } from '../steps/geometry.js';
import { ALL_SIDES } from './edge-colour.js';
import { fillArgument, fillTo, withEdgeColour } from './fill.js';

const QUARTER_TURNS = [1, 6, 3, 8] as const;

/** Holds the frame inside a margin of background, so that interpolation smooths its edges too. */
function turnStage(input: Shape, output: Shape, radians: number, background: Colour): Stage {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  const framed = { ...input, width: input.width + 3, height: input.height + 3 };
  return {
    memory: stripBytes(framed, framed.height) + stripBytes(output),
    start(workspace) {
      const { kernels } = workspace;
      const frame = allocateStrip(workspace, framed, framed.height);
      const buffer = allocateStrip(workspace, output);
      const pixel = workspace.store(pixelOf(input, background));
      const pathAddress = workspace.store(
        Float64Array.of(0, 0, cos, -sin, input.width + 1, input.height + 1),
      );
      const start = new Float64Array(workspace.bytes.buffer, pathAddress, 2);
      kernels.fillRow(pixel, pixelBytes(input), frame.address, rowBytes(framed));
      kernels.copyRows(
        frame.address,
        0,
        rowAddress(frame, 1),
        frame.stride,
        rowBytes(framed),
        framed.height - 1,
      );
      const inside = { ...frame, address: rowAddress(frame, 1) + pixelBytes(input) };
      const writeRow = (y: number, to: number): void => {
        const [across, down] = [(1 - output.width) / 2, y + (1 - output.height) / 2];
        start[0] = (input.width + 1) / 2 + across * cos + down * sin;
        start[1] = (input.height + 1) / 2 - across * sin + down * cos;
        kernels.sampleAlongLine(
          frame.address,
          frame.stride,
          input.channels,
          input.layout === 'float',
          pathAddress,
          output.width,
          to,
        );
      };
      return async function* (strips) {
        await gatherStrips(workspace, input, strips, inside);
        for (let top = 0; top < output.height; top += buffer.rows) {
          const rows = Math.min(buffer.rows, output.height - top);
          for (let row = 0; row < rows; row++) writeRow(top + row, rowAddress(buffer, row));
          yield sliceRows(buffer, 0, rows);
        }
      };
    },
  };
}

/** The upright box around a turned one. */
function boxAround({ width, height }: Size, radians: number): Size {
  const [cos, sin] = [Math.abs(Math.cos(radians)), Math.abs(Math.sin(radians))];
  return { width: Math.round(width * cos + height * sin), height: Math.round(height * cos + width * sin) };
}

const turnInto = (output: Picture, radians: number, background: Colour): Step => ({
  kind: 'pixels',
  output,
  layouts: ['bytes', 'float'],
  scalable: true,
  build: (from, to) => turnStage(from, to, radians, background),
});

function turnOn(input: Picture, radians: number, background: Colour): Step[] {
  const channels = channelsWith(input, background);
  const output = { ...input, channels, ...boxAround(input, radians) };
  return [...withChannels(input, channels), turnInto(output, radians, background)];
}

/** Pads the picture first, so far that the corners of the result all lie within the padding. */
function turnPadded(input: Picture, radians: number, fill: 'blur' | 'edge'): Step[] {
  const size = boxAround(input, radians);
  const needed = boxAround(size, radians);
  const [x, y] = [needed.width - input.width, needed.height - input.height].map(
    (more) => Math.ceil(more / 2) + 2,
  );
  const canvas = { x, y, width: input.width + 2 * x, height: input.height + 2 * y };
  return [...fillTo(input, canvas, fill), turnInto({ ...input, ...size }, radians, TRANSPARENT)];
}

export const rotate = defineOperation({
  name: 'rotate',
  summary: 'Turns the image clockwise. The canvas grows to hold it.',
  example: '15',
  args: {
    degrees: numberArgument(-3600, 3600).describe('The angle. A multiple of 90 only moves pixels.'),
    bg: fillArgument()
      .optional()
      .describe("The new corners: a colour, or blur, auto or edge as for pad. By default the query's bg."),
  },
  plan(input, { degrees, bg }, context) {
    if (degrees % 90 === 0) return orientBy(input, QUARTER_TURNS[(degrees / 90) & 3]);
    const radians = (degrees * Math.PI) / 180;
    const fill = bg ?? context.background;
    if (fill === 'auto')
      return withEdgeColour(input, ALL_SIDES, (picture, colour) => turnOn(picture, radians, colour));
    return typeof fill === 'string' ? turnPadded(input, radians, fill) : turnOn(input, radians, fill);
  },
});
