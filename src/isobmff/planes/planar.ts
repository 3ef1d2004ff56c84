// Hands an image's planes to the pipeline as JPEG's, so that they are resized before any colour conversion.
import type { PlanarDecoder } from '../../image/format.js';
import { planeOver, type Bands } from '../../image/planar.js';
import { rowAddress, STRIP_ROWS, strideFor } from '../../image/strip.js';
import { inTurn } from '../../operations/colour/matrix.js';
import type { Workspace } from '../../workspace/workspace.js';
import { bytesPerSample, planeSteps, type PlaneImage, type PlaneView } from './image.js';
import { BT_601, RGB_TO_JFIF } from './matrix.js';
import { planSource, type PlaneSource } from './source.js';

/** Whether the planes are JPEG's as they are, but perhaps for their range. */
export const isJfif = ({ colour: { facts }, signal }: PlaneImage): boolean =>
  facts.bitDepth === 8 && (!facts.chroma || BT_601.includes(signal.matrix));

/** Writes a plane's row that belongs to row `y` of the pixels. */
type RowWriter = (plane: number, y: number, to: number) => void;

function rowWriter(workspace: Workspace, image: PlaneImage, source: PlaneSource): RowWriter {
  const { facts, image: coded } = image.colour;
  const steps = planeSteps(facts);
  const widths = steps.map(({ x }) => Math.ceil(coded.size.width / x));
  const rowAt = (plane: number, y: number): number => source.rowAt(plane, Math.floor(y / steps[plane].y));
  if (isJfif(image))
    return (plane, y, to) => workspace.bytes.copyWithin(to, rowAt(plane, y), rowAt(plane, y) + widths[plane]);

  const matrix = inTurn(image.toRgb, RGB_TO_JFIF).map((row) => workspace.store(Float32Array.from(row)));
  const [cb, cr] = facts.chroma ? [1, 2] : [0, 0];
  const words = bytesPerSample(facts) === 2;
  // Luma has no weight in chroma, where any row will do for it.
  return (plane, y, to) =>
    workspace.kernels.blendPlanes(
      rowAt(plane, y),
      rowAt(cb, y),
      rowAt(cr, y),
      words,
      facts.bitDepth,
      steps[cb].x > steps[plane].x,
      widths[plane],
      matrix[plane],
      to,
    );
}

export function planarDecoder(image: PlaneImage, view: PlaneView): PlanarDecoder {
  const { colour, signal, aperture, media, job } = image;
  const { width, height } = aperture;
  const { chroma, cosited } = colour.facts;
  const { region } = view;
  const planes = planeSteps(colour.facts).map(({ x, y }) => ({
    ...planeOver(aperture, x, y),
    x: cosited.x ? (1 - x) / 2 : 0,
    y: cosited.y ? (1 - y) / 2 : 0,
  }));
  const plan = planSource(image, colour, view);
  const stride = strideFor(colour.image.size.width);

  async function* bands(workspace: Workspace): Bands {
    const source = plan.start(workspace);
    const writeRow = rowWriter(workspace, image, source);
    const buffers = planes.map(() => ({ address: workspace.allocate(STRIP_ROWS * stride), stride, rows: 0 }));
    for (let top = aperture.y; top < aperture.y + height; top += STRIP_ROWS) {
      const rows = Math.min(STRIP_ROWS, aperture.y + height - top);
      for (let y = Math.max(top, region.y); y < Math.min(top + rows, region.y + region.height); y++) {
        if (!source.has(y)) await source.reach(y);
        planes.forEach(({ stepY }, plane) => {
          if (y % stepY === 0 || y === region.y)
            writeRow(plane, y, rowAddress(buffers[plane], Math.floor((y - top) / stepY)));
        });
      }
      yield planes.map(({ stepX, stepY }, plane) => ({
        address: buffers[plane].address + aperture.x / stepX,
        stride,
        rows: Math.ceil(rows / stepY),
      }));
      await job.pause();
    }
    await source.endFrame();
    await media.finish(image.fileLength);
  }
  return {
    shape: {
      width,
      height,
      channels: chroma ? 3 : 1,
      depth: 8,
      layout: 'planar',
      planes,
      ycbcr: Boolean(chroma),
      limitedRange: isJfif(image) && !signal.fullRange,
    },
    memory: plan.memory + planes.length * STRIP_ROWS * stride,
    bands,
  };
}
