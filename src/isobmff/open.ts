import { isHdr, needsDepth, UNSPECIFIED } from '../colour/code-points.js';
import { readProfile } from '../colour/icc/profile.js';
import type { ByteReader } from '../image/byte-reader.js';
import { corrupt, TruncatedError, unsupported } from '../image/errors.js';
import type { DecodeHints, Decoder, OpenImage, ReadContext } from '../image/format.js';
import { createHeader, type Header } from '../image/header.js';
import { channelsFor } from '../image/picture.js';
import type { CodedImage, Signal, StreamFacts } from './planes/coded.js';
import type { PlaneImage } from './planes/image.js';
import { planesDecoder } from './planes/index.js';
import type { PlaneInput } from './planes/source.js';
import { brandsOf, readBoxBody, readBoxHead } from './boxes.js';
import { codedImages, type CodedImages, type CodingNames, type HeifContents } from './coded.js';
import { parseMeta, piecesOf, type Meta } from './items.js';
import { hasUnread, readMetadata, skipToMetadata, startOfPixels } from './metadata.js';
import { describePicture, type HeifPicture } from './picture.js';
import { parseMovie, type Sequence } from './tracks.js';

const SEQUENCE_BRANDS = ['avis', 'hevc', 'msf1'];

/** A file whose coded data has been found, and what is wanted of it. */
export interface HeifImage extends HeifContents, CodedImages, Pick<PlaneImage, 'deep' | 'frames' | 'job'> {
  readonly header: Header;
}

/** One coding in the HEIF container. */
export interface HeifCoding extends CodingNames {
  /** It exports `decodePlanes`. */
  readonly module: URL;
  /** Whether its sequences can be decoded. If not, the still picture beside one is read. */
  readonly sequences: boolean;
  /** `planes` says whether `decodePlanes` takes the image. */
  factsOf(image: CodedImage): StreamFacts & { readonly planes: boolean };
  /** For the images that it does not take. */
  otherDecoder?(image: HeifImage): Promise<Decoder>;
}

function headerOf(picture: HeifPicture, animated: boolean, { label }: HeifCoding): Header {
  const { size, region, orientation, bitDepth } = picture;
  if (!(region.width > 0 && region.height > 0))
    throw corrupt(`The ${label} header gives a size of ${size.width}x${size.height}.`);
  return createHeader({
    width: region.width,
    height: region.height,
    orientation,
    channels: channelsFor(!picture.grey, picture.alphas.length > 0),
    bitDepth,
    animated,
    icc: picture.profile !== undefined,
  });
}

/** Reads as far as the box that describes the picture: `moov` for a sequence that we can decode, else `meta`. */
async function readStructure(
  reader: ByteReader,
  context: ReadContext,
  coding: HeifCoding,
  moving: boolean,
): Promise<{ meta: Meta; still?: Meta; sequence?: Sequence }> {
  const { limits } = context.job;
  let still: Meta | undefined;
  for (let movie = false; ;) {
    const awaited = moving && coding.sequences && !movie;
    if (still && (!awaited || (await reader.atEnd()))) return { meta: still, still };
    if (movie && (await reader.atEnd()))
      throw unsupported('The input is an image sequence with no still image. Save one frame of it.');
    const head = await readBoxHead(reader);
    movie ||= head.type === 'moov';
    if (head.type === 'meta') {
      still = parseMeta(await readBoxBody(reader, head, limits));
      if (awaited) context.onSize(headerOf(describePicture(still), true, coding));
    } else if (head.type === 'moov' && awaited) {
      const sequence = parseMovie(await readBoxBody(reader, head, limits), coding.itemType);
      if (sequence) return { meta: sequence.meta, still, sequence };
    } else if (still && head.length === Infinity) return { meta: still, still };
    else await reader.skip(head.length);
  }
}

/** The container's code points, and the stream's for those that it leaves open. */
function mergeSignals(container: Signal | undefined, stream: Signal): Signal {
  if (!container) return stream;
  const [primaries, transfer, matrix] = (['primaries', 'transfer', 'matrix'] as const).map((name) =>
    container[name] === UNSPECIFIED ? stream[name] : container[name],
  );
  return { primaries, transfer, matrix, fullRange: container.fullRange };
}

/** In HEIF a profile comes before the code points, but no profile that we apply can stand for an HDR curve. */
function tagColours(
  header: Header,
  { profile, peakNits }: HeifPicture,
  { primaries, transfer }: Signal,
): void {
  const codePoints = { primaries, transfer };
  header.metadata.profile = profile;
  header.colourTags = { peakNits, codePoints: !profile || isHdr(codePoints) ? codePoints : undefined };
}

async function decoderOf(
  contents: HeifContents,
  header: Header,
  { job, firstFrame }: ReadContext,
  coding: HeifCoding,
): Promise<(hints: DecodeHints) => Decoder> {
  const { picture, sequence } = contents;
  const { colour, alpha } = codedImages(contents, coding, job);
  const [facts, alphaFacts] = [coding.factsOf(colour), alpha && coding.factsOf(alpha)];
  const signal = mergeSignals(picture.signal, facts.signal);
  tagColours(header, picture, signal);
  const deep =
    facts.bitDepth > 8 && needsDepth((picture.profile && readProfile(picture.profile)?.codePoints) ?? signal);
  const delays = header.animated && sequence ? sequence.delays : [0];
  const frames = delays.map((delay, index) => ({ index, delay })).slice(firstFrame);
  if (coding.otherDecoder && !(facts.planes && alphaFacts?.planes !== false)) {
    const decoder = await coding.otherDecoder({ ...contents, colour, alpha, header, deep, frames, job });
    return () => decoder;
  }
  const inputOf = (image: CodedImage, format: PlaneInput['format']): PlaneInput => {
    const { chroma = { x: 1, y: 1 } } = format;
    const { tile, size } = image;
    if (
      (tile.width < size.width && tile.width % chroma.x) ||
      (tile.height < size.height && tile.height % chroma.y)
    )
      throw corrupt(`The image's tiles of ${tile.width}x${tile.height} split its chroma samples.`);
    return { codec: coding, image, format, animated: sequence !== undefined };
  };
  const image: PlaneImage = {
    colour: inputOf(colour, { bitDepth: facts.bitDepth, chroma: facts.chroma }),
    alpha: alpha &&
      alphaFacts && {
        ...inputOf(alpha, { bitDepth: alphaFacts.bitDepth }),
        // HEVC's default is the narrow range, which writers of alpha leave unsaid and do not mean.
        fullRange: alphaFacts.signal.fullRange || coding.itemType === 'hvc1',
        premultiplied: picture.premultiplied,
      },
    signal,
    cosited: facts.cosited,
    aperture: picture.region,
    deep,
    frames,
    job,
  };
  return (hints) => planesDecoder(image, hints);
}

export async function openHeif(
  reader: ByteReader,
  context: ReadContext,
  coding: HeifCoding,
): Promise<OpenImage> {
  const { job } = context;
  const moving = (await brandsOf(await reader.peek(8), reader)).some((brand) =>
    SEQUENCE_BRANDS.includes(brand),
  );
  // The chunks, and the file that is made of them.
  if (context.purpose === 'pixels') reader.retain((bytes) => job.reserve(2 * bytes, 'the whole file'));
  const { meta, still, sequence } = await readStructure(reader, context, coding, moving);
  const picture = describePicture(meta);
  const animated = sequence ? sequence.delays.length > 1 : moving && !coding.sequences;
  const header = headerOf(picture, animated, coding);
  if (animated && sequence) Object.assign(header, { frames: sequence.delays.length, loop: sequence.loop });
  context.onSize(header);

  if (context.purpose === 'facts') {
    const readOn = async (end: number): Promise<void> =>
      still && skipToMetadata(reader, still, end, header.metadata, job.limits);
    if (still) readMetadata(still, new Uint8Array(), header.metadata, job.limits);
    await readOn(still ? startOfPixels(still) : 0);
    const survey = animated ? { frames: header.frames, delays: sequence?.delays } : { frames: 1 };
    return { header, survey: () => readOn(Infinity).then(() => survey) };
  }

  if (animated && !sequence) keepFirstFrame(header, context.firstFrame, coding.label);
  const file = await reader.readRetained();
  if ([...(still?.items.values() ?? [])].some((item) => !piecesOf(item, file)))
    throw new TruncatedError(file.length);
  if (still) readMetadata(still, file, header.metadata, job.limits);
  if (context.keepsMetadata) header.metadata.unread = hasUnread(meta, picture, file);
  return { header, decoder: await decoderOf({ file, meta, picture, sequence }, header, context, coding) };
}

/** For an animation of which only one frame can be given. The engine warns if more are asked for. */
function keepFirstFrame(header: Header, firstFrame: number, label: string): void {
  if (firstFrame > 0) throw unsupported(`Only the first frame of an animated ${label} can be read.`);
  header.oneFrameOnly = true;
}
