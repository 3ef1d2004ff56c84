import { ScanlineError } from '../../image/errors.js';
import { isLoss } from '../../image/job.js';
import type { ResultCache } from '../../origin/caches/index.js';
import type { JobResult } from '../../workers/pool-job.js';
import { Wakeup } from '../../workers/channel.js';
import type { Spool } from '../shared/spool.js';

/** A job that everyone has left goes on for this long, as a reload or a CDN's retry may come back for it. */
const LINGER_MS = 2000;

const OVER = new ScanlineError('overloaded', 'Nobody was waiting for the result any more. Try again.');

export interface SharedJobPlan {
  readonly key: string;
  readonly spool: Spool;
  readonly cache?: ResultCache;
  /** Starts the job. `signal` is aborted once it is over, for whatever reason. */
  run(signal: AbortSignal): Promise<JobResult>;
  /** Called when the result is in the cache or never will be, so that no more requests should join. */
  onEnd(): void;
}

/**
 * One job whose output any number of requests follow, each at its own pace. It belongs to none of them,
 * so it outlives the one that started it.
 */
export class SharedJob {
  private readonly controller = new AbortController();
  private readonly progress = new Wakeup();
  private result?: JobResult;
  private failure?: Error;
  private followers = 0;
  private linger?: NodeJS.Timeout;
  private ended = false;

  constructor(private readonly plan: SharedJobPlan) {
    void this.produce();
  }

  /** The result's length, once it is complete. */
  get size(): number | undefined {
    return this.ended ? this.plan.spool.size : undefined;
  }

  /** Keeps the output at hand until `signal` is aborted. */
  follow(signal: AbortSignal): void {
    this.followers++;
    clearTimeout(this.linger);
    const leave = (): void => {
      if (--this.followers > 0) return;
      if (this.ended) this.plan.spool.close();
      else this.linger = setTimeout(() => this.controller.abort(OVER), LINGER_MS);
    };
    if (signal.aborted) leave();
    else signal.addEventListener('abort', leave);
  }

  /** Waits until the result is complete or has more than `bytes`. */
  async reach(bytes: number): Promise<JobResult> {
    for (;;) {
      if (this.failure) throw this.failure;
      if (this.result && (this.ended || this.plan.spool.size > bytes)) return this.result;
      await this.progress.wait();
    }
  }

  /** Follows the output as it is made, and throws if the job fails. */
  async *read(start?: number, end?: number): AsyncGenerator<Uint8Array> {
    yield* this.plan.spool.read(start, end);
    if (this.failure) throw this.failure;
  }

  /** The complete result, in a buffer that shares its memory with no other. */
  async whole(): Promise<Buffer> {
    const data = Buffer.allocUnsafeSlow(this.plan.spool.size);
    let offset = 0;
    for await (const chunk of this.read(0, data.length)) {
      data.set(chunk, offset);
      offset += chunk.length;
    }
    return data;
  }

  private async produce(): Promise<void> {
    const { key, spool, cache } = this.plan;
    try {
      const { mime, extension, body, warnings } = (this.result = await this.plan.run(this.controller.signal));
      for await (const chunk of body) {
        await spool.write(chunk);
        this.progress.notify();
      }
      if (cache && !warnings.some(isLoss) && spool.size <= cache.maxEntryBytes) {
        await cache.put(key, {
          mime,
          extension,
          data: await this.whole(),
          ...(warnings.length > 0 && { warnings }),
        });
      }
    } catch (error) {
      this.failure = error as Error;
    }
    this.ended = true;
    this.plan.onEnd();
    clearTimeout(this.linger);
    this.controller.abort(OVER);
    spool.end();
    this.progress.notify();
    if (this.followers === 0) spool.close();
  }
}
