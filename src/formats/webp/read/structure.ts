import { latin1, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import type { ReadContext } from '../../../image/format.js';
import { createHeader, type Header } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { exifOrientation, withoutExifPrefix } from '../../../metadata/exif.js';
import { admitBlock, EXIF_HEAD_BYTES } from '../../../metadata/limit.js';
import {
  BITSTREAM_HEAD_BYTES,
  bitstreamFacts,
  Flag,
  FRAME_HEADER_BYTES,
  isBitstream,
  read24,
  type Chunk,
} from '../riff.js';
import { Span } from './span.js';

const CHUNK_HEAD_BYTES = 8;
/** About what the objects that describe a frame take. */
const FRAME_RECORD_BYTES = 1024;

const METADATA_CHUNKS = new Map<string, 'profile' | 'exif' | 'xmp'>([
  ['ICCP', 'profile'],
  ['EXIF', 'exif'],
  ['XMP ', 'xmp'],
]);

const OF_PIXELS = ['VP8X', 'VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF'];

export interface Bitstream {
  readonly type: string;
  readonly data: Span;
}

/** One picture's data. Only a lossy one has its alpha apart. */
export interface Coded {
  readonly bitstream: Bitstream;
  readonly alpha?: Span;
}

export interface AnimationFrame {
  /** The fields of its ANMF chunk. */
  readonly head: Uint8Array;
  readonly coded?: Coded;
}

export interface Content {
  still?: Coded;
  readonly frames: AnimationFrame[];
}

export const delayOf = ({ head }: AnimationFrame): number => read24(head, 12);

const codedOf = (bitstream: Bitstream, alpha?: Span): Coded => ({
  bitstream,
  alpha: bitstream.type === 'VP8L' ? undefined : alpha,
});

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

/** Reads the chunks of a WebP, and keeps as much of them as the purpose needs. */
export class WebpParser {
  /** Reads as far as the size. */
  static async open(reader: ByteReader, context: ReadContext): Promise<WebpParser> {
    const end = CHUNK_HEAD_BYTES + (await reader.readView(12)).getUint32(4, true);
    const chunk = await readChunkHead(reader, Infinity);
    const first = { type: chunk.type, data: await chunk.data.peek(BITSTREAM_HEAD_BYTES) };
    const announced = first.type === 'VP8X' && Boolean(first.data[0] & (Flag.exif | Flag.xmp));
    return new WebpParser(headerOf(first), announced, reader, context, end, chunk);
  }

  readonly content: Content = { frames: [] };
  private alpha?: Span;
  private sawBitstream = false;

  private constructor(
    readonly header: Header,
    /** Whether the flags say that metadata follows the pixels. */
    readonly announcesMetadata: boolean,
    private readonly reader: ByteReader,
    private readonly context: ReadContext,
    private readonly end: number,
    private pending?: ChunkAhead,
  ) {}

  /** Reads to the end of the file, unless that is the end of a bitstream that can be decoded as it arrives. */
  async readOn(): Promise<void> {
    const { reader, content } = this;
    while (this.pending ?? reader.position + CHUNK_HEAD_BYTES <= this.end) {
      const chunk = this.pending ?? (await readChunkHead(reader, Infinity));
      this.pending = undefined;
      await this.readChunk(chunk);
      if (content.still?.bitstream.data === chunk.data) return;
      await skipChunk(reader, chunk);
    }
  }

  /** Adds to the header what only the chunks that have been read can tell. */
  completeHeader(): void {
    const { header, content } = this;
    if (header.metadata.exif) header.orientation = exifOrientation(header.metadata.exif);
    header.frames = header.animated ? content.frames.length : 1;
    if (this.context.purpose === 'facts') return;
    const pictures = header.animated ? content.frames.map(({ coded }) => coded) : [content.still];
    header.lossless = pictures.every((coded) => coded?.bitstream.type === 'VP8L');
  }

  private async readChunk({ type, data }: ChunkAhead): Promise<void> {
    const { header, context } = this;
    const field = METADATA_CHUNKS.get(type);
    if (field) {
      if (field !== 'profile' || context.purpose === 'pixels') await this.readMetadata(field, data);
    } else if (!OF_PIXELS.includes(type)) {
      header.metadata.unread = true;
    } else if (header.animated) {
      if (type === 'ANIM' && data.left >= 6) header.loop = viewOf(await data.read(6)).getUint16(4, true);
      if (type === 'ANMF') await this.readFrame(data);
    } else if (!this.sawBitstream) {
      if (type === 'ALPH') {
        this.showAlpha();
        if (context.purpose === 'pixels') this.alpha ??= await data.hold(data.left, context);
      } else if (isBitstream({ type })) await this.readStill({ type, data });
    }
  }

  /** A profile decides the colours, so one over the limit cannot be skipped. */
  private async readMetadata(field: 'profile' | 'exif' | 'xmp', data: Span): Promise<void> {
    const { header } = this;
    const { job } = this.context;
    const length = data.left;
    if (field === 'profile')
      checkLimit(job.limits, 'maxMetadataBytes', length, `The WebP's ICCP chunk has ${length} bytes`);
    else if (!admitBlock(header.metadata, field, length, job.limits)) {
      if (field === 'exif')
        header.orientation = exifOrientation(withoutExifPrefix(await data.peek(EXIF_HEAD_BYTES)));
      return;
    }
    await job.reserve(2 * length, "the WebP's metadata");
    const bytes = await data.read(length);
    header.metadata[field] = field === 'exif' ? withoutExifPrefix(bytes) : bytes;
  }

  /** Alpha that is there counts, whatever the flags say. */
  showAlpha(): void {
    Object.assign(this.header, { alpha: true, channels: 4 });
  }

  private async readStill({ type, data }: Bitstream): Promise<void> {
    const { reader, context } = this;
    this.sawBitstream = true;
    if (context.purpose === 'facts' && type !== 'VP8L') return;
    if (bitstreamFacts({ type, data: await data.peek(BITSTREAM_HEAD_BYTES) }).alpha) this.showAlpha();
    if (context.purpose === 'facts') return;
    // What follows may be EXIF, whose orientation is needed first.
    const isLast = reader.position + data.left + CHUNK_HEAD_BYTES > this.end;
    this.content.still = codedOf(
      { type, data: isLast ? data : await data.hold(data.left, context) },
      this.alpha,
    );
  }

  private async readFrame(frame: Span): Promise<void> {
    const { reader, context } = this;
    const { frames } = this.content;
    if (frame.left < FRAME_HEADER_BYTES) throw corrupt('A frame of the WebP is too short.');
    await context.job.reserve(FRAME_RECORD_BYTES, 'the list of frames');
    // A copy, so that it does not keep the piece of the input around it.
    const head = (await frame.read(FRAME_HEADER_BYTES)).slice();
    if (context.purpose === 'facts') {
      const count = frames.push({ head });
      return checkLimit(context.job.limits, 'maxFrames', count, `The image has at least ${count} frames`);
    }
    const end = reader.position + frame.left;
    let alpha: Span | undefined;
    let coded: Coded | undefined;
    while (!coded && reader.position + CHUNK_HEAD_BYTES <= end) {
      const chunk = await readChunkHead(reader, end);
      const { type, data } = chunk;
      if (type === 'ALPH') alpha ??= await data.hold(data.left, context);
      if (isBitstream(chunk)) {
        await data.peek(BITSTREAM_HEAD_BYTES);
        coded = codedOf({ type, data: await data.hold(data.left, context) }, alpha);
      } else await skipChunk(reader, chunk);
    }
    frame.left = end - reader.position;
    frames.push({ head, coded });
  }
}

/** A chunk whose head has been read. */
interface ChunkAhead extends Bitstream {
  readonly padded: boolean;
}

/** A chunk that claims to go on past `end` stops there. */
async function readChunkHead(reader: ByteReader, end: number): Promise<ChunkAhead> {
  const bytes = await reader.read(CHUNK_HEAD_BYTES);
  const length = Math.min(viewOf(bytes).getUint32(4, true), end - reader.position);
  return {
    type: latin1(bytes.subarray(0, 4)),
    data: new Span(reader, length),
    padded: length % 2 === 1 && reader.position + length < end,
  };
}

async function skipChunk(reader: ByteReader, { data, padded }: ChunkAhead): Promise<void> {
  await data.skipRest();
  // Some writers leave out the last chunk's padding.
  if (padded && (await reader.fill(1))) reader.consume(1);
}
