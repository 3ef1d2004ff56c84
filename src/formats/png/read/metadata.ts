import { latin1 } from '../../../image/byte-reader.js';
import type { Header } from '../../../image/header.js';
import { checkLimit } from '../../../image/limits.js';
import { addText, decodeText, fieldOfKeyword } from '../../../metadata/comments.js';
import { inflateWhole } from '../../../compression/inflater.js';
import { exifOrientation, withoutExifPrefix } from '../../../metadata/exif.js';
import type { ReadContext } from '../../../image/format.js';
import type { ChunkReader } from './chunks.js';
import { XMP_KEYWORD } from '../syntax.js';

const MAX_KEYWORD_BYTES = 79;

/** What a chunk counts for at least, so that the limit also bounds their number. */
const MIN_CHUNK_COST = 256;

type Kind = 'text' | 'ICC profile' | 'EXIF data' | 'XMP data';

/** Takes in the chunks that describe the picture. A damaged one is left out, as browsers do. */
export class MetadataReader {
  private readonly totals = new Map<Kind, number>();

  constructor(
    private readonly chunks: ChunkReader,
    private readonly header: Header,
    private readonly context: ReadContext,
  ) {}

  /** Passes the current chunk, whatever its type. */
  async take(): Promise<void> {
    const { type } = this.chunks;
    if (type === 'iCCP') await this.takeProfile();
    else if (type === 'eXIf') await this.takeExif();
    else if (type === 'tEXt' || type === 'zTXt' || type === 'iTXt') await this.takeText();
    else await this.chunks.skip();
  }

  private async takeProfile(): Promise<void> {
    const { header } = this;
    if (this.context.purpose === 'facts') header.icc = true;
    if (header.icc) return this.chunks.skip();
    const data = await this.read('ICC profile');
    // A name, its terminator and the compression method come first.
    const profile = data && (await this.inflate('ICC profile', data.subarray(data.indexOf(0) + 2)));
    if (!profile?.length) return;
    header.icc = true;
    header.metadata.profile = profile;
  }

  private async takeExif(): Promise<void> {
    const { metadata } = this.header;
    if (metadata.exif) return this.chunks.skip();
    const data = await this.read('EXIF data');
    if (!data) return;
    metadata.exif = withoutExifPrefix(data).slice();
    this.header.orientation = exifOrientation(metadata.exif);
  }

  private async takeText(): Promise<void> {
    const { chunks } = this;
    const { metadata } = this.header;
    const start = await chunks.reader.peek(Math.min(chunks.left, MAX_KEYWORD_BYTES + 1));
    const keyword = latin1(start.subarray(0, Math.max(start.indexOf(0), 0)));
    const field = fieldOfKeyword(keyword);
    if (field) {
      const value = await this.readValue('text', keyword);
      if (value) addText(metadata.text, field, decodeText(value));
    } else if (keyword === XMP_KEYWORD && this.context.purpose === 'pixels' && !metadata.xmp) {
      metadata.xmp = (await this.readValue('XMP data', keyword))?.slice();
    } else await chunks.skip();
  }

  private async readValue(kind: Kind, keyword: string): Promise<Uint8Array | undefined> {
    const { type } = this.chunks;
    const rest = (await this.read(kind))?.subarray(keyword.length + 1);
    if (!rest || type === 'tEXt') return rest;
    if (type === 'zTXt') return this.inflate(kind, rest.subarray(1));
    // A compression flag and method, then a language and a translated keyword, each with a terminator.
    const languageEnd = rest.indexOf(0, 2);
    const translationEnd = languageEnd < 0 ? -1 : rest.indexOf(0, languageEnd + 1);
    if (translationEnd < 0) return undefined;
    const value = rest.subarray(translationEnd + 1);
    return rest[0] === 0 ? value : this.inflate(kind, value);
  }

  private async read(kind: Kind): Promise<Uint8Array | undefined> {
    await this.charge(kind, this.chunks.left, MIN_CHUNK_COST);
    return this.chunks.read();
  }

  /** The result counts in place of the compressed bytes, once it is longer. */
  private inflate(kind: Kind, data: Uint8Array): Promise<Uint8Array | undefined> {
    let paid = data.length;
    return inflateWhole(data, this.context.job, (bytes) => {
      const owed = Math.max(bytes - paid, 0);
      paid -= bytes - owed;
      return this.charge(kind, owed);
    });
  }

  private async charge(kind: Kind, bytes: number, atLeast = 0): Promise<void> {
    const { job } = this.context;
    const total = (this.totals.get(kind) ?? 0) + Math.max(bytes, atLeast);
    this.totals.set(kind, total);
    checkLimit(job.limits, 'maxMetadataBytes', total, `The PNG's ${kind} takes at least ${total} bytes`);
    await job.reserve(2 * bytes, `the PNG's ${kind}`);
  }
}
