import type { Worker } from 'node:worker_threads';
import { ScanlineError } from '../image/errors.js';
import { removeFoldersOf } from '../image/temporary.js';
import type { Gauges } from './gauges.js';
import { launchWorker } from './launch.js';
import type { PoolJob } from './pool-job.js';
import type { FromWorker, WorkerSetup, WorkSettings } from './protocol.js';

/** Enough that a short job need not wait behind long ones, and few enough that they do not all hold memory. */
export const RUNNABLE_PER_WORKER = 4;

/** A worker that has been silent this long is given no new jobs while another can take them. */
const STALL_MS = 500;
/** Time to start, and for a job to notice its own deadline. */
const GRACE_MS = 1500;

/** One worker thread, as the pool sees it. */
export class Thread {
  readonly jobs = new Map<number, PoolJob>();
  /** Set once it takes no more jobs. */
  stopping = false;
  idleSince = performance.now();

  private readonly worker: Worker;
  private given = 0;
  private heartbeat = 0;
  private heardAt = performance.now();

  constructor(
    private readonly settings: WorkSettings,
    private readonly gauges: Gauges,
    private readonly slot: number,
    onExit: () => void,
  ) {
    let cause: unknown;
    this.worker = launchWorker();
    this.worker.postMessage({ settings, gauges: gauges.buffer, slot } satisfies WorkerSetup);
    const { threadId } = this.worker;
    this.worker
      .on('message', (message: FromWorker) => this.jobs.get(message.id)?.receive(message))
      .on('error', (error) => (cause = error))
      .on('exit', () => {
        this.failAll(
          new ScanlineError(
            'internal',
            'The worker that ran this job stopped unexpectedly, and has been replaced.',
            { cause },
          ),
        );
        gauges.clear(slot);
        removeFoldersOf(threadId).catch(() => undefined);
        onExit();
      });
  }

  /** The jobs that want its CPU, with those that it has not seen yet. */
  get load(): number {
    const { gauges, slot } = this;
    return gauges.get(slot, 'runnable') + ((this.given - gauges.get(slot, 'started')) | 0);
  }

  /** If all its places are taken by long jobs, it has one more, so that a short one need not wait for their end. */
  get hasRoom(): boolean {
    const isHeldUp = this.gauges.get(this.slot, 'lasting') >= RUNNABLE_PER_WORKER;
    return this.load < RUNNABLE_PER_WORKER + Number(isHeldUp);
  }

  get stalled(): boolean {
    return this.heartbeat > 0 && performance.now() - this.heardAt > STALL_MS;
  }

  start(job: PoolJob): void {
    this.given++;
    this.jobs.set(job.id, job);
    job.start(this.worker);
  }

  /** Ends a worker whose event loop has stood still for longer than any job may take. */
  watch(): void {
    const heartbeat = this.gauges.get(this.slot, 'heartbeat');
    if (heartbeat !== this.heartbeat) [this.heartbeat, this.heardAt] = [heartbeat, performance.now()];
    const { deadlineMs } = this.settings;
    if (this.stopping || performance.now() - this.heardAt < deadlineMs + GRACE_MS) return;
    void this.stop(
      new ScanlineError(
        'deadline',
        `The job's worker was stuck for more than ${deadlineMs} ms (SCANLINE_DEADLINE_MS), and has been replaced.`,
      ),
    );
  }

  async stop(reason: Error): Promise<void> {
    this.failAll(reason);
    await this.worker.terminate();
  }

  private failAll(reason: Error): void {
    this.stopping = true;
    for (const job of [...this.jobs.values()]) job.fail(reason);
  }
}
