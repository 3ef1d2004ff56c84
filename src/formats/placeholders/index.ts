import { collectRaster } from '../../image/raster.js';
import { defineFormat, type Encoder } from '../../image/format.js';
import type { Rgba } from '../../library-codecs/emscripten.js';

function textEncoder(alpha: boolean, maxSide: number, hash: (image: Rgba) => Promise<string>): Encoder {
  return {
    alpha,
    animation: false,
    carries: [],
    maxSide,
    plan: () => ({
      layout: 'bytes',
      channels: 4,
      memory: 64 * maxSide * maxSide,
      async *encode(frames, shape, workspace) {
        for await (const { strips } of frames) {
          const { data } = await collectRaster(workspace, shape, strips);
          yield new TextEncoder().encode(await hash({ width: shape.width, height: shape.height, data }));
        }
      },
    }),
  };
}

/** Four components along the longer side, and three along the other. */
async function blurHashOf({ data, width, height }: Rgba): Promise<string> {
  const [across, down] = width >= height ? [4, 3] : [3, 4];
  return (await import('blurhash')).encode(new Uint8ClampedArray(data.buffer), width, height, across, down);
}

async function thumbHashOf({ data, width, height }: Rgba): Promise<string> {
  return Buffer.from((await import('thumbhash')).rgbaToThumbHash(width, height, data)).toString('base64');
}

const TEXT = { mime: 'text/plain', extension: 'txt' };

export const blurhash = defineFormat({
  name: 'blurhash',
  ...TEXT,
  encoder: textEncoder(false, 64, blurHashOf),
});
export const thumbhash = defineFormat({
  name: 'thumbhash',
  ...TEXT,
  encoder: textEncoder(true, 100, thumbHashOf),
});
