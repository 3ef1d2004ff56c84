import { isHdr, needsDepth, UNSPECIFIED } from '../colour/code-points.js';
import { readProfile } from '../colour/icc/profile.js';
import type { ByteReader } from '../image/byte-reader.js';
import { corrupt, unsupported } from '../image/errors.js';
import type { OpenImage, ReadContext } from '../image/format.js';
import { createHeader, type Header } from '../image/header.js';
import { channelsFor } from '../image/picture.js';
import { brandsOf } from './boxes.js';
import { codedInputs, type HeifCoding, type HeifContents } from './coded.js';
import { runsToEnd, type Meta } from './items.js';
import { endOf, MediaData } from './media.js';
import { endOfMetadata, hasUnread, readMetadata, skipToMetadata, startOfPixels } from './metadata.js';
import { describePicture, type HeifPicture } from './picture.js';
import type { Signal } from './planes/codec.js';
import type { PlaneImage } from './planes/image.js';
import { planesDecoder } from './planes/index.js';
import { levelsToRgb } from './planes/matrix.js';
import { readStructure } from './structure.js';
import { intraFrames } from './tracks.js';

const SEQUENCE_BRANDS = ['avis', 'hevc', 'hevx', 'msf1'];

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

/** `still` has the file's items, all of which must be there. */
async function planeImageOf(
  contents: HeifContents,
  still: Meta | undefined,
  header: Header,
  { job, firstFrame }: ReadContext,
): Promise<PlaneImage> {
  const { coding, media, picture, sequence } = contents;
  const { colour, alpha } = await codedInputs(contents, firstFrame, job.limits);
  const signal = mergeSignals(picture.signal, colour.facts.signal);
  tagColours(header, picture, signal);
  const codePoints = (picture.profile && readProfile(picture.profile)?.codePoints) ?? signal;
  const delays = header.animated && sequence ? sequence.delays : [0];
  const stored = [
    ...(still?.items.values() ?? []),
    ...colour.image.pictures,
    ...(alpha?.image.pictures ?? []),
  ];
  return {
    coding,
    media,
    fileLength: stored.reduce((end, location) => Math.max(end, endOf(location)), 0),
    colour,
    alpha: alpha && {
      ...alpha,
      // HEVC's default is the narrow range, which writers of alpha leave unsaid and do not mean.
      fullRange: alpha.facts.signal.fullRange || coding.configType === 'hvcC',
      premultiplied: picture.premultiplied,
    },
    signal,
    toRgb: levelsToRgb(signal, colour.facts),
    aperture: picture.region,
    deep: colour.facts.bitDepth > 8 && needsDepth(codePoints),
    frames: delays.map((delay, index) => ({ index, delay })).slice(firstFrame),
    job,
  };
}

export async function openHeif(
  reader: ByteReader,
  context: ReadContext,
  coding: HeifCoding,
): Promise<OpenImage> {
  const { job } = context;
  const brands = await brandsOf(await reader.peek(8), reader);
  const moving = brands.some((brand) => SEQUENCE_BRANDS.includes(brand));
  const media = context.purpose === 'pixels' ? new MediaData(reader, job) : undefined;
  const { meta, still, sequence } = await readStructure(
    media?.boxes ?? reader,
    coding,
    moving,
    job.limits,
    (first) => context.onSize(headerOf(describePicture(first), true, coding)),
  );
  const picture = describePicture(meta);
  const animated = sequence ? sequence.delays.length > 1 : moving && !coding.inter;
  const header = headerOf(picture, animated, coding);
  if (animated && sequence) Object.assign(header, { frames: sequence.delays.length, loop: sequence.loop });
  context.onSize(header);

  if (!media) {
    const readOn = async (end: number): Promise<void> =>
      still && skipToMetadata(reader, still, end, header.metadata, job.limits);
    if (still) readMetadata(still, new Uint8Array(), header.metadata, job.limits);
    await readOn(still ? startOfPixels(still) : 0);
    const survey = animated ? { frames: header.frames, delays: sequence?.delays } : { frames: 1 };
    return { header, survey: () => readOn(Infinity).then(() => survey) };
  }

  coding.checkInstalled?.();
  const tracks = [meta.primary, ...picture.alphas.slice(0, 1)];
  const decodable = sequence && !coding.inter ? intraFrames(sequence, tracks) : sequence;
  if (animated && (!sequence || decodable !== sequence))
    keepFirstFrame(header, context.firstFrame, coding.label);
  if ([...(still?.items.values() ?? [])].some(runsToEnd)) await media.hold(Infinity);
  const image = await planeImageOf(
    { coding, media, meta, picture, sequence: decodable },
    still,
    header,
    context,
  );
  if (context.keepsMetadata) {
    if (still) {
      await media.hold(endOfMetadata(still));
      readMetadata(still, media.held, header.metadata, job.limits);
    }
    header.metadata.unread = hasUnread(meta, picture, media.held);
  }
  return { header, decoder: (hints) => planesDecoder(image, hints) };
}

/** For an animation of which only one frame can be given. The engine warns if more are asked for. */
function keepFirstFrame(header: Header, firstFrame: number, label: string): void {
  if (firstFrame > 0) throw unsupported(`Only the first frame of an animated ${label} can be read.`);
  header.oneFrameOnly = true;
}
