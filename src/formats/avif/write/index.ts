import { cannotApply } from '../../../image/errors.js';
import { onFirstUse } from '../../../image/first-use.js';
import type { Encoder, Encoding, WriteContext } from '../../../image/format.js';
import { hasAlpha, isGrey, type Picture } from '../../../image/picture.js';
import { strideFor } from '../../../image/strip.js';
import type { AvifRequest } from './encode.js';
import { adaptAvif, avifLooks, DEFAULT_EFFORT, DEFAULT_QUALITY } from './looks.js';

const loadEncoder = onFirstUse(() => import('./encode.js'));

/** Chromium and libavif open no more, though the format could hold it. */
const MAX_SIDE = 32_768;
const MAX_PIXELS = 16_384 ** 2;

/** A frame's buffer for output, its tiles' statistics, and the start of the file. The rest is reserved as it grows. */
const FRAME_BYTES = 3 << 20;
/** For each column: the bytes of a plane's row of superblocks, and those of what a frame knows of its blocks. */
const PLANE_COLUMN_BYTES = 72;
const FRAME_COLUMN_BYTES = 368;

function checkSize({ width, height }: Picture): void {
  if (Math.max(width, height) <= MAX_SIDE && width * height <= MAX_PIXELS) return;
  throw cannotApply(
    `Browsers open an AVIF of at most ${MAX_SIDE} pixels a side and ${MAX_PIXELS} in all, and the result is ${width}x${height}. Make it smaller or use format=png.`,
  );
}

function plan(picture: Picture, { job, options, metadata }: WriteContext): Encoding {
  checkSize(picture);
  const { quality = DEFAULT_QUALITY, effort = DEFAULT_EFFORT, lossless = false } = options;
  const { subsampling = '420', drawn = false } = options;
  const kind = isGrey(picture) ? 'grey' : lossless ? '444' : subsampling;
  const request: AvifRequest = { kind, quality, effort, lossless, drawn, metadata, job };
  const frameCount = hasAlpha(picture) ? 2 : 1;
  const columnBytes = picture.channels * PLANE_COLUMN_BYTES + frameCount * FRAME_COLUMN_BYTES;
  const shared = {
    subsampling: { x: kind === '444' ? 1 : 2, y: kind === '444' || kind === '422' ? 1 : 2 },
    memory: frameCount * FRAME_BYTES + columnBytes * strideFor(picture.width),
  } as const;
  if (hasAlpha(picture) || lossless) {
    return {
      ...shared,
      layout: 'bytes',
      subsampling: options.subsampling && shared.subsampling,
      async *encode(frames, shape, workspace) {
        const { encodePixels } = await loadEncoder();
        for await (const { strips } of frames) yield* await encodePixels(strips, shape, request, workspace);
      },
    };
  }
  return {
    ...shared,
    layout: 'planar',
    // Unless the query says, chroma is halved here, once the picture has been measured.
    ...(kind === '420' && { finerChroma: options.subsampling ? 'fitted' : 'whole' }),
    async *encode(bands, shape, workspace) {
      const { encodePlanes } = await loadEncoder();
      yield* await encodePlanes(bands, shape, request, workspace);
    },
  };
}

export const avifEncoder: Encoder = {
  alpha: true,
  animation: false,
  lossy: true,
  looks: avifLooks,
  adapt: adaptAvif,
  profiles: ['srgb'],
  carries: ['exif', 'xmp'],
  plan,
};
