import type {
  DecodeHints,
  Decoder,
  Format,
  InterleavedDecoder,
  OpenImage,
  ReadContext,
} from '../../image/format.js';
import { sniffFormat } from '../../formats/sniff.js';
import type { ByteReader } from '../../image/byte-reader.js';
import { cannotApply, corrupt, unsupported } from '../../image/errors.js';
import type { Header } from '../../image/header.js';
import { checkLimit, type Limits } from '../../image/limits.js';
import type { Picture, Shape, Size } from '../../image/picture.js';
import { rasterStrips, type Raster } from '../../image/raster.js';
import { allocateStrip, drain, stripBytes } from '../../image/strip.js';
import type { Step } from '../../operations/step.js';
import type { FrameRange, Recipe } from '../recipe.js';
import type { JobSession } from '../session.js';

/** What a pipeline starts from: an open file, a grid or animation of several, or frames in memory. */
export interface InputImage extends Pick<OpenImage, 'scanFrames' | 'scanMetadata'> {
  readonly header: Header;
  /** What the result is written as when the query names no format. */
  readonly format?: Format;
  decoder(hints: DecodeHints): Decoder;
  /** The steps that bring the decoded picture, at whatever size, into sRGB or grey. */
  readonly toSrgb?: (picture: Picture) => readonly Step[];
  /** True if the pixels of its frames have been counted against the limit already, as those of other inputs are. */
  readonly pixelsCounted?: boolean;
}

/** Makes the input out of several others, as a grid or an animation does. `profile` holds for each of them. */
export type Assembler = (session: JobSession, profile?: Recipe['profile']) => Promise<InputImage>;

export interface OpenFile extends OpenImage {
  readonly format: Format;
}

/** Sniffs the format and reads the header. */
export async function openFile(
  reader: ByteReader,
  session: JobSession,
  context: Omit<ReadContext, 'job'>,
): Promise<OpenFile> {
  const format = await sniffFormat(reader, session.catalog.formats);
  if (!format.open) throw unsupported(`The input is ${format.name}, which cannot be read.`);
  const image = await format.open(reader, { ...context, job: session });
  const { width, height } = image.header;
  if (!(width >= 1 && height >= 1))
    throw corrupt(`The ${format.name} header gives a size of ${width}x${height}.`);
  return {
    format,
    header: image.header,
    decoder: image.decoder?.bind(image),
    survey: image.survey?.bind(image),
    scanFrames: image.scanFrames?.bind(image),
    scanMetadata: image.scanMetadata?.bind(image),
    rebuild: image.rebuild?.bind(image),
  };
}

/** Opens a file for its pixels. An image over the pixel limit is refused as soon as its size is known. */
export async function openInputImage(
  reader: ByteReader,
  session: JobSession,
  {
    firstFrame = 0,
    lenient = false,
    keepsMetadata,
    duplex,
  }: Partial<Pick<ReadContext, 'firstFrame' | 'lenient' | 'keepsMetadata' | 'duplex'>> = {},
): Promise<InputImage & OpenFile> {
  const describe = ({ width, height }: Header): string => `The image is ${width}x${height}`;
  const onSize = (header: Header): void => {
    const pixels = header.width * header.height;
    if (!header.vector)
      checkLimit(session.limits, 'maxPixels', pixels, `${describe(header)}, which makes ${pixels} pixels`);
  };
  const file = await openFile(reader, session, {
    purpose: 'pixels',
    firstFrame,
    lenient,
    keepsMetadata,
    duplex,
    onSize,
  });
  const { header, format } = file;
  if (!header.vector) session.countPixels(header.width * header.height, describe(header));
  if (!file.decoder)
    throw unsupported(`The input is ${format.name}, whose size can be read but not its pixels.`);
  return { ...file, decoder: file.decoder.bind(file) };
}

const noSuchFrame = (wanted: number, count: number): Error =>
  cannotApply(`There is no frame ${wanted}: the image has ${count}, counted from 0.`);

export function checkFrames(count: number, { width, height }: Size, limits: Limits): void {
  const pixels = count * width * height;
  checkLimit(limits, 'maxFrames', count, `The image has at least ${count} frames`);
  checkLimit(limits, 'maxPixels', pixels, `${count} frames of ${width}x${height} make ${pixels} pixels`);
}

function framesInRange(
  decoder: InterleavedDecoder,
  { header, pixelsCounted }: InputImage,
  { first, last }: FrameRange,
  session: JobSession,
): InterleavedDecoder {
  const { width, height } = decoder.shape;
  const stated = header.animated ? (header.frames ?? 0) : 0;
  return {
    ...decoder,
    async *frames(workspace) {
      let decoded = 0;
      let end = 0;
      for await (const frame of decoder.frames(workspace)) {
        end = frame.index + 1;
        const following = Math.min(Math.max(frame.following ?? 0, stated - end), last - frame.index);
        if (++decoded > 1) checkFrames(decoded + following, decoder.shape, session.limits);
        if (decoded > 1 && !pixelsCounted)
          session.countPixels(
            width * height,
            `The image has at least ${decoded} frames of ${width}x${height}`,
          );
        if (frame.index >= first) yield { ...frame, following };
        else await drain(frame.strips);
        if (frame.index >= last) return;
        await session.pause();
      }
      if (end <= first) throw noSuchFrame(first, end);
    },
  };
}

/** Keeps the frames in a range, and holds them to the limits on frames and pixels. */
export function selectFrames(image: InputImage, wanted: FrameRange, session: JobSession): InputImage {
  const { frames, animated, oneFrameOnly } = image.header;
  const range = oneFrameOnly ? { ...wanted, last: wanted.first } : wanted;
  if (range.last < wanted.last) session.warn('animation-dropped');
  if (frames !== undefined && range.first >= frames) throw noSuchFrame(range.first, frames);
  if (frames !== undefined && animated)
    checkFrames(Math.min(frames, range.last + 1), image.header, session.limits);
  return {
    ...image,
    decoder(hints) {
      const decoder = image.decoder(hints);
      if ('frames' in decoder) return framesInRange(decoder, image, range, session);
      if (range.first > 0) throw noSuchFrame(range.first, 1);
      return decoder;
    },
  };
}

/** Frames of one shape that lie outside any workspace. `rasters` is called for each run of a pipeline. */
export function imageOfFrames(
  shape: Shape,
  rasters: () => Iterable<Raster> | AsyncIterable<Raster>,
  header: Header,
): InputImage {
  const decoder: InterleavedDecoder = {
    shape,
    memory: stripBytes(shape),
    async *frames(workspace) {
      const buffer = allocateStrip(workspace, shape);
      let index = 0;
      for await (const raster of rasters()) {
        yield { index: index++, delay: raster.delay, strips: rasterStrips(workspace, raster, buffer) };
      }
    },
  };
  return {
    header: { ...header, width: shape.width, height: shape.height, orientation: 1, vector: false },
    decoder: () => decoder,
  };
}

/** Frames that are already in memory, all of one shape. */
export const imageOfRasters = (rasters: readonly Raster[], header: Header): InputImage =>
  imageOfFrames(rasters[0].shape, () => rasters, header);

/** The picture that the first operation gets, before any orientation. */
export function pictureOf(image: InputImage): Picture {
  const { width, height, channels, depth, space } = image.decoder({}).shape;
  // Ink never reaches an operation, whichever conversion it will get.
  if (space === 'cmyk' && !image.toSrgb) return { width, height, channels: 3, depth };
  const stored = { width, height, channels, depth, space };
  return image.toSrgb?.(stored).at(-1)?.output ?? stored;
}
