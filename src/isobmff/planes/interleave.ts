import type { InterleavedDecoder } from '../../image/format.js';
import {
  channelsFor,
  intersect,
  pixelBytes,
  sameSize,
  wholeOf,
  type Region,
  type Shape,
} from '../../image/picture.js';
import { allocateStrip, rowAddress, strideFor, stripBytes, type Strips } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import { bytesPerSample } from './coded.js';
import type { PlaneImage } from './image.js';
import { BT_601, levelRange, levelsToRgb } from './matrix.js';
import { PlaneSource } from './source.js';

/** How far the first and the second pixel of a pair lie from their chroma sample, in chroma samples. */
const SHARES = { centred: [0.25, 0.25], cosited: [0, 0.5] } as const;

/** Chroma is interpolated from this many pixels around. */
const CHROMA_REACH = 2;

/** Two rows of levels, and five of floats. */
const SCRATCH_ROWS = 7;
const FLOAT_BYTES = 4;

interface Sources {
  readonly colour: PlaneSource;
  readonly alpha?: PlaneSource;
}

/** The `matrix` of the kernel `mixLevels`. */
function kernelMatrix({ colour, alpha, signal, job }: PlaneImage): Float32Array {
  const { bitDepth, chroma } = colour.format;
  const luma = levelRange('luma', bitDepth, signal.fullRange);
  const stated = chroma
    ? levelsToRgb(signal, bitDepth)
    : [0, 1, 2].map(() => [luma.scale, 0, 0, luma.offset]);
  if (!stated) job.warn('colour-ignored');
  const rows = stated ?? levelsToRgb({ ...signal, matrix: BT_601[0] }, bitDepth) ?? [];
  const { scale, offset } = levelRange('luma', alpha?.format.bitDepth ?? 8, alpha?.fullRange ?? true);
  return Float32Array.of(...rows.flat(), scale, offset);
}

/** Gives a function that writes a row of pixels, from planes that have been decoded that far. */
function rowMixer(
  workspace: Workspace,
  image: PlaneImage,
  sources: Sources,
  shape: Shape,
  scratchBytes: number,
): (y: number, alphaY: number, to: number) => void {
  const { kernels, bytes, floats } = workspace;
  const { colour, alpha, cosited } = image;
  const { chroma } = colour.format;
  const { width, height } = colour.image.size;
  const words = bytesPerSample(colour.format) === 2;
  const matrix = workspace.store(kernelMatrix(image));
  const [near, far, spare, luma, cb, cr, opacity] = Array.from({ length: SCRATCH_ROWS }, () =>
    workspace.allocate(scratchBytes),
  );
  // `doubleLevels` writes one float before its row.
  const narrow = spare + 4 * FLOAT_BYTES;
  const [across, down] = [cosited.x, cosited.y].map((flag) => SHARES[flag ? 'cosited' : 'centred']);

  function spreadChroma(
    plane: number,
    y: number,
    { x: stepX, y: stepY }: NonNullable<typeof chroma>,
    to: number,
  ): void {
    const row = Math.floor(y / stepY);
    const neighbour = Math.min(Math.max(row + (y % 2 ? 1 : -1), 0), Math.ceil(height / stepY) - 1);
    const count = Math.ceil(width / stepX);
    sources.colour.copyRow(plane, row, bytes, near);
    if (stepY === 2) sources.colour.copyRow(plane, neighbour, bytes, far);
    kernels.blendLevels(near, far, words, count, stepY === 2 ? down[y % 2] : 0, stepX === 2 ? narrow : to);
    if (stepX === 2) kernels.doubleLevels(narrow, count, across[0], across[1], to);
  }

  /** HEIF lets alpha have a size of its own. */
  function loadAlpha({ image: { size }, format }: NonNullable<typeof alpha>, y: number): void {
    sources.alpha?.copyRow(0, y, bytes, near);
    const stretched = size.width !== width;
    kernels.scaleLevels(near, bytesPerSample(format) === 2, size.width, 1, stretched ? narrow : opacity);
    for (let x = 0; stretched && x < width; x++)
      floats[opacity / FLOAT_BYTES + x] = floats[narrow / FLOAT_BYTES + nearest(x, width, size.width)];
  }

  return (y, alphaY, to) => {
    sources.colour.copyRow(0, y, bytes, near);
    kernels.scaleLevels(near, words, width, 1, luma);
    if (chroma) [cb, cr].forEach((row, index) => spreadChroma(index + 1, y, chroma, row));
    if (alpha) loadAlpha(alpha, alphaY);
    const [premultiplied, float] = [alpha?.premultiplied === true, shape.layout === 'float'];
    kernels.mixLevels(luma, cb, cr, opacity, width, matrix, shape.channels, premultiplied, float, to);
  };
}

const nearest = (at: number, length: number, other: number): number =>
  Math.floor(((at + 0.5) * other) / length);

/** Only the rows and tiles of `wanted`, in coded pixels, are decoded. */
export function interleavedDecoder(image: PlaneImage, wanted: Region): InterleavedDecoder {
  const { colour, alpha, aperture, deep, job } = image;
  const { size } = colour.image;
  const shape: Shape = {
    width: aperture.width,
    height: aperture.height,
    channels: channelsFor(colour.format.chroma !== undefined, alpha !== undefined),
    ...(deep ? { depth: 16, layout: 'float' } : { depth: 8, layout: 'bytes' }),
  };
  const uncropped = { ...shape, width: size.width };
  const around = { ...wanted, x: wanted.x - CHROMA_REACH, width: wanted.width + 2 * CHROMA_REACH };
  const sources: Sources = {
    colour: new PlaneSource(colour, intersect(around, wholeOf(size)) ?? wanted, job),
    alpha:
      alpha &&
      new PlaneSource(alpha, sameSize(alpha.image.size, size) ? wanted : wholeOf(alpha.image.size), job),
  };
  const widest = Math.max(sources.colour.rowBytes(0), sources.alpha?.rowBytes(0) ?? 0);
  const scratchBytes = strideFor(FLOAT_BYTES * widest);
  return {
    shape,
    memory:
      sources.colour.memory +
      (sources.alpha?.memory ?? 0) +
      stripBytes(uncropped) +
      SCRATCH_ROWS * scratchBytes,
    async *frames(workspace) {
      const buffer = allocateStrip(workspace, uncropped);
      const mixRow = rowMixer(workspace, image, sources, shape, scratchBytes);
      async function* strips(frame: number): Strips {
        sources.colour.startFrame(frame);
        sources.alpha?.startFrame(frame);
        for (let top = aperture.y; top < aperture.y + shape.height; top += buffer.rows) {
          const rows = Math.min(buffer.rows, aperture.y + shape.height - top);
          for (let y = Math.max(top, wanted.y); y < Math.min(top + rows, wanted.y + wanted.height); y++) {
            for (const row of [Math.max(y - 1, 0), y, Math.min(y + 1, size.height - 1)])
              if (!sources.colour.has(row)) await sources.colour.reach(row);
            const alphaY = nearest(y, size.height, alpha?.image.size.height ?? size.height);
            if (sources.alpha?.has(alphaY) === false) await sources.alpha.reach(alphaY);
            mixRow(y, alphaY, rowAddress(buffer, y - top));
          }
          yield { ...buffer, address: buffer.address + aperture.x * pixelBytes(shape), rows };
          await job.pause();
        }
        sources.colour.endFrame();
        sources.alpha?.endFrame();
      }
      for (const frame of image.frames) yield { ...frame, strips: strips(frame.index) };
    },
  };
}
