import { latin1, matchesAt, viewOf, type ByteReader } from '../image/byte-reader.js';
import { corrupt, TruncatedError, unsupported } from '../image/errors.js';
import { createHeader, type Header } from '../image/header.js';
import type { Job } from '../image/job.js';
import { checkLimit } from '../image/limits.js';
import { channelsFor } from '../image/picture.js';
import type { OpenImage, ReadContext } from '../image/format.js';
import { libraryDecoder, retainFile, type Codec } from '../library-codecs/pixels.js';
import { readBoxHead, unwrapExif } from './boxes.js';
import {
  heifFile,
  parseMeta,
  piecesOf,
  type FilledItem,
  type Item,
  type Meta,
  type Property,
} from './items.js';
import {
  describePicture,
  propertyOf,
  refersTo,
  samplesOf,
  sizeOf,
  tilesOf,
  type HeifPicture,
} from './picture.js';

const MAX_BRAND_BYTES = 256;
const SEQUENCE_BRANDS = ['avis', 'hevc', 'msf1'];

/** What a library needs to decode. Cropping and turning are ours, so that every library does them alike. */
const CODING_PROPERTIES = ['ispe', 'pixi', 'av1C', 'hvcC', 'colr', 'auxC', 'a1op', 'a1lx', 'lsel'];

/** One coding in the HEIF container. */
export interface HeifCoding {
  readonly codec: Codec;
  readonly itemType: string;
  readonly brands: readonly string[];
}

/** The major brand, and then the compatible ones; none if the file is not made of boxes. */
export async function brandsOf(head: Uint8Array, reader: ByteReader): Promise<string[]> {
  if (!matchesAt(head, 'ftyp', 4)) return [];
  const body = latin1((await reader.peek(Math.min(viewOf(head).getUint32(0), MAX_BRAND_BYTES))).subarray(8));
  return (body.match(/.{4}/gs) ?? []).toSpliced(1, 1);
}

async function readMeta(reader: ByteReader, { limits }: Job): Promise<Meta> {
  for (let movie = false; ;) {
    if (movie && (await reader.atEnd()))
      throw unsupported('The input is an image sequence with no still image. Save one frame of it.');
    const { type, length } = await readBoxHead(reader);
    movie ||= type === 'moov';
    if (type === 'meta') {
      checkLimit(limits, 'maxMetadataBytes', length, `The image's meta box has ${length} bytes`);
      return parseMeta(await reader.read(length));
    }
    await reader.skip(length);
  }
}

/** Strict libraries insist on a size and a depth for every item, which early writers left out. */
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

/** A file with nothing but the picture, its alpha and their tiles. */
async function bareFile(
  file: Uint8Array,
  meta: Meta,
  picture: HeifPicture,
  coding: HeifCoding,
  job: Job,
): Promise<Uint8Array> {
  const filled: FilledItem[] = [];
  for (const image of [meta.primary, ...picture.alphas]) {
    const tiles = tilesOf(image, meta);
    const foreign = (image.type === 'grid' ? tiles : [image]).find(({ type }) => type !== coding.itemType);
    if (foreign)
      throw unsupported(
        `The ${coding.codec.label} file holds its picture as "${foreign.type}", which cannot be read.`,
      );
    const pixels = (tiles.length > 0 ? tiles : [image])
      .map((item) => sizeOf(item) ?? picture.size)
      .reduce((sum, { width, height }) => sum + width * height, 0);
    checkLimit(job.limits, 'maxPixels', pixels, `The image is coded as ${pixels} pixels`);
    for (const item of new Set([image, ...tiles])) {
      const pieces = piecesOf(item, file) ?? [];
      await job.reserve(
        pieces.reduce((sum, { length }) => sum + 2 * length, 0),
        'the whole file',
      );
      filled.push({
        ...item,
        labels: Uint8Array.of(0),
        properties: codingProperties(item, meta),
        data: Buffer.concat(pieces),
      });
    }
  }
  return heifFile(coding.brands, filled);
}

function readMetadata(file: Uint8Array, { primary, items }: Meta, { metadata }: Header): void {
  for (const item of items.values()) {
    const [piece, ...more] = refersTo(item, 'cdsc', new Set([primary.id]))
      ? (piecesOf(item, file) ?? [])
      : [];
    if (!piece || more.length > 0) continue;
    if (item.type === 'Exif') metadata.exif = unwrapExif(piece);
    if (item.type === 'mime' && latin1(item.labels).includes('application/rdf+xml')) metadata.xmp = piece;
  }
}

/** Skips ahead to the EXIF item, if it is still to come. */
async function surveyExif(
  reader: ByteReader,
  { items }: Meta,
  header: Header,
  { limits }: Job,
): Promise<void> {
  const extent = [...items.values()].find(({ type, inline }) => type === 'Exif' && !inline)?.extents.at(0);
  if (!extent || extent.offset < reader.position || extent.length > limits.maxMetadataBytes) return;
  await reader.skip(extent.offset - reader.position);
  header.metadata.exif = unwrapExif(await reader.read(extent.length));
}

export async function openHeif(
  reader: ByteReader,
  context: ReadContext,
  coding: HeifCoding,
): Promise<OpenImage> {
  const { job } = context;
  const { codec } = coding;
  const brands = await brandsOf(await reader.peek(8), reader);
  if (context.purpose === 'pixels') retainFile(reader, job);
  const meta = await readMeta(reader, job);
  const picture = describePicture(meta);
  const { size, region, orientation, bitDepth, profile } = picture;
  const channels = channelsFor(!picture.grey, picture.alphas.length > 0);
  const animated = brands.some((brand) => SEQUENCE_BRANDS.includes(brand));
  const header = createHeader({
    width: region.width,
    height: region.height,
    orientation,
    channels,
    bitDepth,
    animated,
    icc: picture.hasProfile,
  });
  if (!(region.width > 0 && region.height > 0))
    throw corrupt(`The ${codec.label} header gives a size of ${size.width}x${size.height}.`);
  context.onSize(header);
  if (context.purpose === 'facts')
    return {
      header,
      survey: () => surveyExif(reader, meta, header, job).then(() => ({ frames: animated ? undefined : 1 })),
    };

  if (picture.hdr)
    throw unsupported(
      `The input is HDR ${codec.label} (the PQ curve), which needs tone mapping. Export it as SDR.`,
    );
  if (animated && context.firstFrame > 0)
    throw unsupported(`Only the first frame of an animated ${codec.label} can be read.`);
  const file = await reader.readRetained();
  if ([...meta.items.values()].some((item) => !piecesOf(item, file))) throw new TruncatedError(file.length);
  header.metadata.profile = profile;
  readMetadata(file, meta, header);
  const input = await bareFile(file, meta, picture, coding, job);
  return { header, decoder: () => libraryDecoder({ codec, input, size, region, channels }, job) };
}
