import {
  pixelBytes,
  rowBytes,
  sameSize,
  type Colour,
  type Picture,
  type Region,
  type Shape,
} from '../../image/picture.js';
import { allocateStrip, copyRows, rowAddress, sliceRows, stripBytes, type Strip } from '../../image/strip.js';
import type { Stage, Step } from '../step.js';
import { channelsWith, pixelOf, withChannels } from './channels.js';

function extendStage(input: Shape, output: Shape, left: number, top: number, colour: Colour): Stage {
  return {
    memory: 2 * stripBytes(output),
    start(workspace) {
      const pixel = workspace.store(pixelOf(output, colour));
      const [margin, buffer] = [allocateStrip(workspace, output), allocateStrip(workspace, output)];
      for (const strip of [margin, buffer]) {
        for (let row = 0; row < strip.rows; row++) {
          workspace.kernels.fillRow(pixel, pixelBytes(output), rowAddress(strip, row), rowBytes(output));
        }
      }
      const inside = { ...buffer, address: buffer.address + left * pixelBytes(output) };
      function* marginRows(count: number): Iterable<Strip> {
        for (let rest = count; rest > 0; rest -= margin.rows)
          yield sliceRows(margin, 0, Math.min(rest, margin.rows));
      }
      return async function* (strips) {
        yield* marginRows(top);
        for await (const strip of strips) {
          copyRows(workspace, strip, inside, rowBytes(input));
          yield sliceRows(buffer, 0, strip.rows);
        }
        yield* marginRows(output.height - top - input.height);
      };
    },
  };
}

/** Puts the picture at `canvas.x`, `canvas.y` on a canvas of that size and colour, which must contain it. */
export function extendTo(input: Picture, canvas: Region, colour: Colour): Step[] {
  if (sameSize(input, canvas)) return [];
  const channels = channelsWith(input, colour);
  return [
    ...withChannels(input, channels),
    {
      kind: 'pixels',
      output: { ...input, channels, width: canvas.width, height: canvas.height },
      layouts: ['bytes', 'float'],
      scalable: true,
      build: (from, to, scale = 1) => extendStage(from, to, scale * canvas.x, scale * canvas.y, colour),
    },
  ];
}
