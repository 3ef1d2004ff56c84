import type { Worker } from 'node:worker_threads';
import type { ByteSource } from '../image/byte-reader.js';
import type { CancelSignal } from '../image/cancellation.js';
import { quote, ScanlineError } from '../image/errors.js';
import type { Warning } from '../image/job.js';
import { batchReceipts, ChunkQueue, SendWindow } from './channel.js';
import { afterChunk } from './garbage.js';
import {
  forTransfer,
  MAIN_INPUT,
  unpackError,
  type FromWorker,
  type Head,
  type Task,
  type ToWorker,
} from './protocol.js';

export interface JobRequest {
  readonly task: Task;
  readonly input?: ByteSource;
  /** Says that `input` is on a disk or in memory. The job then keeps its place in a worker while it reads. */
  readonly atHand?: boolean;
  /** Gives a named input from its start, or undefined if there is none of that name. */
  readonly openInput?: (name: string) => ByteSource | undefined;
  /** Cancels the job, which then fails with the signal's reason. */
  readonly signal: CancelSignal;
  /** Gives the job a worker to itself, for code that may hang. */
  readonly alone?: boolean;
}

export interface JobResult extends Head {
  /** It throws if the job fails later. */
  readonly body: AsyncIterable<Uint8Array>;
  /** Complete once the body is. */
  readonly warnings: readonly Warning[];
  readonly queuedMs: number;
  /** Whether the job is over, so that the rest of the body is at hand. */
  ended(): boolean;
}

let lastId = 0;

/** A job as the main thread sees it: it moves the bytes to and from the worker. */
export class PoolJob {
  readonly id = ++lastId;
  /** Settles with the first output, or with an error before it. */
  readonly result: Promise<JobResult>;

  private readonly output = new ChunkQueue({
    onTake: batchReceipts((bytes) => this.post({ id: this.id, type: 'taken', bytes })),
  });
  private readonly windows = new Map<number, SendWindow>();
  private readonly unsent: ToWorker[] = [];
  private readonly warnings: Warning[] = [];
  private readonly createdAt = performance.now();
  private readonly cancel = (): void => this.fail(this.request.signal.reason);
  private resolve?: (result: JobResult) => void;
  private reject?: (error: Error) => void;
  private worker?: Worker;
  private queuedMs = 0;
  private ended = false;

  constructor(
    private readonly request: JobRequest,
    private readonly onEnd: (job: PoolJob) => void,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    request.signal.addEventListener('abort', this.cancel);
  }

  start(worker: Worker): void {
    this.worker = worker;
    this.queuedMs = performance.now() - this.createdAt;
    const { task, atHand = false } = this.request;
    this.post({ id: this.id, type: 'start', task, atHand });
    void this.feed(MAIN_INPUT, () => this.request.input ?? []);
  }

  receive(message: FromWorker): void {
    switch (message.type) {
      case 'open':
        return void this.feed(message.input, () => this.open(message.name));
      case 'taken':
        return this.windows.get(message.input)?.taken(message.bytes);
      case 'error':
        return this.fail(unpackError(message.error));
      case 'output':
        afterChunk(message.chunk.length);
        this.output.push(message.chunk);
        this.warnings.push(...message.warnings.slice(this.warnings.length));
        this.resolve?.({
          mime: message.head.mime,
          extension: message.head.extension,
          body: this.output,
          warnings: this.warnings,
          queuedMs: this.queuedMs,
          ended: () => this.ended,
        });
        if (!message.last) return;
        this.output.end();
        this.end();
    }
  }

  fail(reason: unknown): void {
    if (this.ended) return;
    const error = reason instanceof Error ? reason : new Error(String(reason));
    this.post({ id: this.id, type: 'cancel' });
    this.reject?.(error);
    this.output.fail(error);
    this.end();
  }

  private open(name: string): ByteSource {
    const source = this.request.openInput?.(name);
    if (source) return source;
    throw new ScanlineError(
      'invalid_request',
      `The query names ${quote(name)}, but the request has no file part of that name. Add one: curl -F ${name.slice(0, 40)}=@file.`,
    );
  }

  private async feed(input: number, open: () => ByteSource): Promise<void> {
    const window = new SendWindow();
    this.windows.set(input, window);
    try {
      for await (const piece of open()) {
        if (this.ended) return;
        const chunk = forTransfer(piece);
        if (chunk !== piece) afterChunk(piece.length);
        const full = window.sent(chunk.length);
        this.post({ id: this.id, type: 'input', input, chunk });
        await full;
        if (this.ended) return;
      }
      this.post({ id: this.id, type: 'input', input });
    } catch (error) {
      this.fail(error);
    }
  }

  /** What is posted in one turn of the event loop goes as one message, which for a small upload is all there is. */
  private post(message: ToWorker): void {
    if (this.ended || !this.worker) return;
    if (this.unsent.push(message) === 1) setImmediate(() => this.flush());
  }

  private flush(): void {
    const messages = this.unsent.splice(0);
    const buffers = messages.flatMap((message) => (message.type === 'input' && message.chunk?.buffer) || []);
    this.worker?.postMessage(messages, buffers);
  }

  private end(): void {
    this.ended = true;
    this.request.signal.removeEventListener('abort', this.cancel);
    for (const window of this.windows.values()) window.release();
    this.onEnd(this);
  }
}
