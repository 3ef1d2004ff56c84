import { cannotApply } from '../../../image/errors.js';
import type { Encoder, Encoding, WriteContext } from '../../../image/format.js';
import { hasAlpha, isGrey, type Picture } from '../../../image/picture.js';
import { strideFor } from '../../../image/strip.js';
import { avifLooks } from './looks.js';
import { libraryEncoding } from './by-library.js';
import type { AvifRequest } from './encode.js';

const DEFAULT_QUALITY = 50;
/** docs/performance.md has the table of time against size that these come from. */
const DEFAULT_EFFORT = 2;
const FIRST_LIBRARY_EFFORT = 7;

/** Chromium and libavif open no more, though the format could hold it. */
const MAX_SIDE = 32_768;
const MAX_PIXELS = 16_384 ** 2;

/** A frame's buffer for output, its tiles' statistics, and the start of the file. The rest is reserved as it grows. */
const FRAME_BYTES = 3 << 20;
/** For each plane's row of superblocks, and as much again for what each frame remembers of its blocks. */
const ROWS_HELD = 72;

function checkSize({ width, height }: Picture): void {
  if (Math.max(width, height) <= MAX_SIDE && width * height <= MAX_PIXELS) return;
  throw cannotApply(
    `Browsers open an AVIF of at most ${MAX_SIDE} pixels a side and ${MAX_PIXELS} in all, and the result is ${width}x${height}. Make it smaller or use format=png.`,
  );
}

function plan(picture: Picture, { job, options, metadata }: WriteContext): Encoding {
  checkSize(picture);
  const { quality = DEFAULT_QUALITY, effort = DEFAULT_EFFORT, lossless = false } = options;
  const { subsampling = '420' } = options;
  const kind = isGrey(picture) ? 'grey' : subsampling;
  if (lossless || kind === '422' || effort >= FIRST_LIBRARY_EFFORT)
    return libraryEncoding(picture, { quality, effort, lossless, subsampling }, metadata, job);

  const request: AvifRequest = { kind, quality, effort, metadata, job };
  const step = kind === '420' ? 2 : 1;
  const frameCount = hasAlpha(picture) ? 2 : 1;
  const shared = {
    subsampling: { x: step, y: step },
    memory: frameCount * FRAME_BYTES + (picture.channels + frameCount) * ROWS_HELD * strideFor(picture.width),
  } as const;
  if (hasAlpha(picture)) {
    return {
      ...shared,
      layout: 'bytes',
      async *encode(frames, shape, workspace) {
        const { encodeWithAlpha } = await import('./encode.js');
        for await (const { strips } of frames)
          yield* await encodeWithAlpha(strips, shape, request, workspace);
      },
    };
  }
  return {
    ...shared,
    layout: 'planar',
    async *encode(bands, shape, workspace) {
      const { encodePlanes } = await import('./encode.js');
      yield* await encodePlanes(bands, shape, request, workspace);
    },
  };
}

export const avifEncoder: Encoder = {
  alpha: true,
  animation: false,
  lossy: true,
  looks: avifLooks,
  profiles: ['srgb'],
  carries: ['exif', 'xmp'],
  plan,
};
