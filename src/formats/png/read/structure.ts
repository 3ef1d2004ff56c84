import type { ByteQueue } from '../../../image/byte-queue.js';
import { viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, TruncatedError } from '../../../image/errors.js';
import { createHeader, type Header } from '../../../image/header.js';
import type { ReadContext, Survey } from '../../../image/format.js';
import { sameSize } from '../../../image/picture.js';
import { animationIsSound } from './animation.js';
import { ChunkReader, NO_CHUNK, NO_MORE } from './chunks.js';
import { readFrameControl, type FrameControl } from '../frame-control.js';
import { MetadataReader } from './metadata.js';
import { takeTag } from './tags.js';
import {
  COLOUR_TYPES,
  GREY,
  INDEXED,
  MAX_NUMBER,
  MAX_PALETTE_ENTRIES,
  RGB,
  SIGNATURE,
  type Storage,
} from '../syntax.js';

const IHDR_BYTES = 13;
const ACTL_BYTES = 8;

/** A delay in a survey's list, and its text in the answer. */
const DELAY_BYTES = 16;

async function readImageHeader(chunks: ChunkReader): Promise<[Header, Storage]> {
  await chunks.next();
  const cgbi = chunks.type === 'CgBI';
  if (cgbi) {
    await chunks.skip();
    await chunks.next();
  }
  if (chunks.type === NO_MORE) throw chunks.reader.truncated();
  const data = chunks.type === 'IHDR' && chunks.left === IHDR_BYTES ? await chunks.read() : undefined;
  if (!data) throw corrupt('The PNG is damaged: it does not start with an IHDR chunk.');
  const [width, height] = [0, 4].map((at) => viewOf(data).getUint32(at));
  const [bitDepth, colourType, compression, filtering, interlacing] = data.subarray(8);
  const type = COLOUR_TYPES[colourType];
  if (!type?.depths.includes(bitDepth))
    throw corrupt(`The PNG has colour type ${colourType} at ${bitDepth} bits, which does not exist.`);
  if (compression !== 0 || filtering !== 0 || interlacing > 1)
    throw corrupt('The PNG names a compression, filter or interlace method that does not exist.');
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_NUMBER)
    throw corrupt(`The PNG header gives a size of ${width}x${height}.`);
  const channels = colourType === INDEXED ? 3 : type.samples;
  const header = createHeader({ width, height, channels, bitDepth, progressive: interlacing === 1 });
  return [header, { colourType, samples: type.samples, bitDepth, cgbi }];
}

/** Calls `pass` for each chunk up to the end. Only the decoder knows whether a file that is cut off lacks pixels. */
async function passRest(chunks: ChunkReader, pass: () => Promise<void>): Promise<void> {
  try {
    for (; !chunks.atEnd; await chunks.next()) await pass();
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
  }
}

/** Reads all of a PNG but its pixel data. */
export class PngParser {
  /** Reads up to the start of the first IDAT chunk's data. */
  static async open(reader: ByteReader, context: ReadContext): Promise<PngParser> {
    await reader.skip(SIGNATURE.length);
    const chunks = new ChunkReader(reader);
    const [header, storage] = await readImageHeader(chunks);
    context.onSize(header);
    const parser = new PngParser(chunks, header, storage, context);
    await parser.readUpToPixels();
    // One that declares too many frames is refused without being read.
    const isWithinLimit = (header.frames ?? 1) <= context.job.limits.maxFrames;
    if (context.purpose === 'pixels' && isWithinLimit && !context.duplex) await parser.checkAnimation();
    return parser;
  }

  /** Red, green and blue of each entry. */
  palette?: Uint8Array;
  /** The tRNS chunk: the alpha of each entry, or the one colour that is transparent. */
  transparency?: Uint8Array;
  /** The number of frames that an acTL chunk declares. */
  declaredFrames?: number;
  /** Present if the IDAT chunks hold the animation's first frame. */
  firstControl?: FrameControl;
  private readonly metadata: MetadataReader;
  private animationDropped = false;

  private constructor(
    readonly chunks: ChunkReader,
    readonly header: Header,
    readonly storage: Storage,
    readonly context: ReadContext,
  ) {
    this.metadata = new MetadataReader(chunks, header, context);
  }

  /** Goes on to the start of the next frame's data, if there is one. */
  async nextFrame(): Promise<FrameControl | undefined> {
    const { chunks } = this;
    let control: FrameControl | undefined;
    for (; !chunks.atEnd; await chunks.next()) {
      if (control && chunks.type === 'fdAT') return control;
      if (chunks.type === 'fcTL') control = await this.laterControl();
      else await chunks.skip();
    }
    if (chunks.type !== 'IEND') throw this.missing('all its frames');
    return undefined;
  }

  async survey(): Promise<Survey> {
    const { chunks, header } = this;
    await this.checkAnimation();
    const delays = this.firstControl ? [this.firstControl.delay] : [];
    for (; !chunks.atEnd; await chunks.next()) {
      if (chunks.type === 'fcTL' && delays.length < (this.declaredFrames ?? 0)) {
        await this.context.job.reserve(DELAY_BYTES, 'the list of delays');
        delays.push((await this.laterControl()).delay);
      } else await this.metadata.takeLate();
    }
    return header.animated && delays.length > 0 ? { frames: delays.length, delays } : { frames: 1 };
  }

  /** Takes in the chunks after the pixels, from a parser that has begun the first IDAT chunk, and stays there. */
  async scanMetadata(queue: ByteQueue): Promise<void> {
    const ahead = this.chunks.fork(queue);
    const metadata = this.metadata.over(ahead);
    await passRest(ahead, () => metadata.takeLate());
  }

  /** Reads on from the last row, and notes any chunk that came too late for the result. */
  async noteLateChunks(): Promise<void> {
    const { chunks, header } = this;
    await passRest(chunks, () => {
      header.metadata.unread ||= !chunks.critical;
      return chunks.skip();
    });
  }

  /** The error for chunks that end before `what`. */
  missing(what: string): Error {
    const { type, reader } = this.chunks;
    if (type === NO_MORE) return reader.truncated();
    const cause = type === NO_CHUNK ? 'has bytes that are no chunk' : 'ends';
    return corrupt(`The PNG is damaged: it ${cause} before ${what}.`);
  }

  private async laterControl(): Promise<FrameControl> {
    const control = await readFrameControl(this.chunks, this.header);
    if (!control) throw corrupt("The PNG is damaged: a frame's fcTL chunk is not valid.");
    return control;
  }

  private async checkAnimation(): Promise<void> {
    if (this.declaredFrames && !(await animationIsSound(this))) this.dropAnimation();
  }

  /** APNG asks that any fault in an animation leave the default image. */
  private dropAnimation(): void {
    this.animationDropped = true;
    this.declaredFrames = this.firstControl = undefined;
    Object.assign(this.header, { animated: false, loop: undefined, frames: 1 });
    this.context.job.warn('animation-dropped');
  }

  private async readFirstControl(): Promise<void> {
    const control = await readFrameControl(this.chunks, this.header);
    if (control?.sequence === 0 && sameSize(control, this.header) && !this.firstControl)
      this.firstControl = control;
    else this.dropAnimation();
  }

  private async readUpToPixels(): Promise<void> {
    const { chunks, header } = this;
    for (await chunks.next(); chunks.type !== 'IDAT'; await chunks.next()) {
      if (chunks.atEnd) throw this.missing('any pixel data');
      if (chunks.type === 'PLTE') await this.readPalette();
      else if (chunks.type === 'tRNS') await this.readTransparency();
      else if (chunks.type === 'acTL') await this.readAnimationControl();
      else if (chunks.type === 'fcTL') await this.readFirstControl();
      else if (chunks.critical) throw corrupt(`The PNG has an unexpected critical chunk, ${chunks.type}.`);
      else if (!(await takeTag(chunks, header))) await this.metadata.take();
    }
    if (this.storage.colourType === INDEXED && !this.palette)
      throw corrupt('The PNG is damaged: it has indexed colours but no palette.');
    header.frames = this.declaredFrames ?? 1;
  }

  private async readPalette(): Promise<void> {
    const { chunks } = this;
    // For other colour types a palette is only a suggestion.
    if (this.storage.colourType !== INDEXED || this.palette) return chunks.skip();
    const entries = chunks.left / 3;
    if (!Number.isInteger(entries) || entries < 1 || entries > MAX_PALETTE_ENTRIES)
      throw corrupt(`The PNG is damaged: its palette has ${chunks.left} bytes.`);
    this.palette = (await chunks.read())?.slice();
    this.header.paletteSize = Math.min(entries, 2 ** this.storage.bitDepth);
  }

  private async readTransparency(): Promise<void> {
    const { chunks, header } = this;
    const { colourType, samples } = this.storage;
    const fits =
      colourType === INDEXED
        ? chunks.left >= 1 && chunks.left <= MAX_PALETTE_ENTRIES
        : (colourType === GREY || colourType === RGB) && chunks.left === 2 * samples;
    if (!fits || this.transparency) return chunks.skip();
    this.transparency = (await chunks.read())?.slice();
    if (this.transparency) Object.assign(header, { alpha: true, channels: header.channels + 1 });
  }

  private async readAnimationControl(): Promise<void> {
    const { chunks, header } = this;
    if (chunks.left !== ACTL_BYTES || this.declaredFrames || this.animationDropped) return chunks.skip();
    const data = await chunks.read();
    const frames = data ? viewOf(data).getUint32(0) : 0;
    if (!data || frames === 0) return;
    if (frames > MAX_NUMBER) return this.dropAnimation();
    this.declaredFrames = frames;
    if (frames > 1) Object.assign(header, { animated: true, loop: viewOf(data).getUint32(4) });
  }
}
