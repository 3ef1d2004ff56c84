import { ScanlineError } from '../image/errors.js';
import { DiskGrant } from './disk.js';
import { Gauges, HEARTBEAT_MS } from './gauges.js';
import { PoolJob, type JobRequest, type JobResult } from './pool-job.js';
import type { WorkSettings } from './protocol.js';
import { RUNNABLE_PER_WORKER, Thread } from './thread.js';

/** With this many waiting for memory, the rest wait in the queue. */
const STARVED_PER_WORKER = 8;

/** Threads for jobs that must run alone, for each ordinary worker. They start on demand. */
const SOLO_PER_WORKER = 4;
const SOLO_IDLE_MS = 60_000;

/** A slot also frees when a job begins to wait for its client, and no message tells of that. */
const RETRY_MS = 5;

/** On each heartbeat, which halves the buffers' peak in seven seconds. */
const BUFFER_FADING = 0.99;

export interface PoolSettings extends WorkSettings {
  readonly workers: number;
  readonly maxQueue: number;
}

/** The worker threads, and the bounded queue before them. */
export class WorkerPool {
  /** By slot: first the shared workers, then those for jobs that run alone. */
  private readonly threads: (Thread | undefined)[];
  private readonly gauges: Gauges;
  private readonly mainSlot: number;
  /** In order of arrival, each with whether it must run alone. */
  private readonly queue = new Map<PoolJob, boolean>();
  private readonly watchdog = setInterval(() => this.watch(), HEARTBEAT_MS).unref();
  private retry?: NodeJS.Timeout;
  private bufferBytes = 0;
  private recentBufferBytes = 0;
  private closed = false;

  constructor(private readonly settings: PoolSettings) {
    const slots = settings.workers * (1 + SOLO_PER_WORKER);
    this.gauges = Gauges.forSlots(slots + 1);
    this.mainSlot = slots;
    this.threads = Array.from({ length: slots }, (_, slot) => (slot === 0 ? this.spawn(slot) : undefined));
  }

  get stats(): { queued: number; running: number; memoryBytes: number } {
    const running = this.threads.reduce((sum, thread) => sum + (thread?.jobs.size ?? 0), 0);
    return { queued: this.queue.size, running, memoryBytes: this.gauges.total('mebibytes') * 2 ** 20 };
  }

  /** For the main thread's own temporary files, which share their limit with the jobs'. */
  newDiskGrant(): DiskGrant {
    return new DiskGrant(this.gauges, this.mainSlot, this.settings.maxSpoolBytes);
  }

  /** Counts a rise or fall in the memory that open uploads and downloads may hold, which jobs then cannot have. */
  chargeBuffers(bytes: number): void {
    this.bufferBytes += bytes;
    this.gauges.set(this.mainSlot, 'bufferMebibytes', Math.floor(this.bufferBytes / 2 ** 20));
    this.recentBufferBytes = Math.max(this.recentBufferBytes, this.bufferBytes);
    this.gauges.set(this.mainSlot, 'recentBufferMebibytes', Math.floor(this.recentBufferBytes / 2 ** 20));
  }

  /** Throws if a job would be refused now. Asking first saves taking in its upload. */
  checkRoom(alone = false): void {
    const { maxQueue, workers } = this.settings;
    if (this.closed) throw new ScanlineError('overloaded', 'The service is shutting down.');
    // A job that waits its turn for memory or a codec holds its input, and is as good as queued.
    const blocked = this.gauges.total('atCodec') + this.gauges.total('atMemory');
    const waiting = this.queue.size + Math.max(0, blocked - RUNNABLE_PER_WORKER * workers);
    if (waiting < maxQueue || (waiting === 0 && this.threadFor(alone))) return;
    throw new ScanlineError(
      'overloaded',
      `The queue of ${maxQueue} jobs is full (SCANLINE_MAX_QUEUE). Try again shortly.`,
    );
  }

  /** Resolves with the job's first output. */
  async run(request: JobRequest): Promise<JobResult> {
    request.signal.throwIfAborted();
    this.checkRoom(request.alone);
    const job = new PoolJob(request, (ended) => this.forget(ended));
    this.queue.set(job, request.alone === true);
    this.dispatch();
    return job.result;
  }

  async close(): Promise<void> {
    const reason = new ScanlineError('overloaded', 'The service is shutting down.');
    this.closed = true;
    clearInterval(this.watchdog);
    for (const job of [...this.queue.keys()]) job.fail(reason);
    await Promise.all(this.threads.map(async (thread) => thread?.stop(reason)));
  }

  private spawn(slot: number): Thread {
    return new Thread(this.settings, this.gauges, slot, () => (this.threads[slot] = undefined));
  }

  private forget(job: PoolJob): void {
    this.queue.delete(job);
    for (const thread of this.threads) if (thread?.jobs.delete(job.id)) thread.idleSince = performance.now();
    // Later, since a failed job's worker may be about to be marked as stopping.
    if (this.queue.size > 0) queueMicrotask(() => this.dispatch());
  }

  private threadFor(alone: boolean): Thread | undefined {
    return alone ? this.soloThread() : this.sharedThread();
  }

  /**
   * A worker is started only when all the others have a job. Jobs that are waiting for input will soon want the
   * CPU again, so they settle ties.
   */
  private sharedThread(): Thread | undefined {
    const weight = (thread: Thread): number =>
      thread.jobs.size / 1e6 + Math.max(thread.load, Math.min(thread.jobs.size, 2));
    const shared = this.threads.slice(0, this.settings.workers);
    const best = shared
      .filter((thread) => thread !== undefined)
      .filter((thread) => !thread.stopping && !thread.stalled && thread.hasRoom)
      .sort((a, b) => weight(a) - weight(b))
      .at(0);
    const slot = shared.indexOf(undefined);
    return best?.jobs.size === 0 || slot < 0 ? best : (this.threads[slot] = this.spawn(slot));
  }

  private soloThread(): Thread | undefined {
    const { workers } = this.settings;
    const idle = this.threads
      .slice(workers)
      .find((thread) => thread?.jobs.size === 0 && thread.load === 0 && !thread.stopping);
    const slot = this.threads.indexOf(undefined, workers);
    return idle ?? (slot < 0 ? undefined : (this.threads[slot] = this.spawn(slot)));
  }

  private dispatch(): void {
    // More jobs would only take pieces of the memory that these are waiting for.
    const starved = this.gauges.total('atMemory') >= STARVED_PER_WORKER * this.settings.workers;
    if (!this.closed && !starved) this.startQueued();
    clearTimeout(this.retry);
    if (this.queue.size > 0) this.retry = setTimeout(() => this.dispatch(), RETRY_MS);
  }

  private startQueued(): void {
    const full = new Set<boolean>();
    for (const [job, alone] of this.queue) {
      const thread = full.has(alone) ? undefined : this.threadFor(alone);
      if (thread) {
        this.queue.delete(job);
        thread.start(job);
      } else full.add(alone);
    }
  }

  private watch(): void {
    this.recentBufferBytes *= BUFFER_FADING;
    this.chargeBuffers(0);
    this.threads.forEach((thread, slot) => {
      thread?.watch();
      if (slot === 0) this.threads[slot] ??= this.spawn(slot);
      else if (
        slot >= this.settings.workers &&
        thread?.jobs.size === 0 &&
        !thread.stopping &&
        performance.now() - thread.idleSince > SOLO_IDLE_MS
      ) {
        void thread.stop(new Error('The thread was idle.'));
      }
    });
  }
}
