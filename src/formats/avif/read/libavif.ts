import type { InterleavedDecoder } from '../../../image/format.js';
import { heifFile, piecesOf, type Item, type Meta, type Property } from '../../../isobmff/items.js';
import type { HeifImage } from '../../../isobmff/open.js';
import { propertyOf, samplesOf, tilesOf } from '../../../isobmff/picture.js';
import { libraryAnimation, type Codec, type LibraryFrame } from '../../../library-codecs/pixels.js';
import { codedBytes, type CodedImage } from '../../../isobmff/planes/coded.js';
import { keyFrameBefore } from '../../../isobmff/planes/source.js';
import type { RgbaRequest } from './library.js';

// libavif decodes what dav1d does not take, above all 10 and 12 bits. It takes a file and gives one whole frame.

const BRANDS = ['avif', 'mif1', 'miaf'];

/** What it needs to decode. Cropping and turning are ours, so that every library does them alike. */
const CODING_PROPERTIES = ['ispe', 'pixi', 'av1C', 'colr', 'auxC', 'a1op', 'a1lx', 'lsel'];

/** Each frame is decoded anew from its key frame. An animation that makes more pixels than this so is left at one. */
const MAX_REPEATED_PIXELS = 1 << 27;

/** The data, a file of it, and that file in the library's thread and in its heap. */
const COPIES = 4;

function codecFor({ deep, sequence }: HeifImage): Codec {
  const bytesPerPixel = 24 + (deep ? 12 : 0) + (sequence ? 64 : 0);
  return { label: 'AVIF', module: new URL('library.js', import.meta.url), bytesPerPixel };
}

/** It insists on a size and a depth for every item, which early writers left out. */
function codingProperties(item: Item, meta: Meta): Property[] {
  const kept = item.properties.filter(({ type }) => CODING_PROPERTIES.includes(type));
  const { bitDepth, grey } = samplesOf(tilesOf(item, meta).at(0) ?? item);
  const depths = Array.from({ length: grey ? 1 : 3 }, () => bitDepth);
  const fallbacks = {
    ispe: propertyOf(meta.primary, 'ispe'),
    pixi: Uint8Array.of(0, 0, 0, 0, depths.length, ...depths),
  };
  const missing = Object.entries(fallbacks).flatMap(([type, body]) =>
    body && !propertyOf(item, type) ? [{ type, body, essential: false }] : [],
  );
  return [...kept, ...missing];
}

/** Given several frames as one item, the library decodes them all and gives the last. */
const piecesUpTo = ({ pictures }: CodedImage, frame: number): Uint8Array[] =>
  pictures.slice(keyFrameBefore(pictures, frame), frame + 1).flatMap(({ pieces }) => pieces);

/** A file with nothing but one frame, its alpha and their tiles. */
function bareFile({ file, meta, picture, sequence, colour, alpha }: HeifImage, frame: number): Uint8Array {
  const items = new Set(
    [meta.primary, ...picture.alphas].flatMap((image) => [image, ...tilesOf(image, meta)]),
  );
  const filled = [...items].map((item) => ({
    ...item,
    labels: Uint8Array.of(0),
    properties: codingProperties(item, meta),
    data: Buffer.concat(
      sequence
        ? piecesUpTo(item === meta.primary ? colour : (alpha ?? colour), frame)
        : (piecesOf(item, file) ?? []),
    ),
  }));
  return heifFile(BRANDS, filled);
}

function repeatedPixels({ colour: { pictures, size }, frames }: HeifImage): number {
  let [run, total] = [0, 0];
  for (const { index } of frames) total += run = pictures[index].key ? 1 : run + 1;
  return total * size.width * size.height;
}

export async function libavifDecoder(image: HeifImage): Promise<InterleavedDecoder> {
  const { header, picture, colour, alpha, deep, job } = image;
  const grids = [image.meta.primary, ...picture.alphas].filter(({ type }) => type === 'grid');
  const descriptions = grids.map((grid) => ({
    ...colour.pictures[0],
    pieces: piecesOf(grid, image.file) ?? [],
  }));
  const bytes = codedBytes([...colour.pictures, ...(alpha?.pictures ?? []), ...descriptions]);
  await job.reserve(COPIES * bytes, 'the whole file');
  if (image.frames.length > 1 && repeatedPixels(image) > MAX_REPEATED_PIXELS) header.oneFrameOnly = true;
  function* frames(): Generator<LibraryFrame> {
    for (const frame of image.frames) {
      const input: RgbaRequest = { file: bareFile(image, frame.index), bitDepth: deep ? 16 : 8 };
      yield { ...frame, input };
    }
  }
  const { size, region } = picture;
  return libraryAnimation(
    { codec: codecFor(image), size, region, channels: header.channels, deep },
    frames,
    job,
  );
}
