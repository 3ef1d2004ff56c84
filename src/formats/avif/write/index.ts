import { defaultOptions } from '@jsquash/avif/meta.js';
import type { Metadata } from '../../../image/header.js';
import type { EncodeOptions, Encoder } from '../../../image/format.js';
import { boxesIn, wrapExif } from '../../../isobmff/boxes.js';
import { heifFile, parseMeta, piecesOf, type FilledItem } from '../../../isobmff/items.js';
import { stillEncoding, type Codec } from '../../../library-codecs/pixels.js';

export const AVIF_BRANDS = ['avif', 'mif1', 'miaf'];

const codecFor = (options: EncodeOptions): Codec => ({
  label: 'AVIF',
  module: new URL('library.js', import.meta.url),
  bytesPerPixel: options.lossless || options.subsampling === '444' ? 80 : 44,
});

/** docs/formats.md has the table of time against size that this comes from. */
const DEFAULT_EFFORT = 2;
const FASTEST_SPEED = 10;
const SUBSAMPLE = { '420': 1, '422': 2, '444': 3 } as const;

function libraryOptions({
  quality = 50,
  lossless = false,
  effort = DEFAULT_EFFORT,
  subsampling = '420',
}: EncodeOptions): object {
  return {
    ...defaultOptions,
    speed: FASTEST_SPEED - effort,
    quality: lossless ? 100 : quality,
    subsample: SUBSAMPLE[lossless ? '444' : subsampling],
  };
}

/** The library writes no metadata, so its items are put in a new file beside ours. */
function withMetadata(file: Uint8Array, { profile, exif, xmp }: Metadata): Uint8Array {
  const meta = (profile ?? exif ?? xmp) && boxesIn(file).find(({ type }) => type === 'meta');
  if (!meta) return file;
  const { primary, items } = parseMeta(meta.body);
  if (profile)
    primary.properties.push({
      type: 'colr',
      body: Buffer.concat([Buffer.from('prof'), profile]),
      essential: false,
    });
  const filled: FilledItem[] = [...new Set([primary, ...items.values()])].map((item) => ({
    ...item,
    data: Buffer.concat(piecesOf(item, file) ?? []),
  }));
  const describe = (type: string, labels: string, data: Uint8Array): void => {
    filled.push({
      id: -filled.length,
      type,
      labels: Buffer.from(labels),
      properties: [],
      references: [{ type: 'cdsc', to: [primary.id] }],
      data,
    });
  };
  if (exif) describe('Exif', '\0', wrapExif(exif));
  if (xmp) describe('mime', '\0application/rdf+xml\0', xmp);
  return heifFile(AVIF_BRANDS, filled);
}

export const avifEncoder: Encoder = {
  alpha: true,
  animation: false,
  lossy: true,
  profiles: ['srgb'],
  plan: (picture, { job, options, metadata }) =>
    stillEncoding(codecFor(options), picture, libraryOptions(options), job, (file) =>
      withMetadata(file, metadata),
    ),
};
