import type { ByteReader } from '../../../image/byte-reader.js';
import type { Job } from '../../../image/job.js';

const BLOCK_BYTES = 64 * 1024;

/** Without pixels, this much is kept of the start of the file and behind the place being read. */
const WINDOW_BLOCKS = 8;

/** Reserves the most that is held at any one time, for memory that comes and goes. */
export class HighWater {
  private reserved = 0;

  constructor(
    private readonly job: Job,
    private readonly purpose: string,
  ) {}

  async hold(bytes: number): Promise<void> {
    if (bytes <= this.reserved) return;
    await this.job.reserve(bytes - this.reserved, this.purpose);
    this.reserved = bytes;
  }
}

/** Access by offset to an input that only moves forward. It reads no further than it is asked to. */
export class TiffFile {
  private readonly blocks = new Map<number, Uint8Array>();
  private readonly kept: HighWater;
  private readonly joined: HighWater;
  /** The blocks from `WINDOW_BLOCKS` up to this one are gone. */
  private firstKept = WINDOW_BLOCKS;

  constructor(
    private readonly reader: ByteReader,
    job: Job,
    private readonly keepsAll: boolean,
  ) {
    this.kept = new HighWater(job, 'the TIFF file, whose parts can come in any order');
    this.joined = new HighWater(job, 'a part of the TIFF file');
  }

  /** Whether the bytes from `offset` are kept or still to come. */
  reaches(offset: number, length: number): boolean {
    const gone = [WINDOW_BLOCKS * BLOCK_BYTES, this.firstKept * BLOCK_BYTES];
    return gone[0] === gone[1] || offset >= gone[1] || offset + length <= gone[0];
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    if (length === 0) return new Uint8Array(0);
    await this.advance(offset, offset + length);
    const start = offset % BLOCK_BYTES;
    if (start + length <= BLOCK_BYTES) return this.blockAt(offset).subarray(start, start + length);
    await this.joined.hold(length);
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const from = (offset + done) % BLOCK_BYTES;
      const part = this.blockAt(offset + done).subarray(from, from + length - done);
      bytes.set(part, done);
      done += part.length;
    }
    return bytes;
  }

  /** Promises that nothing before `offset` will be read again. */
  forgetBefore(offset: number): void {
    const end = Math.floor(Math.min(offset, this.reader.position) / BLOCK_BYTES);
    while (this.firstKept < end) this.blocks.delete(this.firstKept++);
  }

  private blockAt(offset: number): Uint8Array {
    const block = this.blocks.get(Math.floor(offset / BLOCK_BYTES));
    if (!block) throw new Error(`Byte ${offset} of the TIFF file is no longer held.`);
    return block;
  }

  private async advance(start: number, end: number): Promise<void> {
    const { reader, blocks } = this;
    while (reader.position < end) {
      const at = reader.position % BLOCK_BYTES;
      if (at === 0) {
        if (!this.keepsAll) this.forgetBefore(Math.min(start, reader.position) - WINDOW_BLOCKS * BLOCK_BYTES);
        await this.kept.hold((blocks.size + 1) * BLOCK_BYTES);
        blocks.set(reader.position / BLOCK_BYTES, new Uint8Array(BLOCK_BYTES));
      }
      await reader.readInto(this.blockAt(reader.position).subarray(at, at + end - reader.position));
    }
  }
}
