import { latin1, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import { createHeader, type Header } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { exifOrientation, withoutExifPrefix } from '../../../metadata/exif.js';
import type { OpenImage, ReadContext } from '../../../image/format.js';
import { webpDecoder, type WebpContent } from './pixels.js';
import {
  BITSTREAM_HEAD_BYTES,
  bitstreamFacts,
  Flag,
  FRAME_HEADER_BYTES,
  isBitstream,
  isPixelData,
  read24,
  type Chunk,
} from '../riff.js';

const METADATA_CHUNKS = new Map<string, 'profile' | 'exif' | 'xmp'>([
  ['ICCP', 'profile'],
  ['EXIF', 'exif'],
  ['XMP ', 'xmp'],
]);

interface ChunkHead {
  readonly type: string;
  readonly length: number;
}

async function readChunkHead(reader: ByteReader): Promise<ChunkHead> {
  const bytes = await reader.read(8);
  return { type: latin1(bytes.subarray(0, 4)), length: viewOf(bytes).getUint32(4, true) };
}

function headerOf(first: Chunk): Header {
  if (isBitstream(first)) {
    const { width, height, alpha } = bitstreamFacts(first);
    return createHeader({ width, height, channels: alpha ? 4 : 3 });
  }
  const { type, data } = first;
  if (type !== 'VP8X' || data.length < 10)
    throw corrupt('The WebP does not begin with an image or a VP8X header.');
  return createHeader({
    width: read24(data, 4) + 1,
    height: read24(data, 7) + 1,
    channels: data[0] & Flag.alpha ? 4 : 3,
    animated: Boolean(data[0] & Flag.animation),
    icc: Boolean(data[0] & Flag.profile),
  });
}

/** Takes in one chunk, holding only as much of it as the purpose needs. */
async function readChunk(
  reader: ByteReader,
  { type, length }: ChunkHead,
  header: Header,
  content: WebpContent,
  context: ReadContext,
): Promise<void> {
  const { job } = context;
  const field = METADATA_CHUNKS.get(type);
  const forPixels = context.purpose === 'pixels';
  const whole =
    field === 'exif' || (forPixels && (field !== undefined || type === 'ANMF' || isPixelData({ type })));
  if (whole && field)
    checkLimit(job.limits, 'maxMetadataBytes', length, `The WebP's ${type.trim()} chunk has ${length} bytes`);
  if (whole) await job.reserve(4 * length, 'the whole file');
  const data = await reader.read(whole ? length : Math.min(length, FRAME_HEADER_BYTES));
  await reader.skip(length - data.length);
  // Some writers leave out the last chunk's padding.
  if (length % 2 === 1 && (await reader.fill(1))) reader.consume(1);

  if (whole && field) header.metadata[field] = field === 'exif' ? withoutExifPrefix(data) : data;
  else if (type === 'ANIM' && length >= 6) header.loop = viewOf(data).getUint16(4, true);
  else if (isPixelData({ type }) && !content.still.some(isBitstream))
    content.still = [...content.still.slice(0, 1), { type, data }];
  else if (type === 'ANMF') {
    if (length < FRAME_HEADER_BYTES) throw corrupt('A frame of the WebP is too short.');
    const count = content.frames.push(data);
    if (!forPixels) checkLimit(job.limits, 'maxFrames', count, `The image has at least ${count} frames`);
    await job.reserve(256, 'the list of frames');
  }
}

export async function openWebp(reader: ByteReader, context: ReadContext): Promise<OpenImage> {
  const end = 8 + (await reader.readView(12)).getUint32(4, true);
  let next: ChunkHead | undefined = await readChunkHead(reader);
  const headBytes = Math.min(next.length, BITSTREAM_HEAD_BYTES);
  if (!(await reader.fill(headBytes))) throw reader.truncated();
  const first = { type: next.type, data: reader.buffered.subarray(0, headBytes) };
  const header = headerOf(first);
  const content: WebpContent = { still: [], frames: [] };
  context.onSize(header);

  async function readToEnd(): Promise<void> {
    while (next ?? reader.position + 8 <= end) {
      await readChunk(reader, next ?? (await readChunkHead(reader)), header, content, context);
      next = undefined;
    }
    if (header.metadata.exif) header.orientation = exifOrientation(header.metadata.exif);
    header.frames = header.animated ? content.frames.length : 1;
  }

  // EXIF comes last, and its orientation decides which side is the width.
  if (context.purpose === 'pixels' || (first.type === 'VP8X' && first.data[0] & Flag.exif)) await readToEnd();
  return {
    header,
    decoder: () => webpDecoder(header, content, context.job),
    async survey() {
      await readToEnd();
      return header.animated
        ? { frames: content.frames.length, delays: content.frames.map((frame) => read24(frame, 12)) }
        : { frames: 1 };
    },
  };
}
