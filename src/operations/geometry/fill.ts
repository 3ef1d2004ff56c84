import {
  pixelBytes,
  rowBytes,
  sameSize,
  scaleRegion,
  type Colour,
  type Picture,
  type Region,
  type Shape,
} from '../../image/picture.js';
import { allocateStrip, rowAddress, sliceRows, stripBytes, type Strip } from '../../image/strip.js';
import { colourArgument, normalSpelling, textArgument, type Argument } from '../arguments.js';
import { measureInSrgb } from '../colour/working-space.js';
import type { Stage, Step } from '../step.js';
import { extendTo } from '../steps/extend.js';
import { frameStage } from '../steps/frames.js';
import { MosaicPainter, mosaicOf, softened } from '../steps/mosaic.js';
import { edgeColourOf, type Sides } from './edge-colour.js';
import { scaleSize } from './fit.js';

const FILL_NAMES = ['blur', 'auto', 'edge'] as const;

/** What new pixels are made of: a colour, the blurred picture, the colour of its edge, or its outermost pixels. */
export type Fill = Colour | (typeof FILL_NAMES)[number];

export const FILL_FORMS =
  'Besides a colour: blur (the picture, enlarged and blurred), auto (the colour of its edge) or edge (its outermost pixels, repeated).';

export function fillArgument(): Argument<Fill> {
  const colours = colourArgument();
  return textArgument<Fill>(
    `a CSS colour name or 3, 4, 6 or 8 hex digits (in a URL, leave out the #), or one of ${FILL_NAMES.join(', ')}`,
    (text) => FILL_NAMES.find((name) => name === normalSpelling(text)) ?? colours.safeParse(text).data,
    { format: 'colour', names: FILL_NAMES },
  );
}

/** A backdrop has this many cells along its longer side, and these passes make its sigma a 32nd of that. */
const BACKDROP = { cells: 64, passes: 8 };

function backdropStage(input: Shape, output: Shape, { x: left, y: top }: Region): Stage {
  // The middle of the picture, enlarged until it covers the canvas.
  const scale = Math.min(input.width / output.width, input.height / output.height);
  const [width, height] = [output.width * scale, output.height * scale];
  const window = { width, height, x: (input.width - width) / 2, y: (input.height - height) / 2 };
  const cells = scaleSize(output, BACKDROP.cells / Math.max(output.width, output.height));
  const canvas = { ...output, x: 0, y: 0 };
  const [right, pixel, length] = [left + input.width, pixelBytes(input), rowBytes(input)];
  return frameStage(
    input,
    output,
    (workspace) => {
      const painter = new MosaicPainter(workspace, output, BACKDROP.cells);
      return (frame) => {
        const backdrop = softened(mosaicOf(frame, window, cells), BACKDROP.passes);
        return (to, y) => {
          const row = y - top;
          const isMargin = row < 0 || row >= input.height;
          painter.smooth(backdrop, canvas, 0, y, isMargin ? output.width : left, to);
          if (isMargin) return;
          workspace.bytes.set(frame.data.subarray(row * length, (row + 1) * length), to + left * pixel);
          painter.smooth(backdrop, canvas, right, y, output.width - right, to + right * pixel);
        };
      };
    },
    MosaicPainter.bytesFor(output, BACKDROP.cells),
  );
}

function repeatStage(input: Shape, output: Shape, { x: left, y: top }: Region): Stage {
  const [pixel, length] = [pixelBytes(input), rowBytes(input)];
  return {
    memory: 2 * stripBytes(output),
    start(workspace) {
      const { kernels, bytes } = workspace;
      const [margin, buffer] = [allocateStrip(workspace, output), allocateStrip(workspace, output)];
      function widen(from: number, to: number): void {
        const [start, end] = [left * pixel, left * pixel + length];
        kernels.fillRow(from, pixel, to, start);
        bytes.copyWithin(to + start, from, from + length);
        kernels.fillRow(from + length - pixel, pixel, to + end, rowBytes(output) - end);
      }
      function* repeated(row: number, count: number): Iterable<Strip> {
        kernels.copyRows(
          rowAddress(buffer, row),
          0,
          margin.address,
          margin.stride,
          rowBytes(output),
          margin.rows,
        );
        for (let rest = count; rest > 0; rest -= margin.rows)
          yield sliceRows(margin, 0, Math.min(rest, margin.rows));
      }
      return async function* (strips) {
        let rows = 0;
        for await (const strip of strips) {
          for (let row = 0; row < strip.rows; row++) widen(rowAddress(strip, row), rowAddress(buffer, row));
          if (rows === 0) yield* repeated(0, top);
          yield sliceRows(buffer, 0, (rows = strip.rows));
        }
        yield* repeated(rows - 1, output.height - top - input.height);
      };
    },
  };
}

/** Plans with the colour that the first frame has along `sides`. It must be an operation's last step. */
export const withEdgeColour = (
  input: Picture,
  sides: Sides,
  plan: (picture: Picture, colour: Colour) => Step[],
): Step[] => measureInSrgb(input, (picture, [first]) => plan(picture, edgeColourOf(first, sides)));

/** As `extendTo`, with any fill. It must be an operation's last step if the fill is `auto`. */
export function fillTo(input: Picture, canvas: Region, fill: Fill): Step[] {
  if (typeof fill !== 'string') return extendTo(input, canvas, fill);
  if (sameSize(input, canvas)) return [];
  const { x, y, width, height } = canvas;
  if (fill === 'auto') {
    const sides = {
      top: y > 0,
      right: x + input.width < width,
      bottom: y + input.height < height,
      left: x > 0,
    };
    return withEdgeColour(input, sides, (picture, colour) => extendTo(picture, canvas, colour));
  }
  return [
    {
      kind: 'pixels',
      output: { ...input, width, height },
      layouts: ['bytes', 'float'],
      scalable: true,
      build: (from, to, scale = 1) =>
        (fill === 'blur' ? backdropStage : repeatStage)(from, to, scaleRegion(canvas, scale)),
    },
  ];
}
