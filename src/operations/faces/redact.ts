import { intersect, pixelBytes, rowBytes, wholeOf, type Region, type Shape } from '../../image/picture.js';
import { choiceArgument } from '../arguments.js';
import { inSrgb } from '../colour/working-space.js';
import { scaleSize } from '../geometry/fit.js';
import { defineOperation } from '../operation.js';
import type { Stage } from '../step.js';
import { frameStage } from '../steps/frames.js';
import { MosaicPainter, mosaicOf, softened } from '../steps/mosaic.js';
import { grown } from './window.js';

/** What is hidden around the model's box: the forehead, the ears and the chin. */
const MARGINS = { above: 0.3, below: 0.1, beside: 0.1 };

/** Cells along the longer side of a face, whatever its size, and the passes that blur them. */
const MODES = { pixelate: { cells: 7, passes: 0 }, blur: { cells: 16, passes: 8 } };

/** Smaller blocks would hardly change a small face. */
const MIN_BLOCK = 4;

function inPixels({ x, y, width, height }: Region): Region {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  return { x: left, y: top, width: Math.ceil(x + width) - left, height: Math.ceil(y + height) - top };
}

function redactStage(shape: Shape, mode: keyof typeof MODES): Stage {
  const { cells, passes } = MODES[mode];
  const [pixel, length] = [pixelBytes(shape), rowBytes(shape)];
  return frameStage(
    shape,
    shape,
    async (workspace, job) => {
      const { findFaces } = await import('./detector.js');
      const painter = new MosaicPainter(workspace, shape, cells);
      const line = workspace.allocate(length);
      return async (frame) => {
        const [faces] = await findFaces([frame], 'thorough', job);
        for (const face of faces) {
          const wanted = inPixels(grown(face, MARGINS));
          const region = intersect(wanted, wholeOf(shape));
          if (!region) continue;
          const cell = Math.max(Math.max(wanted.width, wanted.height) / cells, passes ? 1 : MIN_BLOCK);
          const mosaic = softened(mosaicOf(frame, region, scaleSize(region, 1 / cell)), passes);
          for (let y = region.y; y < region.y + region.height; y++) {
            if (passes) painter.smooth(mosaic, region, region.x, y, region.width, line);
            else painter.blocks(mosaic, region, y, line);
            frame.data.set(
              workspace.bytes.subarray(line, line + region.width * pixel),
              y * length + region.x * pixel,
            );
            await job.pause();
          }
        }
        return (to, y) => workspace.bytes.set(frame.data.subarray(y * length, (y + 1) * length), to);
      };
    },
    MosaicPainter.bytesFor(shape, cells) + length,
  );
}

export const redact = defineOperation({
  name: 'redact',
  summary:
    'Hides the faces that a model finds. It misses some, above all those that are tiny, covered, turned away or not upright, so check what matters.',
  example: 'faces',
  args: {
    what: choiceArgument(['faces'], { face: 'faces' }).default('faces').describe('What to hide.'),
    mode: choiceArgument(['pixelate', 'blur'])
      .default('pixelate')
      .describe("How. Its strength follows each face's size."),
  },
  plan: (input, { mode }) =>
    inSrgb(input, (output) => ({
      kind: 'pixels',
      output,
      layouts: ['bytes', 'float'],
      build: (shape) => redactStage(shape, mode),
    })),
});
