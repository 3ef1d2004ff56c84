import { aimAt } from '../../../image/calibration.js';
import { cannotApply } from '../../../image/errors.js';
import { onFirstUse } from '../../../image/first-use.js';
import type { Encoder, Encoding, WriteContext } from '../../../image/format.js';
import { hasAlpha, type Picture } from '../../../image/picture.js';
import type { Subsampling } from '../../../image/planar.js';
import { bitstreamFacts, Flag } from '../riff.js';
import { animationMemory } from './animation/memory.js';
import { WEBP } from './calibration.js';
import { webpFile } from './container.js';
import { alphaMemory, losslessMemory } from './lossless/memory.js';
import { lossyMemory } from './lossy/memory.js';

const loadLossy = onFirstUse(() => import('./lossy-still.js'));
const loadLossless = onFirstUse(() => import('./lossless/index.js'));

const MAX_SIDE = 16_383;
const DEFAULT_QUALITY = 80;
const DEFAULT_EFFORT = 4;
const HALVED_CHROMA: Subsampling = { x: 2, y: 2 };

function planLossy(picture: Picture, { job, options, metadata }: WriteContext): Encoding {
  const settings = { quality: options.quality ?? DEFAULT_QUALITY, effort: options.effort ?? DEFAULT_EFFORT };
  if (hasAlpha(picture)) {
    return {
      layout: 'bytes',
      channels: 4,
      subsampling: HALVED_CHROMA,
      memory: lossyMemory(picture) + alphaMemory(picture),
      async *encode(frames, shape, workspace) {
        const { encodeTranslucent } = await loadLossy();
        for await (const { strips } of frames)
          yield webpFile(await encodeTranslucent(strips, shape, workspace, job, settings), shape, metadata);
      },
    };
  }
  return {
    layout: 'planar',
    subsampling: HALVED_CHROMA,
    finerChroma: 'fitted',
    memory: lossyMemory(picture),
    async *encode(bands, shape, workspace) {
      const { encodeOpaque } = await loadLossy();
      yield webpFile(await encodeOpaque(bands, shape, workspace, job, settings), shape, metadata);
    },
  };
}

function planLossless(picture: Picture, { job, options, metadata }: WriteContext): Encoding {
  return {
    layout: 'bytes',
    channels: 4,
    memory: losslessMemory(picture),
    async *encode(frames, shape, workspace) {
      const { encodeLossless } = await loadLossless();
      for await (const { strips } of frames) {
        const chunk = await encodeLossless(strips, shape, workspace, job, options.effort);
        yield webpFile(
          { chunks: [chunk], flags: bitstreamFacts(chunk).alpha ? Flag.alpha : 0 },
          shape,
          metadata,
        );
      }
    },
  };
}

function planAnimation(picture: Picture, context: WriteContext): Encoding {
  return {
    layout: 'bytes',
    channels: 4,
    memory: animationMemory(picture),
    async *encode(frames, shape, workspace) {
      const { encodeAnimation } = await import('./animation/index.js');
      yield webpFile(await encodeAnimation(frames, shape, workspace, context), shape, context.metadata);
    },
  };
}

/** A file begins with its length, so it is held, compressed, until its last row. */
export const webpEncoder: Encoder = {
  alpha: true,
  animation: true,
  lossy: true,
  looks: (score) => aimAt(score, WEBP),
  profiles: ['srgb'],
  carries: ['exif', 'xmp'],
  plan(picture, context) {
    const { width, height } = picture;
    if (Math.max(width, height) > MAX_SIDE) {
      throw cannotApply(
        `A WebP has at most ${MAX_SIDE} pixels a side, and the result is ${width}x${height}. Make it smaller or use another format.`,
      );
    }
    if (context.animation) return planAnimation(picture, context);
    return context.options.lossless ? planLossless(picture, context) : planLossy(picture, context);
  },
};
