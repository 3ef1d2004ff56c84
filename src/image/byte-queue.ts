import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { ScanlineError } from './errors.js';
import type { Job } from './job.js';
import { makeTemporaryFolder, removeFolder } from './temporary.js';

const BLOCK_BYTES = 256 * 1024;

/** So many blocks stay in memory. Those after them go to a temporary file. */
const MEMORY_BLOCKS = 16;

async function onDisk<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    throw new ScanlineError('overloaded', 'The temporary disk is full or cannot be used. Try again later.', {
      cause,
    });
  }
}

/** Keeps any number of bytes in bounded memory, at a job's cost. All are pushed before the first is taken. */
export class ByteQueue {
  // The bytes are those of `inMemory`, then the file's, then `last`'s.
  private readonly inMemory: Uint8Array[] = [];
  private folder?: string;
  private file?: FileHandle;
  private blocksWritten = 0;
  private blocksRead = 0;
  private last?: Uint8Array;
  private lastLength = 0;

  constructor(private readonly job: Pick<Job, 'reserve' | 'reserveDisk'>) {}

  async push(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      this.last ??= await this.newBlock();
      const piece = bytes.subarray(at, at + BLOCK_BYTES - this.lastLength);
      this.last.set(piece, this.lastLength);
      this.lastLength += piece.length;
      at += piece.length;
      if (this.lastLength === BLOCK_BYTES) await this.putAway(this.last);
    }
  }

  /** The next bytes, which are the caller's to keep. Nothing once all have been taken. */
  async take(): Promise<Uint8Array | undefined> {
    if (this.inMemory.length > 0) return this.inMemory.shift();
    const { file } = this;
    if (file && this.blocksRead < this.blocksWritten) {
      const block = new Uint8Array(BLOCK_BYTES);
      const { bytesRead } = await onDisk(() =>
        file.read(block, 0, BLOCK_BYTES, BLOCK_BYTES * this.blocksRead++),
      );
      if (bytesRead < BLOCK_BYTES)
        throw new Error('A temporary file is shorter than what was written to it.');
      return block;
    }
    const rest = this.lastLength > 0 ? this.last?.subarray(0, this.lastLength) : undefined;
    [this.last, this.lastLength] = [undefined, 0];
    return rest;
  }

  /** Removes the temporary file, if there is one. */
  async close(): Promise<void> {
    try {
      await this.file?.close();
    } finally {
      if (this.folder) await removeFolder(this.folder);
    }
  }

  private async newBlock(): Promise<Uint8Array> {
    await this.job.reserve(BLOCK_BYTES, 'reading ahead');
    return new Uint8Array(BLOCK_BYTES);
  }

  /** A block that has gone to the file is filled again. */
  private async putAway(block: Uint8Array): Promise<void> {
    this.lastLength = 0;
    if (this.inMemory.length < MEMORY_BLOCKS) {
      this.inMemory.push(block);
      this.last = undefined;
      return;
    }
    this.job.reserveDisk(BLOCK_BYTES);
    await onDisk(async () => {
      this.folder ??= await makeTemporaryFolder();
      this.file ??= await open(join(this.folder, 'queue'), 'wx+');
      await this.file.appendFile(block);
    });
    this.blocksWritten++;
  }
}
