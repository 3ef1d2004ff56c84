import { matchesAt, viewOf, type ByteReader } from '../../../image/byte-reader.js';
import { corrupt } from '../../../image/errors.js';
import type { Metadata } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import type { Orientation } from '../../../image/orientation.js';
import { densityOf, INCHES_PER_CENTIMETRE } from '../../../metadata/density.js';
import { takeResources } from '../../../metadata/photoshop.js';
import { addComment } from '../../../metadata/comments.js';
import { exifOrientation } from '../../../metadata/exif.js';
import { admitBlock } from '../../../metadata/limit.js';
import type { ReadContext } from '../../../image/format.js';
import { withExtension } from '../extended-xmp.js';
import { Marker, Signature } from '../markers.js';
import { defaultCoding, parseConditioning, parseHuffmanTables, parseQuantTables } from './coding.js';
import { parseFrame, type FrameHeader } from './frame.js';
import { isFrameMarker, nextMarker, readLength } from './segments.js';

const ADOBE_TRANSFORM_AT = 11;
const JFIF_UNIT_AT = 7;

/** What a part of the extended XMP counts for at least, so that the limit also bounds their number. */
const MIN_PART_COST = 256;
/** The parts, the extension, and the joined packet as text and as bytes. */
const COPIES_OF_XMP = 4;

/** The inches in each of JFIF's units. With the unit 0, the numbers are only a ratio, which browsers ignore. */
const JFIF_UNITS: Partial<Record<number, number>> = { 1: 1, 2: INCHES_PER_CENTIMETRE };

function jfifDensity(head: Uint8Array): Metadata['density'] {
  const inches = JFIF_UNITS[head[JFIF_UNIT_AT]];
  if (!inches || head.length < JFIF_UNIT_AT + 5) return undefined;
  return densityOf(
    viewOf(head).getUint16(JFIF_UNIT_AT + 1),
    viewOf(head).getUint16(JFIF_UNIT_AT + 3),
    inches,
  );
}

/** Walks a JPEG's segments and gathers what they say. Info and decoding share it. */
export class JpegParser {
  readonly coding = defaultCoding();
  readonly metadata: Metadata = { text: {} };

  hasProfile = false;
  /** From EXIF before the first scan: any later comes too late to turn the picture. */
  orientation: Orientation = 1;
  /** Whether the end marker has been read. */
  ended = false;

  private scanned = false;
  private jfif = false;
  private adobeTransform?: number;
  private readonly profileParts: Uint8Array[] = [];
  private readonly resourceParts: Uint8Array[] = [];
  private readonly xmpParts: Uint8Array[] = [];
  private readonly totals = { text: 0, iptc: 0, xmp: 0 };

  constructor(
    readonly reader: ByteReader,
    private readonly context: ReadContext,
  ) {}

  /** Reads up to and including the frame header. */
  async readFrame(): Promise<FrameHeader> {
    await this.reader.skip(2);
    for (;;) {
      const marker = await nextMarker(this.reader);
      if (marker === undefined) throw this.reader.truncated();
      if (marker === Marker.EOI || marker === Marker.SOS)
        throw corrupt('The JPEG has no frame header, so it holds no picture.');
      const length = await readLength(this.reader);
      if (isFrameMarker(marker)) return parseFrame(marker, await this.reader.read(length));
      await this.readSegment(marker, length);
    }
  }

  /** Reads on to the next scan and gives its header's bytes; undefined at the end marker or the end of the file. */
  async nextScan(): Promise<Uint8Array | undefined> {
    for (;;) {
      const marker = await nextMarker(this.reader);
      this.ended = marker === Marker.EOI;
      if (marker === undefined || this.ended) return undefined;
      const length = await readLength(this.reader);
      if (marker === Marker.SOS) {
        this.scanned = true;
        this.joinParts();
        return this.reader.read(length);
      }
      await this.readSegment(marker, length);
    }
  }

  /** The parts that came, in their order. A gap makes it a broken profile, which is ignored later. */
  get profile(): Uint8Array | undefined {
    return this.profileParts.length > 0 ? Buffer.concat(this.profileParts.filter(Boolean)) : undefined;
  }

  /** Whether the first three components are YCbCr, by libjpeg's rules. */
  isYcbcr({ components }: FrameHeader): boolean {
    if (components.length !== 3) return components.length === 4 && Boolean(this.adobeTransform);
    if (this.jfif) return true;
    if (this.adobeTransform !== undefined) return this.adobeTransform !== 0;
    return String.fromCharCode(...components.map(({ id }) => id)) !== 'RGB';
  }

  private async readSegment(marker: number, length: number): Promise<void> {
    const { reader, coding } = this;
    switch (marker) {
      case Marker.DQT:
        return parseQuantTables(await reader.read(length), coding);
      case Marker.DHT:
        return parseHuffmanTables(await reader.read(length), coding);
      case Marker.DAC:
        return parseConditioning(await reader.read(length), coding);
      case Marker.DRI:
        if (length < 2) throw corrupt('The restart interval of the JPEG is missing from its segment.');
        coding.interval = viewOf(await reader.read(length)).getUint16(0);
        return;
      case Marker.COM:
        if (!this.admit('text', length + 4)) return reader.skip(length);
        // A result's comments are written before its pixels.
        if (this.scanned) this.metadata.unread = true;
        return addComment(this.metadata.text, await reader.read(length));
      default:
        return this.readApplicationSegment(marker, length);
    }
  }

  private async readApplicationSegment(marker: number, length: number): Promise<void> {
    const { reader, metadata } = this;
    const head = await reader.peek(Math.min(length, Signature.extendedXmp.length));
    const is = (wanted: number, signature: string): boolean =>
      marker === wanted && matchesAt(head, signature);
    const after = async (signature: string): Promise<Uint8Array> =>
      (await reader.read(length)).slice(signature.length);
    const forPixels = this.context.purpose === 'pixels';
    if (is(Marker.APP0, Signature.jfif)) {
      this.jfif = true;
      if (!this.scanned) metadata.density ??= jfifDensity(head);
    }
    if (is(Marker.APP14, Signature.adobe)) this.adobeTransform = head.at(ADOBE_TRANSFORM_AT);
    this.hasProfile ||= is(Marker.APP2, Signature.profile);

    if (is(Marker.APP1, Signature.exif) && !metadata.exif) {
      metadata.exif = await after(Signature.exif);
      if (!this.scanned) this.orientation = exifOrientation(metadata.exif);
    } else if (forPixels && is(Marker.APP1, Signature.xmp) && !metadata.xmp)
      metadata.xmp = await after(Signature.xmp);
    else if (forPixels && is(Marker.APP2, Signature.profile) && length > Signature.profile.length) {
      const part = await after(Signature.profile);
      this.profileParts[part[0]] = part.subarray(2);
      const total = this.profileParts.reduce((sum, { length: size }) => sum + size, 0);
      checkLimit(
        this.context.job.limits,
        'maxMetadataBytes',
        total,
        `The JPEG's profile has at least ${total} bytes`,
      );
    } else if (!this.scanned && is(Marker.APP13, Signature.photoshop)) {
      // A resource may go on in the next segment.
      if (this.admit('iptc', length)) this.resourceParts.push(await after(Signature.photoshop));
      else await reader.skip(length);
    } else if (this.context.keepsMetadata && !this.scanned && is(Marker.APP1, Signature.extendedXmp)) {
      if (!this.admit('xmp', Math.max(length, MIN_PART_COST))) return reader.skip(length);
      await this.context.job.reserve(COPIES_OF_XMP * length, "the JPEG's extended XMP");
      this.xmpParts.push(await after(Signature.extendedXmp));
    } else {
      const isOfPixels = is(Marker.APP0, Signature.jfif) || is(Marker.APP14, Signature.adobe);
      const isApplication = marker >= Marker.APP0 && marker <= Marker.APP15;
      // Among them are C2PA's manifest, and the index of further images such as a gain map. Zeros are padding.
      if (isApplication && !isOfPixels && head.some(Boolean)) metadata.unread = true;
      await reader.skip(length);
    }
  }

  /** Counts a segment against the limit on its kind. */
  private admit(block: keyof JpegParser['totals'], bytes: number): boolean {
    return admitBlock(this.metadata, block, (this.totals[block] += bytes), this.context.job.limits);
  }

  /** Takes in the blocks that were spread over several segments. */
  private joinParts(): void {
    const { metadata, resourceParts, xmpParts } = this;
    if (resourceParts.length > 0) takeResources(Buffer.concat(resourceParts.splice(0)), metadata);
    if (xmpParts.length === 0) return;
    const whole = metadata.xmp && withExtension(metadata.xmp, xmpParts);
    if (whole) metadata.xmp = whole;
    else metadata.unread = true;
    xmpParts.length = 0;
  }
}
