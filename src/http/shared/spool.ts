import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScanlineError } from '../../image/errors.js';
import { Wakeup } from '../../workers/channel.js';
import type { DiskGrant } from '../../workers/disk.js';

/** A spool keeps `most` in memory, or only `least` while all together hold more than their budget. */
const MEMORY_BYTES = { least: 256 * 1024, most: 4 << 20 };
const READ_BYTES = 256 * 1024;

/** The temporary disk and memory that all requests have between them. */
export interface SpoolBudget {
  readonly maxMemoryBytes: number;
  memoryBytes: number;
  newDiskGrant(): DiskGrant;
}

/** Unlinked at once, so that nothing is left behind however the process ends. */
async function openTemporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `scanline-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}

/** Bytes that must wait: the first few MiB in memory, the rest on disk. It can be read while it is written. */
export class Spool {
  size = 0;
  private readonly chunks: { start: number; data: Uint8Array }[] = [];
  private readonly wakeup = new Wakeup();
  private memoryBytes = 0;
  private disk?: DiskGrant;
  private file?: Promise<FileHandle>;
  private ended = false;
  private closed = false;

  constructor(private readonly budget: SpoolBudget) {}

  /** One write at a time. */
  async write(data: Uint8Array): Promise<void> {
    this.checkOpen();
    const { least, most } = MEMORY_BYTES;
    if (
      !this.file &&
      this.size + data.length <= (this.budget.memoryBytes > this.budget.maxMemoryBytes ? least : most)
    ) {
      this.chunks.push({ start: this.size, data });
      this.memoryBytes += data.length;
      this.budget.memoryBytes += data.length;
    } else await this.writeToDisk(data);
    this.size += data.length;
    this.wakeup.notify();
  }

  end(): void {
    this.ended = true;
    this.wakeup.notify();
  }

  /** All that has been written, unless some of it is on disk. */
  inMemory(): Buffer | undefined {
    if (this.memoryBytes < this.size) return undefined;
    const parts = this.chunks.map(({ data }) => data);
    return parts.length === 1
      ? Buffer.from(parts[0].buffer, parts[0].byteOffset, this.size)
      : Buffer.concat(parts);
  }

  /** With no `end`, it follows the writer until that ends. */
  async *read(start = 0, end = Infinity): AsyncGenerator<Uint8Array> {
    for (let at = start, index = 0; at < end && (at < this.size || !this.ended);) {
      this.checkOpen();
      if (at >= this.size) {
        await this.wakeup.wait();
        continue;
      }
      while (index + 1 < this.chunks.length && this.chunks[index + 1].start <= at) index++;
      const chunk = this.chunks[index];
      const data =
        at < this.memoryBytes
          ? chunk.data.subarray(at - chunk.start, end - chunk.start)
          : await this.readFromDisk(at, end);
      at += data.length;
      yield data;
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.disk?.release();
    this.budget.memoryBytes -= this.memoryBytes;
    this.file?.then((file) => file.close()).catch(() => undefined);
    this.wakeup.notify();
  }

  private checkOpen(): void {
    if (this.closed) throw new ScanlineError('invalid_request', 'The request has ended.');
  }

  private async writeToDisk(data: Uint8Array): Promise<void> {
    (this.disk ??= this.budget.newDiskGrant()).grow(data.length);
    try {
      await (await (this.file ??= openTemporaryFile())).appendFile(data);
    } catch (cause) {
      throw new ScanlineError(
        'overloaded',
        'The temporary disk is full or cannot be written. Try again later.',
        { cause },
      );
    }
  }

  private async readFromDisk(at: number, end: number): Promise<Uint8Array> {
    const data = Buffer.allocUnsafeSlow(Math.min(READ_BYTES, end - at, this.size - at));
    const { bytesRead = 0 } =
      (await (await this.file)?.read(data, 0, data.length, at - this.memoryBytes)) ?? {};
    if (bytesRead === 0) throw new Error('The temporary file is shorter than what was written to it.');
    return data.subarray(0, bytesRead);
  }
}
