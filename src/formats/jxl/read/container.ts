import { latin1, matchesAt, type ByteReader } from '../../../image/byte-reader.js';
import { ScanlineError } from '../../../image/errors.js';
import type { Metadata } from '../../../image/header.js';
import type { Job } from '../../../image/job.js';
import { bodyLength, readBoxBody, readBoxHead, unwrapExif } from '../../../isobmff/boxes.js';
import { admitBlock } from '../../../metadata/limit.js';
import { CODESTREAM_SIGNATURE } from './codestream.js';

// The boxes that a JPEG XL codestream may be spread over (ISO/IEC 18181-2).

const BOX_HEAD_BYTES = 8;
/** A partial codestream begins with its index, and a compressed box with the type of what it holds. */
const PREFIX_BYTES = 4;
const BROTLI_WINDOW_BYTES = 16 << 20;

const METADATA_BOXES = new Map<string, 'exif' | 'xmp'>([
  ['Exif', 'exif'],
  ['xml ', 'xmp'],
]);

/** The signature, the file type, the level, the index of frames, the data to rebuild a JPEG, and padding. */
const OF_PIXELS = ['JXL ', 'ftyp', 'jxll', 'jxli', 'jbrd', 'free'];

/** Undefined if the data is damaged or too long, which is no reason to refuse the picture. */
async function unpack(
  data: Uint8Array,
  job: Job,
  admit: (length: number) => boolean,
): Promise<Uint8Array | undefined> {
  const { decompressBrotli } = await import('../../../compression/brotli.js');
  await job.reserve(BROTLI_WINDOW_BYTES, 'its compressed metadata');
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const piece of decompressBrotli([data], Infinity)) {
      length += piece.length;
      if (!admit(length)) return undefined;
      await job.reserve(2 * piece.length, 'its compressed metadata');
      pieces.push(piece);
      await job.pause();
    }
  } catch (error) {
    if (error instanceof ScanlineError && error.code === 'corrupt_image') return undefined;
    throw error;
  }
  return Buffer.concat(pieces);
}

/** Gives the codestream piece by piece, and takes the metadata that it passes on the way. */
export class Container {
  readonly metadata: Metadata = { text: {} };

  /** What is left of the codestream in the current box. */
  private left = 0;
  private readonly seen = new Set<string>();

  constructor(
    private readonly reader: ByteReader,
    private readonly job: Job,
  ) {}

  /** The next `count` bytes, or fewer where a box ends. Undefined at the end of the file. */
  async next(count: number): Promise<Uint8Array | undefined> {
    const { reader } = this;
    if (reader.position === 0 && matchesAt(await reader.peek(2), CODESTREAM_SIGNATURE)) this.left = Infinity;
    while (this.left === 0) {
      if ((await reader.peek(BOX_HEAD_BYTES)).length < BOX_HEAD_BYTES) return undefined;
      await this.enterBox();
    }
    const piece = await reader.peek(Math.min(this.left, count));
    if (piece.length === 0 && this.left !== Infinity) throw reader.truncated();
    this.left -= piece.length;
    return piece.length > 0 ? reader.consume(piece.length) : undefined;
  }

  private async enterBox(): Promise<void> {
    const { reader, job } = this;
    const head = await readBoxHead(reader);
    const { type, length } = head;
    if (type === 'jxlc' || type === 'jxlp') {
      const prefix = type === 'jxlp' ? Math.min(PREFIX_BYTES, length) : 0;
      this.left = length - prefix;
      return reader.skip(prefix);
    }
    const kind = METADATA_BOXES.get(type === 'brob' ? latin1(await reader.peek(PREFIX_BYTES)) : type);
    if (!kind && !OF_PIXELS.includes(type)) this.metadata.unread = true;
    if (!kind || this.seen.has(kind)) return this.skip(length);
    this.seen.add(kind);
    const admit = (bytes: number): boolean => admitBlock(this.metadata, kind, bytes, job.limits);
    if (!admit(await bodyLength(reader, length, job.limits))) return this.skip(length);
    const body = await readBoxBody(reader, head, job.limits);
    const data = type === 'brob' ? await unpack(body.subarray(PREFIX_BYTES), job, admit) : body;
    if (data) this.metadata[kind] = kind === 'exif' ? unwrapExif(data) : data;
  }

  private async skip(length: number): Promise<void> {
    const { reader } = this;
    if (length !== Infinity) return reader.skip(length);
    while (!(await reader.atEnd())) reader.consume(reader.buffered.length);
  }
}
