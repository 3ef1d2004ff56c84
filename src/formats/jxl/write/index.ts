import { defaultOptions } from '@jsquash/jxl/meta.js';
import { aimAt } from '../../../image/calibration.js';
import type { Metadata } from '../../../image/header.js';
import type { EncodeOptions, Encoder } from '../../../image/format.js';
import { box, field, wrapExif } from '../../../isobmff/boxes.js';
import { stillEncoding, type Codec } from '../../../library-codecs/pixels.js';
import { JXL } from './calibration.js';

export const CONTAINER_SIGNATURE = '\0\0\0\x0cJXL \r\n\x87\n';

const DEFAULT_EFFORT = 4;

const codecFor = (options: EncodeOptions): Codec => ({
  label: 'JPEG XL',
  module: new URL('library.js', import.meta.url),
  bytesPerPixel: options.lossless || (options.effort ?? DEFAULT_EFFORT) > DEFAULT_EFFORT ? 200 : 76,
});

/** The library takes a quality of 100 to mean lossless, and efforts from 1 to 9. */
function libraryOptions({
  quality = 80,
  lossless = false,
  effort = DEFAULT_EFFORT,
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
  looks: (score) => aimAt(score, JXL),
  carries: ['exif', 'xmp'],
  plan: (picture, { job, options, metadata }) =>
    stillEncoding(codecFor(options), picture, libraryOptions(options), job, (file) =>
      withMetadata(file, metadata),
    ),
};
