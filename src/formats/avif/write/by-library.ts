// What our own encoder does not do is left to libaom.
import { defaultOptions } from '@jsquash/avif/meta.js';
import type { EncodeOptions, Encoding } from '../../../image/format.js';
import type { Metadata } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import type { Size } from '../../../image/picture.js';
import { boxesIn } from '../../../isobmff/boxes.js';
import { parseMeta, piecesOf } from '../../../isobmff/items.js';
import { stillEncoding, type Codec } from '../../../library-codecs/pixels.js';
import { fileOfItems } from './items.js';

type Options = Required<Pick<EncodeOptions, 'quality' | 'effort' | 'lossless' | 'subsampling'>>;

const FASTEST_SPEED = 10;
const LOSSLESS_QUALITY = 100;
const SUBSAMPLE = { '420': 1, '422': 2, '444': 3 } as const;

/** The library writes no metadata, so its items are put in a new file beside ours. */
function withMetadata(file: Uint8Array, metadata: Metadata): Uint8Array {
  const { profile, exif, xmp } = metadata;
  const meta = (profile ?? exif ?? xmp) && boxesIn(file).find(({ type }) => type === 'meta');
  if (!meta) return file;
  const { primary, items } = parseMeta(meta.body);
  const pictures = [...new Set([primary, ...items.values()])].map((item) => ({
    ...item,
    pieces: piecesOf(item, file) ?? [],
  }));
  return Buffer.concat(fileOfItems(pictures, metadata));
}

export function libraryEncoding(size: Size, options: Options, metadata: Metadata, job: Job): Encoding {
  const subsampling = options.lossless ? '444' : options.subsampling;
  const codec: Codec = {
    label: 'AVIF',
    module: new URL('library.js', import.meta.url),
    bytesPerPixel: subsampling === '444' ? 80 : 44,
  };
  const settings = {
    ...defaultOptions,
    speed: FASTEST_SPEED - options.effort,
    quality: options.lossless ? LOSSLESS_QUALITY : Math.round(options.quality),
    // At any less, clear and opaque areas do not stay so.
    qualityAlpha: LOSSLESS_QUALITY,
    subsample: SUBSAMPLE[subsampling],
  };
  return stillEncoding(codec, size, settings, job, (file) => withMetadata(file, metadata));
}
