import type { ByteReader } from '../../../image/byte-reader.js';
import type { Job } from '../../../image/job.js';

const MAX_FILE_BYTES = 128 * 2 ** 20;

/** The window and the one that replaces it, and a file on its way out. */
const COPIES = 3;

/** The unconsumed bytes of a disk image, which grow to hold the file that begins at their start. */
export class Window {
  /** The longest file that is followed. */
  readonly limit: number;
  bytes: Buffer = Buffer.alloc(0);
  private reserved = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly job: Job,
  ) {
    this.limit = Math.min(MAX_FILE_BYTES, Math.floor(job.limits.maxJobMemory / (2 * COPIES)));
  }

  /** Of the window's start in the disk image. */
  get offset(): number {
    return this.reader.position;
  }

  /** Makes `bytes` at least `length` long. False if the input or the limit ends first. */
  async reach(length: number): Promise<boolean> {
    await this.job.pause();
    if (this.bytes.length < Math.min(length, this.limit)) {
      // Doubling keeps the copying linear.
      const wanted = Math.min(Math.max(length, 2 * this.bytes.length), this.limit);
      if (wanted > this.reserved) {
        await this.job.reserve(COPIES * (wanted - this.reserved), 'the file that is being recovered');
        this.reserved = wanted;
      }
      await this.reader.fill(wanted);
      this.advance(0);
    }
    return this.bytes.length >= length;
  }

  advance(count: number): void {
    this.reader.consume(count);
    const { buffer, byteOffset, length } = this.reader.buffered;
    this.bytes = Buffer.from(buffer, byteOffset, Math.min(length, this.limit));
  }
}
