import type { ByteReader } from '../../../image/byte-reader.js';
import type { Job } from '../../../image/job.js';

const MAX_FILE_BYTES = 128 * 2 ** 20;

/** Storage has room for twice the window, and a file on its way out is one more copy. */
const COPIES = 3;

/** The next bytes of a disk image, which grow to hold the file that begins at their start. */
export class Window {
  /** The longest file that is followed. */
  readonly limit: number;
  /** Good until `reach` makes it longer. */
  bytes: Buffer = Buffer.alloc(0);
  /** Of the window's start in the disk image. */
  offset = 0;
  private storage: Buffer = Buffer.alloc(0);
  private start = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly job: Job,
  ) {
    this.limit = Math.min(MAX_FILE_BYTES, Math.floor(job.limits.maxJobMemory / (2 * COPIES)));
  }

  /** Makes `bytes` at least `length` long. False if the input or the limit ends first. */
  async reach(length: number): Promise<boolean> {
    await this.job.pause();
    while (this.bytes.length < Math.min(length, this.limit) && (await this.reader.fill(1))) {
      const chunk = this.reader.consume(this.limit - this.bytes.length);
      const total = this.bytes.length + chunk.length;
      if (this.start + total > this.storage.length) await this.makeRoom(total);
      this.storage.set(chunk, this.start + this.bytes.length);
      this.bytes = this.storage.subarray(this.start, this.start + total);
    }
    return this.bytes.length >= length;
  }

  advance(count: number): void {
    this.bytes = this.bytes.subarray(count);
    this.start += count;
    this.offset += count;
  }

  /** Moves the window to the start of storage that is twice `length` long, which keeps the copying linear. */
  private async makeRoom(length: number): Promise<void> {
    if (2 * length > this.storage.length) {
      await this.job.reserve(COPIES * (length - this.storage.length / 2), 'the file that is being recovered');
      this.storage = Buffer.alloc(2 * length);
    }
    this.storage.set(this.bytes);
    this.start = 0;
  }
}
