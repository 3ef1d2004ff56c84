import { WINDOW_BYTES } from './protocol.js';

/** Lets any number of waiters sleep until something has changed. */
export class Wakeup {
  private waiters: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  notify(): void {
    for (const wake of this.waiters.splice(0)) wake();
  }
}

export interface QueueHooks {
  /** Told how many bytes the reader has just taken. */
  onTake?(bytes: number): void;
  /** Wraps each wait for a chunk. */
  onWait?(wait: Promise<void>): Promise<void>;
}

/** Chunks that are pushed at one end and pulled at the other. */
export class ChunkQueue implements AsyncIterable<Uint8Array> {
  queuedBytes = 0;
  ended = false;
  private readonly chunks: Uint8Array[] = [];
  private readonly wakeup = new Wakeup();
  private failure?: Error;

  constructor(private readonly hooks: QueueHooks = {}) {}

  push(chunk: Uint8Array): void {
    if (this.ended || chunk.length === 0) return;
    this.chunks.push(chunk);
    this.queuedBytes += chunk.length;
    this.wakeup.notify();
  }

  end(): void {
    this.ended = true;
    this.wakeup.notify();
  }

  /** Drops what is queued, and makes the reader throw. */
  fail(error: Error): void {
    this.failure ??= error;
    this.chunks.length = this.queuedBytes = 0;
    this.end();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (;;) {
      if (this.failure) throw this.failure;
      const chunk = this.chunks.shift();
      if (chunk) {
        this.queuedBytes -= chunk.length;
        this.hooks.onTake?.(chunk.length);
        yield chunk;
      } else if (this.ended) return;
      else await (this.hooks.onWait?.(this.wakeup.wait()) ?? this.wakeup.wait());
    }
  }
}

/** Reports what a reader takes in halves of the window, which keeps the sender going with few messages. */
export function batchReceipts(report: (bytes: number) => void): (bytes: number) => void {
  let unreported = 0;
  return (bytes) => {
    unreported += bytes;
    if (unreported < WINDOW_BYTES / 2) return;
    report(unreported);
    unreported = 0;
  };
}

/** The sender's side of the window. */
export class SendWindow {
  private outstanding = 0;
  private readonly wakeup = new Wakeup();

  /** Counts bytes as sent. Gives a promise to wait for if the window is now full. */
  sent(bytes: number): Promise<void> | undefined {
    this.outstanding += bytes;
    return this.outstanding < WINDOW_BYTES ? undefined : this.opened();
  }

  taken(bytes: number): void {
    this.outstanding -= bytes;
    this.wakeup.notify();
  }

  /** Ends all waiting, now and later. */
  release(): void {
    this.taken(Infinity);
  }

  private async opened(): Promise<void> {
    while (this.outstanding >= WINDOW_BYTES) await this.wakeup.wait();
  }
}
