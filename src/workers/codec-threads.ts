import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { corrupt, ScanlineError } from '../image/errors.js';
import type { IsolatedCall } from '../image/job.js';
import { unpackError, type SentError } from './protocol.js';

/** An idle codec's thread ends after this long, and its memory goes with it. */
const IDLE_MS = 20_000;

export interface CodecReply {
  readonly result?: unknown;
  readonly error?: SentError;
}

/** One library's thread. Its calls run in turn, and never hold up the worker or another library. */
class CodecThread {
  private worker?: Worker;
  private idleTimer?: NodeJS.Timeout;
  private lastCall: Promise<unknown> = Promise.resolve();

  call(call: IsolatedCall, signal: AbortSignal): Promise<unknown> {
    const result = this.lastCall.then(() => this.run(call, signal));
    this.lastCall = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  private async run({ transfer, ...call }: IsolatedCall, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    clearTimeout(this.idleTimer);
    const worker = (this.worker ??= this.start());
    try {
      worker.postMessage(call, transfer);
      const [{ result, error }] = (await once(worker, 'message', { signal })) as [CodecReply];
      if (error) throw unpackError(error);
      return result;
    } catch (error) {
      if (error instanceof ScanlineError) throw error;
      // It is still busy with a cancelled call, or in an unknown state.
      this.stop();
      signal.throwIfAborted();
      throw corrupt(`The codec failed on this image: ${(error as Error).message}`);
    } finally {
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MS);
    }
  }

  private start(): Worker {
    const worker = new Worker(new URL('codec-thread.js', import.meta.url));
    const forget = (): void => void (this.worker === worker && (this.worker = undefined));
    return worker.on('error', forget).on('exit', forget);
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

const threads = new Map<string, CodecThread>();

export function callCodec(call: IsolatedCall, signal: AbortSignal): Promise<unknown> {
  const thread = threads.get(call.module) ?? new CodecThread();
  threads.set(call.module, thread);
  return thread.call(call, signal);
}
