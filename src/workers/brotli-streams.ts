import { Worker } from 'node:worker_threads';
import type { BrotliStep, BrotliStream } from '../compression/brotli.js';
import { joinChunks } from '../image/byte-reader.js';
import { unpackError, type SentError } from './protocol.js';

/** The path holds from src/ and from dist/. */
const SCRIPT = new URL('../../dist/workers/brotli-thread.js', import.meta.url);

/** The library's memory never shrinks, so the thread ends soon after its last stream. */
const IDLE_MS = 2000;

/** Without `input`, it frees the stream. */
export interface BrotliRequest {
  readonly id: number;
  readonly input?: Uint8Array;
}

export type BrotliReply = { readonly id: number } & (
  { readonly step: BrotliStep } | { readonly error: SentError }
);

/** Brotli streams for the main thread, which one call into the library would hold up. They share a thread of their own. */
export class BrotliStreams {
  private readonly pending = new Map<
    number,
    { resolve(step: BrotliStep): void; reject(error: Error): void }
  >();
  private worker?: Worker;
  private idleTimer?: NodeJS.Timeout;
  private lastId = 0;
  private openCount = 0;

  open(): BrotliStream {
    const [id, worker] = [++this.lastId, (this.worker ??= this.start())];
    this.openCount++;
    clearTimeout(this.idleTimer);
    return {
      advance: (bytes) =>
        new Promise((resolve, reject) => {
          if (worker !== this.worker) throw new Error("Brotli's thread has ended.");
          const input = joinChunks([bytes]);
          this.pending.set(id, { resolve, reject });
          worker.postMessage({ id, input } satisfies BrotliRequest, [input.buffer]);
        }),
      free: () => {
        worker.postMessage({ id } satisfies BrotliRequest);
        if (--this.openCount === 0) this.idleTimer = setTimeout(() => this.close(), IDLE_MS).unref();
      },
    };
  }

  /** Ends the thread, and fails the streams that are open. The next stream starts another. */
  close(reason = new Error("Brotli's thread has ended.")): void {
    void this.worker?.terminate();
    this.worker = undefined;
    for (const waiter of this.pending.values()) waiter.reject(reason);
    this.pending.clear();
  }

  private start(): Worker {
    const worker = new Worker(SCRIPT, { resourceLimits: { maxYoungGenerationSizeMb: 2 } });
    return worker
      .on('message', (reply: BrotliReply) => {
        const waiter = this.pending.get(reply.id);
        this.pending.delete(reply.id);
        if ('step' in reply) waiter?.resolve(reply.step);
        else waiter?.reject(unpackError(reply.error));
      })
      .on('error', (error) => worker === this.worker && this.close(error));
  }
}
