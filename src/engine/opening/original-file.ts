import type { ByteSource } from '../../image/byte-reader.js';

/** A longer input streams through, and its result may be larger than it. */
export const MAX_ORIGINAL_BYTES = 16 << 20;

/** An input whose bytes are kept as they are read, in case they make the best result. */
export class OriginalFile implements AsyncIterable<Uint8Array> {
  /** Of what is kept. */
  length = 0;
  private chunks?: Uint8Array[] = [];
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
    return next;
  }
}
