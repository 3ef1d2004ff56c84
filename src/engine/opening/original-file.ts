import type { ByteSource } from '../../image/byte-reader.js';
import type { JobSession } from '../session.js';

/** A longer input streams through, and its result may be larger than it. */
export const MAX_ORIGINAL_BYTES = 16 << 20;

/** An input whose bytes are kept as they are read, in case they make the best result. */
export class OriginalFile implements AsyncIterable<Uint8Array> {
  /** Of what is kept. */
  length = 0;
  private chunks?: Uint8Array[] = [];
  private charge?: (bytes: number) => Promise<void>;
  private readonly input: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

  constructor(input: ByteSource) {
    this.input = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  }

  get isKept(): boolean {
    return this.chunks !== undefined;
  }

  [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    return {
      next: () => this.next(),
      return: async () => (await this.input.return?.()) ?? { done: true, value: undefined },
    };
  }

  drop(): void {
    this.chunks = undefined;
    this.length = 0;
  }

  /** Pays for the bytes that are kept while `work` reads far ahead, and drops them if the job has no room. */
  async chargedDuring<Result>(session: JobSession, work: () => Promise<Result>): Promise<Result> {
    let charged = 0;
    this.charge = async (bytes) => {
      if (!session.hasRoomFor(this.length + bytes)) return this.drop();
      await session.reserve(bytes, 'the original');
      charged += bytes;
    };
    try {
      return await work();
    } finally {
      this.charge = undefined;
      session.release(charged);
    }
  }

  /** Reads what the decoder has left. Gives nothing if the file has turned out too long. */
  async whole(): Promise<Uint8Array | undefined> {
    while (this.chunks && !(await this.next()).done);
    return this.chunks && Buffer.concat(this.chunks);
  }

  private async next(): Promise<IteratorResult<Uint8Array>> {
    const next = await this.input.next();
    if (next.done || !this.chunks) return next;
    this.chunks.push(next.value);
    if ((this.length += next.value.length) > MAX_ORIGINAL_BYTES) this.drop();
    else if (this.charge) await this.charge(next.value.length);
    return next;
  }
}
