import { ByteReader } from '../../../image/byte-reader.js';
import { ScanlineError, TruncatedError } from '../../../image/errors.js';
import { forgive } from '../../../image/lenient.js';
import type { ReadContext } from '../../../image/format.js';

const BLOCK_BYTES = 256 * 1024;

/** The file goes on, but a chunk has less data than its picture needs. */
export class ShortDataError extends ScanlineError {
  constructor() {
    super('corrupt_image', "The WebP's pixel data is truncated or damaged: it ends before the picture does.");
  }
}

/** With `lenient`, the end of the data is the end of the picture. Any other error is thrown on. */
export function forgiveTruncation(error: unknown, context: ReadContext): void {
  if (!(error instanceof TruncatedError || error instanceof ShortDataError)) throw error;
  forgive(error, context);
}

/** The next so many bytes of a reader, such as a chunk's data, whether they have arrived or not. */
export class Span {
  constructor(
    private readonly reader: ByteReader,
    /** How many have not been read. */
    public left: number,
  ) {}

  /** The next `count` bytes, or all that are left. */
  async peek(count: number): Promise<Uint8Array> {
    const wanted = Math.min(count, this.left);
    if (!(await this.reader.fill(wanted))) throw this.reader.truncated();
    return this.reader.buffered.subarray(0, wanted);
  }

  read(count: number): Promise<Uint8Array> {
    this.claim(count);
    return this.reader.read(count);
  }

  /** At least one byte and at most `max`. Some must be left. */
  async readSome(max: number): Promise<Uint8Array> {
    const bytes = await this.reader.readSome(Math.min(max, this.left));
    this.left -= bytes.length;
    return bytes;
  }

  async skipRest(): Promise<void> {
    while (this.left > 0) await this.readSome(this.left);
  }

  /**
   * Takes the next `count` bytes into memory, to be read later. They are paid for as they come, so a false length
   * costs nothing. With `lenient`, the result ends early if the file does.
   */
  async hold(count: number, context: ReadContext): Promise<Span> {
    this.claim(count);
    const blocks: Uint8Array[] = [];
    const { reader } = this;
    for (const end = reader.position + count; reader.position < end;) {
      const [start, size] = [reader.position, Math.min(end - reader.position, BLOCK_BYTES)];
      await context.job.reserve(size, "the WebP's data");
      const block = new Uint8Array(size);
      await reader.readInto(block).catch((error: unknown) => forgiveTruncation(error, context));
      blocks.push(block.subarray(0, reader.position - start));
      if (reader.position < start + size) break;
    }
    return new Span(new ByteReader(blocks), count);
  }

  private claim(count: number): void {
    if (count > this.left) throw new ShortDataError();
    this.left -= count;
  }
}
