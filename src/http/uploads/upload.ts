import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cancellation } from '../../image/cancellation.js';
import { ScanlineError } from '../../image/errors.js';
import { settingName } from '../../image/limits.js';
import { ChunkQueue } from '../../workers/channel.js';
import { giveAway } from '../../workers/protocol.js';
import { awaitingContinue } from '../shared/replies.js';
import { Pace, type PaceLimits } from './pace.js';
import { StrippedBody } from './stripped-body.js';

export const BUFFER_BYTES = 256 * 1024;

export interface UploadLimits extends PaceLimits {
  readonly maxBytes: number;
  /** The key of the setting behind `maxBytes`. */
  readonly limitKey: 'maxBytes' | 'maxCarveBytes';
}

export function checkSize(bytes: number, { maxBytes, limitKey }: UploadLimits): ScanlineError | undefined {
  if (bytes <= maxBytes) return undefined;
  return new ScanlineError(
    'too_large',
    `The upload has at least ${bytes} bytes; the limit is ${maxBytes} (${settingName(limitKey)}).`,
  );
}

/** A request's body, held to the byte limit and to a pace. Stopping its iteration leaves the connection alone. */
export class Upload implements AsyncIterable<Uint8Array> {
  ended = false;
  /** Resolves when the last byte has come, or the request is aborted. */
  readonly settled: Promise<void>;
  readonly pace: Pace;
  readonly stripped = new StrippedBody();

  private readonly queue = new ChunkQueue({ onTake: () => this.regulate() });
  private received = 0;
  private discarding = false;

  constructor(
    private readonly request: IncomingMessage,
    response: ServerResponse,
    private readonly limits: UploadLimits,
    private readonly controller: Cancellation,
  ) {
    this.pace = new Pace(limits, (error) => controller.abort(error));
    if (awaitingContinue.delete(request)) response.writeContinue();
    this.settled = new Promise((resolve) => {
      const settle = (): void => {
        this.ended = true;
        this.pace.stop();
        if (controller.aborted) this.queue.fail(controller.reason as Error);
        else this.queue.end();
        resolve();
      };
      request.on('end', settle);
      controller.addEventListener('abort', settle);
    });
    request.on('data', (chunk: Buffer) => this.receive(chunk));
    this.regulate();
  }

  [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    return this.queue[Symbol.asyncIterator]();
  }

  /** Reads the rest and drops it. */
  discard(): void {
    this.discarding = true;
    this.queue.end();
    this.regulate();
  }

  private receive(chunk: Buffer): void {
    if (this.ended) return;
    this.received += chunk.length;
    const refusal = checkSize(this.received, this.limits);
    if (refusal) return this.controller.abort(refusal);
    this.pace.count(chunk.length);
    this.stripped.add(chunk);
    this.queue.push(giveAway(chunk));
    this.regulate();
  }

  /** The client is idle only while we are ready for more. */
  private regulate(): void {
    if (this.ended) return;
    if (this.queue.queuedBytes >= BUFFER_BYTES && !this.discarding) {
      this.request.pause();
      return this.pace.stop();
    }
    this.request.resume();
    this.pace.wait();
  }
}
