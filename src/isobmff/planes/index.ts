import type { DecodeHints, Decoder, PlanarDecoder } from '../../image/format.js';
import { intersect, wholeOf, type Region } from '../../image/picture.js';
import { planeOver, type Bands } from '../../image/planar.js';
import { rowAddress, STRIP_ROWS, strideFor } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { PlaneImage } from './image.js';
import { interleavedDecoder } from './interleave.js';
import { BT_601 } from './matrix.js';
import { PlaneSource } from './source.js';

const FULL_RESOLUTION = { x: 1, y: 1 } as const;

/** Whether the planes are JPEG's, but perhaps for their range, so that the pipeline can take them as they are. */
function suitsPipeline({ colour, alpha, signal, aperture }: PlaneImage): boolean {
  const { bitDepth, chroma } = colour.format;
  if (alpha || colour.animated || bitDepth !== 8) return false;
  return (
    !chroma || (BT_601.includes(signal.matrix) && aperture.x % chroma.x === 0 && aperture.y % chroma.y === 0)
  );
}

function planarDecoder(
  { colour, signal, cosited, aperture, job }: PlaneImage,
  region: Region,
): PlanarDecoder {
  const { width, height } = aperture;
  const { chroma } = colour.format;
  const planes = [FULL_RESOLUTION, ...(chroma ? [chroma, chroma] : [])].map(({ x, y }) => ({
    ...planeOver(aperture, x, y),
    x: cosited.x ? (1 - x) / 2 : 0,
    y: cosited.y ? (1 - y) / 2 : 0,
  }));
  const source = new PlaneSource(colour, region, job);
  const stride = strideFor(source.rowBytes(0));

  async function* bands(workspace: Workspace): Bands {
    const buffers = planes.map(() => ({ address: workspace.allocate(STRIP_ROWS * stride), stride, rows: 0 }));
    for (let top = aperture.y; top < aperture.y + height; top += STRIP_ROWS) {
      const rows = Math.min(STRIP_ROWS, aperture.y + height - top);
      for (let y = Math.max(top, region.y); y < Math.min(top + rows, region.y + region.height); y++) {
        if (!source.has(y)) await source.reach(y);
        planes.forEach(({ stepY }, plane) => {
          if (y % stepY !== 0 && y !== region.y) return;
          const to = rowAddress(buffers[plane], Math.floor((y - top) / stepY));
          source.copyRow(plane, Math.floor(y / stepY), workspace.bytes, to);
        });
      }
      yield planes.map(({ stepX, stepY }, plane) => ({
        address: buffers[plane].address + aperture.x / stepX,
        stride,
        rows: Math.ceil(rows / stepY),
      }));
      await job.pause();
    }
    source.endFrame();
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
      limitedRange: !signal.fullRange,
    },
    memory: source.memory + planes.length * STRIP_ROWS * stride,
    bands,
  };
}

/** Decodes only the tiles that `hints.region` touches, and holds no more than a few rows of them. */
export function planesDecoder(image: PlaneImage, hints: DecodeHints): Decoder {
  const { aperture } = image;
  const wanted = hints.region ?? wholeOf(aperture);
  const region =
    intersect({ ...wanted, x: aperture.x + wanted.x, y: aperture.y + wanted.y }, aperture) ?? aperture;
  if (!suitsPipeline(image)) return interleavedDecoder(image, region);
  // Widening the range of planes and then joining them would round twice.
  const interleaved = image.signal.fullRange ? undefined : interleavedDecoder(image, region);
  return { ...planarDecoder(image, region), interleaved };
}
