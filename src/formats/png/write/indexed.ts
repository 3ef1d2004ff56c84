import type { Picture, Shape } from '../../../image/picture.js';
import { collectRaster, rasterBytes, type Raster } from '../../../image/raster.js';
import {
  allocateStrip,
  gatherStrips,
  sliceRows,
  stripBytes,
  stripsOf,
  type Frame,
  type Strip,
} from '../../../image/strip.js';
import { Workspace } from '../../../workspace/workspace.js';
import type { Chunks, InterleavedEncoding, WriteContext } from '../../../image/format.js';
import { Quantiser } from '../../../colour/palette/index.js';
import { chunk, INDEXED, type Storage } from '../syntax.js';
import { convertRows, fileMemory, writeFile } from './structure.js';

/** With this as its top, `packSamples` leaves values as they are. */
const UNSCALED = 255;

const indexedStorage = (entries: number): Storage => ({
  colourType: INDEXED,
  samples: 1,
  bitDepth: [1, 2, 4].find((bits) => entries <= 2 ** bits) ?? 8,
});

/** `colours` is RGBA in order of rising alpha, so tRNS can end at the first opaque entry. */
function paletteChunks(colours: Uint8Array): Uint8Array[] {
  const rgb = colours.filter((_, at) => at % 4 < 3);
  const alphas = colours.filter((alpha, at) => at % 4 === 3 && alpha < 255);
  return [chunk('PLTE', rgb), ...(alphas.length > 0 ? [chunk('tRNS', alphas)] : [])];
}

/** Writes a palette PNG. One palette serves all frames, so they are all needed before the first is written. */
export function planIndexed(picture: Picture, colours: number, context: WriteContext): InterleavedEncoding {
  const { job, animation, source } = context;
  const { width, height } = picture;
  const rgba: Shape = { width, height, channels: 4, depth: 8, layout: 'bytes' };
  const indices: Shape = { ...rgba, channels: 1 };
  const memory =
    Quantiser.memory(width) +
    stripBytes(indices) +
    fileMemory({ width, height, context, storage: indexedStorage(256) });

  /** `stack` holds the frames one below the other. */
  async function* write(workspace: Workspace, stack: Strip, delays: readonly number[]): Chunks {
    // What had a palette is flat or dithered already, and more noise would only make the file larger.
    const dithering = source.paletteSize === undefined ? undefined : 0;
    const quantiser = new Quantiser(workspace, job, width, 'full');
    const palette = await quantiser.choose({ ...stack, width }, colours, dithering);
    const storage = indexedStorage(palette.colours.length / 4);
    const frames = delays.map((delay, index) => ({
      index,
      delay,
      strips: stripsOf(sliceRows(stack, index * height, height)),
    }));
    const stored = convertRows(frames, allocateStrip(workspace, indices), (from, to) => {
      palette.mapRow(from, to);
      if (storage.bitDepth < 8) workspace.kernels.packSamples(to, width, storage.bitDepth, UNSCALED, to);
    });
    yield* writeFile(workspace, { width, height, storage, context }, stored, paletteChunks(palette.colours));
  }

  async function* writeStill(frames: AsyncIterable<Frame>, workspace: Workspace): Chunks {
    const block = allocateStrip(workspace, rgba, height);
    for await (const { strips } of frames) await gatherStrips(workspace, rgba, strips, block);
    yield* write(workspace, block, [0]);
  }

  /** No plan knows the number of frames, so they get a workspace of their own once they are counted. */
  async function* writeAnimation(frames: AsyncIterable<Frame>, pipeline: Workspace): Chunks {
    const rasters: Raster[] = [];
    for await (const { strips, delay } of frames) {
      await job.reserve(2 * rasterBytes(rgba), 'the frames that share a palette');
      rasters.push(await collectRaster(pipeline, rgba, strips, delay));
    }
    const size = rasters.length * rasterBytes(rgba);
    const workspace = Workspace.acquire(memory + size);
    try {
      const stack = { address: workspace.allocate(size), stride: width * 4, rows: rasters.length * height };
      rasters.forEach(({ data }, index) => workspace.bytes.set(data, stack.address + index * data.length));
      yield* write(
        workspace,
        stack,
        rasters.map(({ delay }) => delay),
      );
    } finally {
      workspace.release();
    }
  }

  return {
    layout: 'bytes',
    channels: 4,
    memory: memory + (animation ? 0 : stripBytes(rgba, height)),
    encode: (frames, _, workspace) => (animation ? writeAnimation : writeStill)(frames, workspace),
  };
}
