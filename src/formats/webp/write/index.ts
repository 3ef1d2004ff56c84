import { defaultOptions } from '@jsquash/webp/meta.js';
import { cannotApply } from '../../../image/errors.js';
import type { Size } from '../../../image/picture.js';
import type { EncodeOptions, Encoder, WriteContext } from '../../../image/format.js';
import { codecMemory, encodeWith, type Codec } from '../../../library-codecs/pixels.js';
import {
  bitstreamFacts,
  Flag,
  FrameFlag,
  packChunks,
  pixelChunksIn,
  webpFile,
  write24,
  type Chunk,
} from '../riff.js';

const MAX_SIDE = 16_383;
const MAX_DELAY = 2 ** 24 - 1;
const RIFF_HEADER_BYTES = 12;

/** libwebp's method for each effort. The default, 4, is also libwebp's. */
const METHODS = [0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6];

function libraryOptions({ quality = 80, lossless = false, effort = 4 }: EncodeOptions): object {
  return {
    ...defaultOptions,
    quality: lossless ? defaultOptions.quality : quality,
    method: METHODS[effort],
    lossless: Number(lossless),
    exact: Number(lossless),
  };
}

interface EncodedFrame {
  readonly file: Uint8Array;
  readonly delay: number;
}

function assemble(
  frames: readonly EncodedFrame[],
  size: Size,
  { metadata, animation }: WriteContext,
): Uint8Array {
  const { profile, exif, xmp } = metadata;
  const animated = frames.length > 1;
  if (!animated && !profile && !exif && !xmp) return frames[0].file;
  const images = frames.map(({ file }) => pixelChunksIn(file.subarray(RIFF_HEADER_BYTES)));
  const alpha = images.flat().some((chunk) => chunk.type === 'ALPH' || bitstreamFacts(chunk).alpha);
  const optional = (type: string, data?: Uint8Array): Chunk[] => (data ? [{ type, data }] : []);
  const frameChunk = ({ delay }: EncodedFrame, index: number): Chunk => {
    const fields = [0, 0, size.width - 1, size.height - 1, Math.min(Math.round(delay), MAX_DELAY)].flatMap(
      write24,
    );
    return {
      type: 'ANMF',
      data: Buffer.concat([Uint8Array.of(...fields, FrameFlag.replace), packChunks(images[index])]),
    };
  };
  const loop = Math.min(animation?.loop ?? 0, 0xffff);
  const body = animated
    ? [...optional('ANIM', Uint8Array.of(0, 0, 0, 0, loop & 255, loop >> 8)), ...frames.map(frameChunk)]
    : images[0];
  const flags =
    (profile ? Flag.profile : 0) |
    (alpha ? Flag.alpha : 0) |
    (exif ? Flag.exif : 0) |
    (xmp ? Flag.xmp : 0) |
    (animated ? Flag.animation : 0);
  return webpFile(size, flags, [
    ...optional('ICCP', profile),
    ...body,
    ...optional('EXIF', exif),
    ...optional('XMP ', xmp),
  ]);
}

/** The file's length comes first, so all frames are held, compressed, until the last. */
export const webpEncoder: Encoder = {
  alpha: true,
  animation: true,
  lossy: true,
  profiles: ['srgb'],
  plan(picture, context) {
    const { width, height } = picture;
    const { job, options } = context;
    if (Math.max(width, height) > MAX_SIDE) {
      throw cannotApply(
        `A WebP has at most ${MAX_SIDE} pixels a side, and the result is ${width}x${height}. Make it smaller or use another format.`,
      );
    }
    const codec: Codec = {
      label: 'WebP',
      module: new URL('library.js', import.meta.url),
      bytesPerPixel: options.lossless ? 48 : 20,
    };
    return {
      layout: 'bytes',
      channels: 4,
      subsampling: options.lossless ? undefined : { x: 2, y: 2 },
      memory: codecMemory(codec, picture),
      async *encode(frames, shape, workspace) {
        const encoded: EncodedFrame[] = [];
        for await (const { strips, delay } of frames) {
          const file = await encodeWith(codec, strips, shape, libraryOptions(options), workspace, job);
          await job.reserve(4 * file.length, 'the frames of a WebP');
          encoded.push({ file, delay });
        }
        yield assemble(encoded, shape, context);
      },
    };
  },
};
