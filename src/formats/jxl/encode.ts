import { defaultOptions } from '@jsquash/jxl/meta.js';
import { matchesAt } from '../../image/byte-reader.js';
import type { Metadata } from '../../image/header.js';
import type { EncodeOptions, Encoder } from '../format.js';
import { box, field, wrapExif } from '../isobmff/boxes.js';
import { codecMemory, encodeWith, type Codec } from '../library/pixels.js';

export const CONTAINER_SIGNATURE = '\0\0\0\x0cJXL \r\n\x87\n';

const CODEC: Codec = {
  label: 'JPEG XL',
  module: new URL('encoder-library.js', import.meta.url),
  bytesPerPixel: 200,
};

/** The library takes a quality of 100 to mean lossless, and efforts from 1 to 9. */
function libraryOptions({
  quality = 80,
  lossless = false,
  effort = 4,
  progressive = false,
}: EncodeOptions): object {
  return {
    ...defaultOptions,
    quality: lossless ? 100 : quality,
    effort: Math.min(Math.max(effort, 1), 9),
    progressive,
  };
}

function withMetadata(file: Uint8Array, { exif, xmp }: Metadata): Uint8Array {
  const boxes = [...(exif ? [box('Exif', wrapExif(exif))] : []), ...(xmp ? [box('xml ', xmp)] : [])];
  if (boxes.length === 0) return file;
  if (matchesAt(file, CONTAINER_SIGNATURE)) return Buffer.concat([file, ...boxes]);
  return Buffer.concat([
    Buffer.from(CONTAINER_SIGNATURE, 'latin1'),
    box('ftyp', 'jxl ', field(4, 0), 'jxl '),
    ...boxes,
    box('jxlc', file),
  ]);
}

export const jxlEncoder: Encoder = {
  alpha: true,
  animation: false,
  lossy: true,
  plan: (picture, { job, options, metadata }) => ({
    layout: 'bytes',
    channels: 4,
    memory: codecMemory(CODEC, picture),
    async *encode(frames, shape, workspace) {
      for await (const { strips } of frames)
        yield withMetadata(
          await encodeWith(CODEC, strips, shape, libraryOptions(options), workspace, job),
          metadata,
        );
    },
  }),
};
