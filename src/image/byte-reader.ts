import type { ByteQueue } from './byte-queue.js';
import { TruncatedError } from './errors.js';

/** Input in chunks of any size. A chunk is never changed once it has been handed over. */
export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const EMPTY: Uint8Array = new Uint8Array(0);

/** A reader over a large buffer still takes it in pieces, so that other jobs get their turns. */
const MAX_CHUNK_BYTES = 256 * 1024;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** One array with a buffer of its own, which can move to another thread and shows nothing of Node's pool. */
export function joinChunks(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(
    Buffer.allocUnsafeSlow(chunks.reduce((sum, chunk) => sum + chunk.length, 0)).buffer,
  );
  let offset = 0;
  for (const chunk of chunks) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('latin1');
}

/** Whether `bytes` hold the Latin-1 `text` at `offset`. */
export function matchesAt(bytes: Uint8Array, text: string, offset = 0): boolean {
  for (let index = 0; index < text.length; index++) {
    if (bytes[offset + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}

/**
 * The one way that parsers get bytes. A call suspends while the bytes are on their way and throws
 * `TruncatedError` if they never come, so a parser reads top to bottom and does no I/O of its own.
 * Returned arrays stay valid and must not be written to.
 */
export class ByteReader {
  /** How many bytes have been consumed. */
  position = 0;

  private readonly chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  private unread = EMPTY;
  private surplus = EMPTY;
  private ended = false;
  private forked?: ByteQueue;
  private retained?: { chunks: Uint8Array[]; charge: (bytes: number) => Promise<void> };

  /** `onChunk` sees the size of each chunk before the parser does, and may delay or refuse it. */
  constructor(
    source: ByteSource,
    private readonly onChunk?: (size: number) => Promise<void> | undefined,
  ) {
    this.chunks = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** The unconsumed bytes at hand, for loops that scan them and then call `consume`. */
  get buffered(): Uint8Array {
    return this.unread;
  }

  /** Consumes `count` of the buffered bytes and returns them. */
  consume(count: number): Uint8Array {
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    this.position += bytes.length;
    return bytes;
  }

  /** Undoes the consuming of the last `bytes`. */
  putBack(bytes: Uint8Array): void {
    this.unread = plain(Buffer.concat([bytes, this.unread]));
    this.position -= bytes.length;
  }

  /** Waits until `count` bytes are buffered. False if the input ends first. */
  async fill(count: number): Promise<boolean> {
    if (this.unread.length >= count) return true;
    const parts = this.unread.length > 0 ? [this.unread] : [];
    let length = this.unread.length;
    while (length < count) {
      const chunk = await this.nextChunk();
      if (!chunk) break;
      parts.push(chunk);
      length += chunk.length;
    }
    this.unread = parts.length === 1 ? parts[0] : plain(Buffer.concat(parts, length));
    return length >= count;
  }

  /** The next `count` bytes, or fewer where the input ends, without consuming them. */
  async peek(count: number): Promise<Uint8Array> {
    await this.fill(count);
    return this.unread.subarray(0, count);
  }

  /** Exactly `count` bytes. They are held in memory, so check a count from the file against a limit first. */
  async read(count: number): Promise<Uint8Array> {
    if (this.unread.length < count && !(await this.fill(count))) throw this.truncated();
    return this.consume(count);
  }

  async readView(count: number): Promise<DataView> {
    return viewOf(await this.read(count));
  }

  /** At least one byte and at most `max`: whatever has arrived. */
  async readSome(max: number): Promise<Uint8Array> {
    if (this.unread.length === 0 && !(await this.fill(1))) throw this.truncated();
    return this.consume(max);
  }

  /** Fills `target` without buffering on the way. */
  async readInto(target: Uint8Array): Promise<void> {
    for (let done = 0; done < target.length;) {
      const bytes = await this.readSome(target.length - done);
      target.set(bytes, done);
      done += bytes.length;
    }
  }

  /** Passes over `count` bytes without buffering them. */
  async skip(count: number): Promise<void> {
    for (let left = count; left > 0;) left -= (await this.readSome(left)).length;
  }

  async atEnd(): Promise<boolean> {
    return !(await this.fill(1));
  }

  /** Keeps every byte from here on for `readRetained`, paying for them with `charge`. */
  retain(charge: (bytes: number) => Promise<void>): void {
    this.retained = { chunks: [this.unread], charge };
  }

  /** Reads to the end and gives all bytes since `retain`, for codecs that need the whole file. */
  async readRetained(): Promise<Uint8Array> {
    if (!this.retained) throw new Error('readRetained() needs an earlier retain().');
    while (await this.fill(1)) this.consume(this.unread.length);
    const whole = plain(Buffer.concat(this.retained.chunks));
    this.retained.chunks = [whole];
    return whole;
  }

  /**
   * A second reader from here on, for looking ahead. What it reads waits in `queue` for this reader, so it must
   * not be used once this one has read on.
   */
  fork(queue: ByteQueue): ByteReader {
    const next = async (): Promise<IteratorResult<Uint8Array>> => {
      const chunk = await this.nextFromSource();
      if (!chunk) return { done: true, value: undefined };
      await queue.push(chunk);
      return { value: chunk };
    };
    const ahead = new ByteReader({ [Symbol.asyncIterator]: () => ({ next }) });
    ahead.unread = this.unread;
    ahead.position = this.position;
    this.forked = queue;
    return ahead;
  }

  /** Hands on all that has not been consumed. */
  async *rest(): AsyncGenerator<Uint8Array> {
    try {
      while (await this.fill(1)) yield this.consume(this.unread.length);
    } finally {
      await this.close();
    }
  }

  truncated(): TruncatedError {
    return new TruncatedError(this.position + this.unread.length);
  }

  /** Tells the source that no more is wanted. */
  async close(): Promise<void> {
    this.ended = true;
    await this.chunks.return?.();
  }

  private nextChunk(): Promise<Uint8Array | undefined> {
    return this.forked
      ? this.forked.take().then((chunk) => chunk ?? this.nextFromSource())
      : this.nextFromSource();
  }

  private async nextFromSource(): Promise<Uint8Array | undefined> {
    while (this.surplus.length === 0) {
      if (this.ended) return undefined;
      const next = await this.chunks.next();
      if (next.done) this.ended = true;
      else this.surplus = plain(next.value);
    }
    const chunk = this.surplus.subarray(0, MAX_CHUNK_BYTES);
    this.surplus = this.surplus.subarray(chunk.length);
    await this.onChunk?.(chunk.length);
    if (this.retained) {
      await this.retained.charge(chunk.length);
      this.retained.chunks.push(chunk);
    }
    return chunk;
  }
}

/** A Buffer's `slice` does not copy and its `subarray` is slow, so parsers only see plain arrays. */
function plain(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
