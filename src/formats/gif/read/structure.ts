import type { ByteQueue } from '../../../image/byte-queue.js';
import { latin1, matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt, TruncatedError } from '../../../image/errors.js';
import { forgive } from '../../../image/lenient.js';
import type { Header } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { sameSize, type Region } from '../../../image/picture.js';
import { addComment } from '../../../metadata/comments.js';
import { admitBlock } from '../../../metadata/limit.js';
import type { ReadContext } from '../../../image/format.js';
import {
  APPLICATION,
  COMMENT,
  EXTENSION,
  GRAPHIC_CONTROL,
  HAS_PALETTE,
  IMAGE,
  INTERLACED,
  MS_PER_TICK,
  RESTORE,
  TRAILER,
} from '../syntax.js';

const LOOPING = ['NETSCAPE2.0', 'ANIMEXTS1.0'];
const PROFILE = 'ICCRGBG1012';
const XMP = 'XMP DataXMP';
/** XMP is not cut into sub-blocks: a ramp of this length after it leads any reader to the terminator. */
const XMP_RAMP_BYTES = 257;

/** A file with no palette is shown in the black and white that the specification suggests, and then in greys. */
const DEFAULT_PALETTE = Uint8Array.from({ length: 3 * 256 }, (_, at) => (at >= 3 && at < 6 ? 255 : at / 3));

/** A control block, a descriptor and next to no data. */
const SHORTEST_FRAME_BYTES = 23;

/** About what it takes to remember one image of a frame. */
export const IMAGE_RECORD_BYTES = 1024;

export interface Control {
  readonly disposal: number;
  /** In milliseconds. */
  readonly delay: number;
  readonly transparent?: number;
}

export interface Descriptor extends Region {
  readonly flags: number;
  readonly control?: Control;
}

export interface StoredImage extends Descriptor {
  /** RGB triples. */
  readonly palette: Uint8Array;
  readonly rootBits: number;
  /** LZW codes. Empty when only facts are wanted. */
  readonly data: Uint8Array;
}

export const paletteSize = (flags: number): number => (flags & HAS_PALETTE ? 2 << (flags & 7) : 0);
export const isInterlaced = ({ flags }: Descriptor): boolean => (flags & INTERLACED) !== 0;
export const delayOf = (images: readonly Descriptor[]): number => images.at(-1)?.control?.delay ?? 0;

type MetadataKind = 'text' | 'xmp' | 'profile';

/** Reads the blocks after the global palette a frame at a time, and puts what extensions say in the header. */
export class GifParser {
  /** The first image of the next frame, if there is one. */
  upcoming?: Descriptor;

  private buffer = new Uint8Array(0);
  private length = 0;
  private readonly totals: Record<MetadataKind, number> = { text: 0, xmp: 0, profile: 0 };
  private mostImages = 0;
  private frameBytes = 0;
  private reservedBytes = 0;
  private cutShort = false;
  private loops = false;
  private imageCount = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly context: ReadContext,
    private readonly header: Header,
    private readonly globalPalette: Uint8Array,
  ) {}

  async start(): Promise<void> {
    this.upcoming = await this.readToImage();
  }

  /** A parser that goes on from here without moving this one. It keeps no pixel data, and leaves the header alone. */
  fork(queue: ByteQueue): GifParser {
    const { upcoming, loops, imageCount, mostImages, totals } = this;
    const context = { ...this.context, purpose: 'facts' } as const;
    const header = { ...this.header, metadata: { text: {} } };
    const ahead = new GifParser(this.reader.fork(queue), context, header, this.globalPalette);
    return Object.assign(ahead, { upcoming, loops, imageCount, mostImages, totals: { ...totals } });
  }

  /** The images that make up the next frame. */
  async readFrame(): Promise<StoredImage[]> {
    const { job } = this.context;
    const images: StoredImage[] = [];
    this.frameBytes = 0;
    while (this.upcoming) {
      const descriptor = this.upcoming;
      this.upcoming = undefined;
      this.imageCount++;
      await this.leniently(async () => {
        images.push(await this.readImage(descriptor));
        // Many files lack only their trailer, or have zeros in its place.
        if (!this.cutShort && (await this.skipZeros())) this.upcoming = await this.readToImage();
      });
      if (images.length > this.mostImages) {
        const count = ++this.mostImages;
        checkLimit(job.limits, 'maxFrames', count, `A frame of the GIF has at least ${count} parts`);
        await job.reserve(IMAGE_RECORD_BYTES, 'the parts of a GIF frame');
      }
      if (!this.continuesFrame(descriptor)) break;
    }
    return images;
  }

  /**
   * An image with no timing of its own is part of the frame that follows. But some animations have no timing
   * at all: they show by looping, or by replacing the whole picture. And some lack it only in their first
   * image, which is a frame too unless it is the backdrop that a sprite moves over.
   */
  private continuesFrame({ control }: Descriptor): boolean {
    const { upcoming, header } = this;
    if (control || !upcoming) return false;
    const isBackdrop = upcoming.control?.disposal === RESTORE && !sameSize(upcoming, header);
    if (upcoming.control) return this.imageCount > 1 || isBackdrop;
    return !(this.loops || sameSize(upcoming, header));
  }

  private async leniently(read: () => Promise<unknown>): Promise<void> {
    try {
      await read();
    } catch (error) {
      if (!(error instanceof TruncatedError)) throw error;
      forgive(error, this.context);
      this.cutShort = true;
    }
  }

  private async readImage(descriptor: Descriptor): Promise<StoredImage> {
    const { reader } = this;
    const empty = { ...descriptor, palette: this.globalPalette, rootBits: 2, data: new Uint8Array(0) };
    // An image without pixels may have nothing after its descriptor.
    if (descriptor.width * descriptor.height === 0 && (await reader.peek(2)).length === 1) return empty;
    const colours = paletteSize(descriptor.flags);
    const palette = colours > 0 ? (await reader.read(colours * 3)).slice() : this.globalPalette;
    const [rootBits] = await reader.read(1);
    if (rootBits < 1 || rootBits > 11) throw corrupt(`The GIF has an invalid LZW code size of ${rootBits}.`);
    await this.leniently(() => this.readBlocks(this.context.purpose === 'pixels' ? 'pixels' : 'skip'));
    await this.charge(this.length);
    const data = this.buffer.slice(0, this.length);
    return { ...descriptor, palette: palette.length > 0 ? palette : DEFAULT_PALETTE, rootBits, data };
  }

  /** One frame is drawn while the next is held, so twice the largest is paid for. */
  private async charge(bytes: number): Promise<void> {
    this.frameBytes += bytes;
    if (this.frameBytes <= this.reservedBytes) return;
    await this.context.job.reserve(2 * (this.frameBytes - this.reservedBytes), 'the data of a GIF frame');
    this.reservedBytes = this.frameBytes;
  }

  /** Some writers leave further terminators after a block. False if there is nothing after them. */
  private async skipZeros(): Promise<boolean> {
    const { reader } = this;
    while (await reader.fill(1)) {
      const at = reader.buffered.findIndex((byte) => byte !== 0);
      reader.consume(at < 0 ? reader.buffered.length : at);
      if (at >= 0) return true;
    }
    return false;
  }

  private async readToImage(): Promise<Descriptor | undefined> {
    let control: Control | undefined;
    for (;;) {
      await this.skipZeros();
      const [introducer] = await this.reader.read(1);
      if (introducer === TRAILER) return undefined;
      if (introducer === IMAGE) {
        const view = await this.reader.readView(9);
        const [x, y, width, height] = [0, 2, 4, 6].map((at) => view.getUint16(at, true));
        return { x, y, width, height, flags: view.getUint8(8), control };
      }
      if (introducer === EXTENSION) control = (await this.readExtension()) ?? control;
      else return this.endAtJunk();
      await this.context.job.pause();
    }
  }

  /** After an image, browsers take any unknown block for the trailer. Frames may be lost if much follows it. */
  private async endAtJunk(): Promise<undefined> {
    if (this.imageCount === 0)
      throw corrupt(`The GIF has an unknown block at byte ${this.reader.position - 1}.`);
    if (await this.reader.fill(SHORTEST_FRAME_BYTES)) this.context.job.warn('damaged');
    return undefined;
  }

  private async readExtension(): Promise<Control | undefined> {
    const [label] = await this.reader.read(1);
    if (label === COMMENT) await this.readComment();
    else if (label === APPLICATION) await this.readApplication();
    else if (label === GRAPHIC_CONTROL) return controlOf(await this.readBlocks('control'));
    else await this.readBlocks('skip');
    return undefined;
  }

  private async readComment(): Promise<void> {
    const { metadata } = this.header;
    const comment = await this.readBlocks('text');
    if (!metadata.oversized?.text) addComment(metadata.text, comment);
    // The header takes in all before the second image. A result's comments are written before its pixels.
    if (this.imageCount > 1) metadata.unread = true;
  }

  private async readApplication(): Promise<void> {
    const { reader, header } = this;
    const [size] = await reader.read(1);
    if (size === 0) return;
    const name = latin1(await reader.read(size));
    const wanted = this.context.purpose === 'pixels';
    if (LOOPING.includes(name) && matchesAt(await reader.peek(2), '\x03\x01')) {
      // The file counts repeats, not plays.
      const repeats = (await reader.readView(4)).getUint16(2, true);
      header.loop = repeats === 0 ? 0 : repeats + 1;
      this.loops = true;
    }
    if (name === PROFILE) header.icc = (await reader.peek(1))[0] > 0;
    if (name === PROFILE && header.icc && wanted)
      header.metadata.profile = (await this.readBlocks('profile')).slice();
    else if (name === XMP && wanted) {
      const packet = (await this.readBlocks('xmp')).slice(0, -XMP_RAMP_BYTES);
      if (packet.length > 0 && !header.metadata.oversized?.xmp) header.metadata.xmp = packet;
      if (this.imageCount > 1) header.metadata.unread = true;
    } else {
      if (!LOOPING.includes(name) && name !== PROFILE) header.metadata.unread = true;
      await this.readBlocks('skip');
    }
  }

  /** Counts a block against the limit on its kind. A profile decides the colours, so it cannot be skipped. */
  private admit(kind: MetadataKind, bytes: number): boolean {
    const { limits } = this.context.job;
    const total = (this.totals[kind] += bytes);
    if (kind !== 'profile') return admitBlock(this.header.metadata, kind, total, limits);
    checkLimit(limits, 'maxMetadataBytes', total, `The GIF's ICC profile takes at least ${total} bytes`);
    return true;
  }

  /** Joins sub-blocks up to their terminator; `xmp` keeps their size bytes. The result is valid until the next call. */
  private async readBlocks(kind: 'skip' | 'control' | 'pixels' | MetadataKind): Promise<Uint8Array> {
    const { reader } = this;
    const isMetadata = kind === 'text' || kind === 'xmp' || kind === 'profile';
    for (this.length = 0; ;) {
      if (reader.buffered.length === 0 && !(await reader.fill(1))) throw reader.truncated();
      const size = reader.buffered[0];
      if (reader.buffered.length <= size && !(await reader.fill(size + 1))) throw reader.truncated();
      const block = reader.consume(size + 1);
      const isOversized = isMetadata && !this.admit(kind, block.length);
      if (size === 0) return this.buffer.subarray(0, this.length);
      if (kind === 'skip' || isOversized || (kind === 'control' && this.length > 0)) continue;
      if (this.length + block.length > this.buffer.length) await this.grow();
      const kept = kind === 'xmp' ? block : block.subarray(1);
      this.buffer.set(kept, this.length);
      this.length += kept.length;
    }
  }

  private async grow(): Promise<void> {
    const extra = Math.max(this.buffer.length, 4096);
    await this.context.job.reserve(extra, 'the data of a GIF frame');
    const larger = new Uint8Array(this.buffer.length + extra);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

function controlOf(bytes: Uint8Array): Control | undefined {
  if (bytes.length < 4) return undefined;
  return {
    disposal: (bytes[0] >> 2) & 7,
    delay: viewOf(bytes).getUint16(1, true) * MS_PER_TICK,
    transparent: bytes[0] & 1 ? bytes[3] : undefined,
  };
}
