import type { InterleavedDecoder } from '../../image/format.js';
import { channelsFor, intersect, pixelBytes, sameSize, wholeOf, type Shape } from '../../image/picture.js';
import { allocateStrip, rowAddress, strideFor, stripBytes, type Strips } from '../../image/strip.js';
import type { Workspace } from '../../workspace/workspace.js';
import { bytesPerSample, type PlaneImage, type PlaneView } from './image.js';
import { levelRange } from './matrix.js';
import { planSource, type PlaneSource } from './source.js';

/** How far the first and the second pixel of a pair lie from their chroma sample, in chroma samples. */
const SHARES = { centred: [0.25, 0.25], cosited: [0, 0.5] } as const;

/** Chroma is interpolated from this many pixels around. */
const CHROMA_REACH = 2;

const SCRATCH_ROWS = 5;
const FLOAT_BYTES = 4;

interface Sources {
  readonly colour: PlaneSource;
  readonly alpha?: PlaneSource;
}

/** The `matrix` of the kernel `mixLevels`. */
function kernelMatrix({ toRgb, alpha }: PlaneImage): Float32Array {
  const { scale, offset } = levelRange('luma', alpha?.facts.bitDepth ?? 8, alpha?.fullRange ?? true);
  return Float32Array.of(...toRgb.flat(), scale, offset);
}

/** Gives a function that writes a row of pixels, from planes that have been decoded that far. */
function rowMixer(
  workspace: Workspace,
  image: PlaneImage,
  sources: Sources,
  shape: Shape,
  scratchBytes: number,
): (y: number, alphaY: number, to: number) => void {
  const { kernels, floats } = workspace;
  const { colour, alpha } = image;
  const { chroma, cosited } = colour.facts;
  const { width, height } = colour.image.size;
  const words = bytesPerSample(colour.facts) === 2;
  const matrix = workspace.store(kernelMatrix(image));
  const [spare, luma, cb, cr, opacity] = Array.from({ length: SCRATCH_ROWS }, () =>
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
    const near = sources.colour.rowAt(plane, row);
    const far = stepY === 2 ? sources.colour.rowAt(plane, neighbour) : near;
    kernels.blendLevels(near, far, words, count, stepY === 2 ? down[y % 2] : 0, stepX === 2 ? narrow : to);
    if (stepX === 2) kernels.doubleLevels(narrow, count, across[0], across[1], to);
  }

  /** HEIF lets alpha have a size of its own. */
  function loadAlpha({ image: { size }, facts }: NonNullable<typeof alpha>, levels: number): void {
    const stretched = size.width !== width;
    kernels.scaleLevels(levels, bytesPerSample(facts) === 2, size.width, 1, stretched ? narrow : opacity);
    for (let x = 0; stretched && x < width; x++)
      floats[opacity / FLOAT_BYTES + x] = floats[narrow / FLOAT_BYTES + nearest(x, width, size.width)];
  }

  return (y, alphaY, to) => {
    kernels.scaleLevels(sources.colour.rowAt(0, y), words, width, 1, luma);
    if (chroma) [cb, cr].forEach((row, index) => spreadChroma(index + 1, y, chroma, row));
    if (alpha && sources.alpha) loadAlpha(alpha, sources.alpha.rowAt(0, alphaY));
    const [premultiplied, float] = [alpha?.premultiplied === true, shape.layout === 'float'];
    kernels.mixLevels(luma, cb, cr, opacity, width, matrix, shape.channels, premultiplied, float, to);
  };
}

const nearest = (at: number, length: number, other: number): number =>
  Math.floor(((at + 0.5) * other) / length);

/** Only the rows and tiles of the view are decoded. */
export function interleavedDecoder(image: PlaneImage, view: PlaneView): InterleavedDecoder {
  const { colour, alpha, aperture, deep, media, job } = image;
  const { size } = colour.image;
  const { region: wanted } = view;
  const shape: Shape = {
    width: aperture.width,
    height: aperture.height,
    channels: channelsFor(colour.facts.chroma !== undefined, alpha !== undefined),
    ...(deep ? { depth: 16, layout: 'float' } : { depth: 8, layout: 'bytes' }),
  };
  const uncropped = { ...shape, width: size.width };
  const reachY = colour.facts.chroma?.y === 2 ? 1 : 0;
  const around = {
    x: wanted.x - CHROMA_REACH,
    y: wanted.y - reachY,
    width: wanted.width + 2 * CHROMA_REACH,
    height: wanted.height + 2 * reachY,
  };
  const colourPlan = planSource(image, colour, {
    ...view,
    region: intersect(around, wholeOf(size)) ?? wanted,
  });
  const alphaSize = alpha?.image.size ?? size;
  const alphaView = sameSize(alphaSize, size) ? view : { region: wholeOf(alphaSize), reduction: 1 };
  const alphaPlan = alpha && planSource(image, alpha, alphaView);
  const scratchBytes = strideFor(FLOAT_BYTES * Math.max(size.width, alphaSize.width));
  return {
    shape,
    memory:
      colourPlan.memory + (alphaPlan?.memory ?? 0) + stripBytes(uncropped) + SCRATCH_ROWS * scratchBytes,
    async *frames(workspace) {
      const sources: Sources = { colour: colourPlan.start(workspace), alpha: alphaPlan?.start(workspace) };
      const buffer = allocateStrip(workspace, uncropped);
      const mixRow = rowMixer(workspace, image, sources, shape, scratchBytes);
      async function* strips(frame: number): Strips {
        await sources.alpha?.startFrame(frame);
        await sources.colour.startFrame(frame);
        await sources.colour.reach(Math.max(around.y, 0));
        for (let top = aperture.y; top < aperture.y + shape.height; top += buffer.rows) {
          const rows = Math.min(buffer.rows, aperture.y + shape.height - top);
          for (let y = Math.max(top, wanted.y); y < Math.min(top + rows, wanted.y + wanted.height); y++) {
            const below = Math.min(y + reachY * (y % 2), size.height - 1);
            if (!sources.colour.has(below)) await sources.colour.reach(below);
            const alphaY = nearest(y, size.height, alphaSize.height);
            if (sources.alpha?.has(alphaY) === false) await sources.alpha.reach(alphaY);
            mixRow(y, alphaY, rowAddress(buffer, y - top));
          }
          yield { ...buffer, address: buffer.address + aperture.x * pixelBytes(shape), rows };
          await job.pause();
        }
        await sources.colour.endFrame();
        await sources.alpha?.endFrame();
        if (frame === image.frames.at(-1)?.index) await media.finish(image.fileLength);
      }
      for (const frame of image.frames) yield { ...frame, strips: strips(frame.index) };
    },
  };
}
