import { Worker } from 'node:worker_threads';
import type { BatchSetup, Converter, Item, Outcome } from './convert.js';

/** The path holds from src/ and from dist/. */
const SCRIPT = new URL('../../../dist/cli/batch/worker.js', import.meta.url);

export type ToThread = { readonly id: number; readonly namesakes: readonly Item[] } | 'stop';

export interface FromThread {
  readonly id: number;
  readonly outcomes: Outcome[];
}

/** A converter in a thread of its own. */
export class ConverterThread {
  private readonly worker: Worker;
  private readonly waiting = new Map<
    number,
    { resolve(outcomes: Outcome[]): void; reject(error: Error): void }
  >();
  private count = 0;

  constructor(setup: BatchSetup) {
    this.worker = new Worker(SCRIPT, { workerData: setup })
      .on('message', ({ id, outcomes }: FromThread) => {
        this.waiting.get(id)?.resolve(outcomes);
        this.waiting.delete(id);
      })
      .on('error', (error) => this.waiting.forEach((waiter) => waiter.reject(error)));
  }

  readonly convert: Converter = (namesakes) =>
    new Promise((resolve, reject) => {
      const id = this.count++;
      this.waiting.set(id, { resolve, reject });
      this.worker.postMessage({ id, namesakes } satisfies ToThread);
    });

  /** What it is converting fails, and leaves no half of a file. */
  stop(): void {
    this.worker.postMessage('stop' satisfies ToThread);
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
