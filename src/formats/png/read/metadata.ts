import { latin1 } from '../../../image/byte-reader.js';
import type { Header, MetadataBlock } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { addText, decodeText, fieldOfKeyword } from '../../../metadata/comments.js';
import { inflateWhole } from '../../../compression/inflater.js';
import { exifOrientation, withoutExifPrefix } from '../../../metadata/exif.js';
import { admitBlock, EXIF_HEAD_BYTES } from '../../../metadata/limit.js';
import type { ReadContext } from '../../../image/format.js';
import type { ChunkReader } from './chunks.js';
import { RAW_PROFILE, takeRawProfile } from './raw-profile.js';
import { XMP_KEYWORD } from '../syntax.js';

const MAX_KEYWORD_BYTES = 79;

/** What a chunk counts for at least, so that the limit also bounds their number. */
const MIN_CHUNK_COST = 256;

/** Ancillary chunks that only say how the pixels are stored or shown, so that a new file loses nothing with them. */
const OF_PIXELS =
  /^(acTL|bKGD|cHRM|cICP|cLL[Ii]|f(cTL|dAT)|gAMA|hIST|iDOT|mDC[Vv]|pHYs|s(BIT|PLT|RGB)|tRNS)$/;

type Kind = MetadataBlock | 'profile';

/** Stops the inflating of a text that has passed the limit. */
class OversizedError extends Error {}

/** Takes in the chunks that describe the picture. A damaged one is left out, as browsers do. */
export class MetadataReader {
  constructor(
    private readonly chunks: ChunkReader,
    private readonly header: Header,
    private readonly context: ReadContext,
    private readonly totals = new Map<Kind, number>(),
  ) {}

  /** One that reads other chunks of the file into the same header, under the same limits. */
  over(chunks: ChunkReader): MetadataReader {
    return new MetadataReader(chunks, this.header, this.context, this.totals);
  }

  /** Passes the current chunk, whatever its type. */
  async take(): Promise<void> {
    const { type, critical } = this.chunks;
    if (type === 'iCCP') return this.takeProfile();
    if (type === 'eXIf') return this.takeExif();
    if (type === 'tEXt' || type === 'zTXt' || type === 'iTXt') return this.takeText();
    if (!critical && !OF_PIXELS.test(type)) this.header.metadata.unread = true;
    return this.chunks.skip();
  }

  /** As `take`, for a chunk after the pixels, which can neither turn nor colour them. */
  async takeLate(): Promise<void> {
    const { chunks, header } = this;
    if (chunks.type === 'iCCP' && this.context.purpose === 'pixels') return chunks.skip();
    const { orientation } = header;
    await this.take();
    header.orientation = orientation;
  }

  private async takeProfile(): Promise<void> {
    const { header } = this;
    if (this.context.purpose === 'facts') header.icc = true;
    if (header.icc) return this.chunks.skip();
    const data = await this.read('profile');
    // A name, its terminator and the compression method come first.
    const profile = data && (await this.inflate('profile', data.subarray(data.indexOf(0) + 2)));
    if (!profile?.length) return;
    header.icc = true;
    header.metadata.profile = profile;
  }

  private async takeExif(): Promise<void> {
    const { chunks, header } = this;
    const { metadata } = header;
    if (this.totals.has('exif') && metadata.exif) return chunks.skip();
    const head = await chunks.reader.peek(Math.min(chunks.left, EXIF_HEAD_BYTES));
    const data = await this.read('exif');
    if (data) metadata.exif = withoutExifPrefix(data).slice();
    if (data ?? metadata.oversized?.exif)
      header.orientation = exifOrientation(withoutExifPrefix(data ?? head));
  }

  private async takeText(): Promise<void> {
    const { chunks } = this;
    const { type } = chunks;
    const { metadata } = this.header;
    const { purpose, keepsMetadata } = this.context;
    const start = await chunks.reader.peek(Math.min(chunks.left, MAX_KEYWORD_BYTES + 1));
    const keyword = latin1(start.subarray(0, Math.max(start.indexOf(0), 0)));
    const field = fieldOfKeyword(keyword);
    if (purpose === 'facts' ? !field : !keepsMetadata) return chunks.skip();

    const kind = field ? 'text' : keyword === XMP_KEYWORD ? 'xmp' : 'pngText';
    const data = await this.read(kind);
    const value =
      data && keyword ? await this.valueOf(kind, type, data.subarray(keyword.length + 1)) : undefined;
    if (!data || !value || (kind === 'xmp' && metadata.xmp)) metadata.unread = true;
    else if (field) addText(metadata.text, field, decodeText(value));
    else if (kind === 'xmp') metadata.xmp = value.slice();
    else if (keyword.startsWith(RAW_PROFILE)) takeRawProfile(keyword, value, metadata);
    else (metadata.pngText ??= []).push({ type, data: data.slice() });
  }

  /** The text in what follows a chunk's keyword. */
  private async valueOf(kind: Kind, type: string, rest: Uint8Array): Promise<Uint8Array | undefined> {
    if (type === 'tEXt') return rest;
    if (type === 'zTXt') return this.inflate(kind, rest.subarray(1));
    // A compression flag and method, then a language and a translated keyword, each with a terminator.
    const languageEnd = rest.indexOf(0, 2);
    const translationEnd = languageEnd < 0 ? -1 : rest.indexOf(0, languageEnd + 1);
    if (translationEnd < 0) return undefined;
    const value = rest.subarray(translationEnd + 1);
    return rest[0] === 0 ? value : this.inflate(kind, value);
  }

  private async read(kind: Kind): Promise<Uint8Array | undefined> {
    if (await this.admit(kind, this.chunks.left, MIN_CHUNK_COST)) return this.chunks.read();
    await this.chunks.skip();
    return undefined;
  }

  /** The result counts in place of the compressed bytes, once it is longer. */
  private async inflate(kind: Kind, data: Uint8Array): Promise<Uint8Array | undefined> {
    let paid = data.length;
    try {
      return await inflateWhole(data, this.context.job, async (bytes) => {
        const owed = Math.max(bytes - paid, 0);
        paid -= bytes - owed;
        if (!(await this.admit(kind, owed))) throw new OversizedError();
      });
    } catch (error) {
      if (error instanceof OversizedError) return undefined;
      throw error;
    }
  }

  /** A profile decides the colours, so one over the limit cannot be skipped. */
  private async admit(kind: Kind, bytes: number, atLeast = 0): Promise<boolean> {
    const { job } = this.context;
    const total = (this.totals.get(kind) ?? 0) + Math.max(bytes, atLeast);
    this.totals.set(kind, total);
    if (kind === 'profile')
      checkLimit(
        job.limits,
        'maxMetadataBytes',
        total,
        `The PNG's ICC profile takes at least ${total} bytes`,
      );
    else if (!admitBlock(this.header.metadata, kind, total, job.limits)) return false;
    await job.reserve(2 * bytes, "the PNG's metadata");
    return true;
  }
}
