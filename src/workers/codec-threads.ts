import { Worker } from 'node:worker_threads';
import { capFor, RanOutError, type CappedCall } from '../engine/isolate.js';
import type { CancelSignal } from '../image/cancellation.js';
import { corrupt, ScanlineError } from '../image/errors.js';
import { isIdleMemoryWanted, type MemoryGrant } from './admission.js';
import type { Holding } from './codec-memory.js';
import type { Gauges } from './gauges.js';
import { unpackError, type SentError } from './protocol.js';

/** The path holds from src/ and from dist/. */
const SCRIPT = new URL('../../dist/workers/codec-thread.js', import.meta.url);

const MIB = 1 << 20;

/** A thread with its JavaScript loaded and its libraries compiled. */
export const THREAD_BYTES = 20 * MIB;

/** An idle codec's thread ends after this long, and its memory goes with it. */
const IDLE_MS = 20_000;

/** So does one, at once, whose JavaScript heap has grown by this much, or that cannot free this much. */
const MAX_STUCK_BYTES = 48 * MIB;

const NURSERY_MEBIBYTES = 12;

/**
 * V8's limit on the JavaScript heap is only a backstop for code that does not call `expectAllocation`. It is far above
 * any cap, since one large allocation that passes it aborts the process.
 */
const backstopMebibytes = (ceilingBytes: number): number => Math.ceil((2 * ceilingBytes) / MIB) + 256;

export interface Outcome {
  readonly result?: unknown;
  readonly error?: SentError;
  /** Set if the call ran out of memory. */
  readonly again?: RanOutError['again'];
}

/** One without an outcome follows a collection. */
export interface CodecMessage {
  readonly outcome?: Outcome;
  readonly holding: Holding;
}

/** What a worker's codec threads have in common. */
export interface CodecSetting {
  readonly gauges: Gauges;
  readonly slot: number;
  readonly maxMemory: number;
  /** The most that a job may have. */
  readonly ceilingBytes: number;
}

/** The job that makes a call. */
export interface CodecCaller {
  readonly signal: CancelSignal;
  readonly memory: MemoryGrant;
  /** Marks the job as waiting for memory. */
  waitForMemory(wait: Promise<void>): Promise<void>;
}

/** One library's thread. Between calls, and until it has exited, what it holds is on the `idleMebibytes` gauge. */
class CodecThread {
  keptBytes = 0;
  idleMebibytes = 0;
  /** Infinite during a call. */
  idleSince = Infinity;
  ended = false;

  private readonly worker: Worker;
  private idleTimer?: NodeJS.Timeout;
  private pending?: { resolve(outcome: Outcome): void; reject(error: unknown): void };
  private holding: Holding = { keptBytes: 0, garbageBytes: 0, scriptBytes: 0 };

  constructor(private readonly setting: CodecSetting) {
    const resourceLimits = {
      maxYoungGenerationSizeMb: NURSERY_MEBIBYTES,
      maxOldGenerationSizeMb: backstopMebibytes(setting.ceilingBytes),
    };
    this.worker = new Worker(SCRIPT, { resourceLimits })
      .on('message', ({ outcome, holding }: CodecMessage) => {
        [this.holding, this.keptBytes] = [holding, holding.keptBytes];
        if (outcome) this.pending?.resolve(outcome);
        else if (!this.pending && !this.ended) this.afterCollection();
      })
      .on('error', (error) => ((this.ended = true), this.pending?.reject(error)))
      .on('exit', () => {
        this.ended = true;
        this.setIdle(0);
        this.pending?.reject(new Error('Its thread ended.'));
      });
  }

  /** The caller's grant must cover the thread until this settles. If it fails, the thread has exited by then. */
  async run(call: CappedCall, signal: CancelSignal): Promise<Outcome> {
    clearTimeout(this.idleTimer);
    this.idleSince = Infinity;
    this.setIdle(0);
    const cancel = (): void => this.pending?.reject(signal.reason);
    signal.addEventListener('abort', cancel);
    try {
      const outcome = await new Promise<Outcome>((resolve, reject) => {
        this.pending = { resolve, reject };
        this.worker.postMessage(call, call.transfer);
      });
      // Anything but our own errors leaves it in an unknown state.
      if (outcome.error && !outcome.error.code) throw unpackError(outcome.error);
      if (this.holding.scriptBytes > MAX_STUCK_BYTES) await this.stop();
      else this.rest();
      return outcome;
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      signal.removeEventListener('abort', cancel);
      [this.idleSince, this.pending] = [performance.now(), undefined];
    }
  }

  async stop(): Promise<void> {
    this.ended = true;
    clearTimeout(this.idleTimer);
    await this.worker.terminate();
  }

  private afterCollection(): void {
    this.chargeIdle();
    if (this.holding.garbageBytes > MAX_STUCK_BYTES) void this.stop();
  }

  private rest(): void {
    this.chargeIdle();
    this.idleTimer = setTimeout(() => void this.stop(), IDLE_MS);
  }

  private chargeIdle(): void {
    const { keptBytes, garbageBytes, scriptBytes } = this.holding;
    this.setIdle(Math.ceil((THREAD_BYTES + keptBytes + garbageBytes + scriptBytes) / MIB));
  }

  private setIdle(mebibytes: number): void {
    this.setting.gauges.add(this.setting.slot, 'idleMebibytes', mebibytes - this.idleMebibytes);
    this.idleMebibytes = mebibytes;
  }
}

/** One library's calls. They run in turn, and never hold up the worker or another library. */
class CodecQueue {
  private thread?: CodecThread;
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(private readonly setting: CodecSetting) {}

  get liveThread(): CodecThread | undefined {
    return this.thread?.ended ? undefined : this.thread;
  }

  call(call: CappedCall, caller: CodecCaller): Promise<unknown> {
    const result = this.lastCall.then(() => this.run(call, caller));
    this.lastCall = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  /** Memory is granted only when a call's turn has come, so those that wait for the thread hold none for it. */
  private async run(call: CappedCall, caller: CodecCaller): Promise<unknown> {
    const { signal } = caller;
    signal.throwIfAborted();
    const memory = capFor(call, this.liveThread?.keptBytes ?? 0);
    const grant = caller.memory.forCall(() => this.liveThread?.idleMebibytes ?? 0);
    // A cancelled job gives up its part at once, but the thread takes a moment to end.
    const takeOver = (): void => grant.force(THREAD_BYTES + memory);
    try {
      const bytes = THREAD_BYTES + Math.max(0, memory - call.reserved);
      // Jobs that hold their plans' memory would wait for each other for ever over the thread's.
      if (call.memory <= call.reserved) grant.force(bytes);
      else {
        await grant.giveTurn(bytes);
        if (!grant.tryGrow(bytes)) await caller.waitForMemory(grant.waitToGrow(bytes, signal));
      }
      signal.addEventListener('abort', takeOver);
      return await this.send({ ...call, memory }, signal);
    } finally {
      signal.removeEventListener('abort', takeOver);
      grant.release();
    }
  }

  private async send(call: CappedCall, signal: CancelSignal): Promise<unknown> {
    try {
      signal.throwIfAborted();
      this.thread = this.liveThread ?? new CodecThread(this.setting);
      const { result, error, again } = await this.thread.run(call, signal);
      if (again) throw new RanOutError(again);
      if (error) throw unpackError(error);
      return result;
    } catch (error) {
      if (error instanceof ScanlineError || error instanceof RanOutError) throw error;
      signal.throwIfAborted();
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY') throw new RanOutError();
      throw corrupt(`The codec failed on this image: ${(error as Error).message}`);
    }
  }
}

/** A worker's codec threads, one for each library that it has used of late. */
export class CodecThreads {
  private readonly queues = new Map<string, CodecQueue>();

  constructor(private readonly setting: CodecSetting) {}

  call(call: CappedCall, caller: CodecCaller): Promise<unknown> {
    const queue = this.queues.get(call.module) ?? new CodecQueue(this.setting);
    this.queues.set(call.module, queue);
    return queue.call(call, caller);
  }

  /** Called on every heartbeat. If memory is wanted, it ends the thread that has been idle the longest. */
  giveWay(): void {
    if (!isIdleMemoryWanted(this.setting.gauges, this.setting.maxMemory)) return;
    const threads = [...this.queues.values()].flatMap(({ liveThread }) => liveThread ?? []);
    const idle = threads.filter(({ idleSince }) => idleSince < Infinity);
    void idle
      .sort((a, b) => a.idleSince - b.idleSince)
      .at(0)
      ?.stop();
  }
}
