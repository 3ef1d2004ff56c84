import type { Catalog } from '../engine/catalog.js';
import type { Host } from '../engine/host.js';
import { joinChunks } from '../image/byte-reader.js';
import { Cancellation } from '../image/cancellation.js';
import { ScanlineError } from '../image/errors.js';
import { Workspace } from '../workspace/workspace.js';
import { crowdedBytes, largeShare, MemoryGrant } from './admission.js';
import { batchReceipts, ChunkQueue, SendWindow } from './channel.js';
import { THREAD_BYTES, type CodecThreads } from './codec-threads.js';
import { DiskGrant } from './disk.js';
import { afterChunk, afterFailure } from './garbage.js';
import type { Gauges } from './gauges.js';
import {
  MAIN_INPUT,
  packError,
  type FromWorker,
  type Task,
  type ToWorker,
  type WorkSettings,
} from './protocol.js';
import { StallDetector } from './stall.js';
import { startTask } from './tasks.js';

/** Output is sent in pieces of about this size, or sooner if the job has to wait for input. */
const BATCH_BYTES = 128 * 1024;

/** A job with this much input waiting is not stalled itself. */
const FED_BYTES = 32 * 1024;

const LASTING_MS = 500;

const COUNTED = ['runnable', 'lasting', 'atCodec', 'atMemory', 'fedAtMemory'] as const;

export interface WorkerContext {
  readonly settings: WorkSettings;
  readonly catalog: Catalog;
  readonly gauges: Gauges;
  readonly slot: number;
  readonly codecs: CodecThreads;
  post(message: FromWorker, transfer?: ArrayBuffer[]): void;
  /** Called once, with the memory that the job had. */
  onEnd(id: number, mebibytes: number): void;
}

/** Any wait frees the thread. Only that for a `codec` counts against the deadline. */
type WaitingFor = 'codec' | 'memory' | 'client';

/**
 * A chunk that has waited in a queue has aged, and would be freed only by a full collection.
 * Moving its bytes to a new object lets the next minor one free them.
 */
async function* rejuvenated(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    afterChunk(chunk.length);
    yield structuredClone(chunk, { transfer: [chunk.buffer] });
  }
}

/** A job as its worker sees it. */
export class WorkerJob {
  private readonly cancellation = new Cancellation();
  private readonly inputs: ChunkQueue[] = [];
  private readonly window = new SendWindow();
  private readonly memory: MemoryGrant;
  private readonly disk: DiskGrant;
  private readonly stall = new StallDetector();
  private readonly waits = { codec: 0, memory: 0, client: 0 };
  private flush?: () => Promise<void> | undefined;
  private readonly counted = { runnable: 0, lasting: 0, atCodec: 0, atMemory: 0, fedAtMemory: 0 };
  private ended = false;
  private workedMs = 0;
  private movedBytes = 0;
  private workingSince?: number;

  constructor(
    private readonly id: number,
    private readonly context: WorkerContext,
    atHand: boolean,
  ) {
    this.memory = new MemoryGrant(context.gauges, context.slot, context.settings.maxMemory);
    this.disk = new DiskGrant(context.gauges, context.slot, context.settings.maxSpoolBytes);
    this.addInput(atHand);
    this.account();
  }

  async run(task: Task): Promise<void> {
    const { id, context } = this;
    try {
      const {
        head,
        body,
        warnings = [],
      } = await startTask(task, rejuvenated(this.inputs[MAIN_INPUT]), this.host(), context.settings);
      const batch: Uint8Array[] = [];
      let batched = 0;
      const send = (last: boolean): Promise<void> | undefined => {
        const chunk = joinChunks(batch.splice(0));
        const full = this.window.sent(batched);
        this.movedBytes += batched;
        batched = 0;
        if (!this.ended)
          context.post({ id, type: 'output', head, chunk, warnings: [...warnings], last }, [chunk.buffer]);
        return full;
      };
      this.flush = () => (batched > 0 ? send(false) : undefined);
      for await (const chunk of body) {
        batch.push(chunk);
        batched += chunk.length;
        const full = batched >= BATCH_BYTES ? send(false) : undefined;
        if (full) await this.waitFor('client', full);
        this.cancellation.throwIfAborted();
      }
      void send(true);
      this.end();
    } catch (error) {
      this.fail(error);
    }
  }

  receive(message: Exclude<ToWorker, { type: 'start' }>): void {
    if (message.type === 'cancel') this.abort(new Error('The job was cancelled.'));
    else if (message.type === 'taken') this.window.taken(message.bytes);
    else if (message.chunk) {
      this.movedBytes += message.chunk.length;
      this.inputs[message.input].push(message.chunk);
    } else this.inputs[message.input].end();
  }

  /** The memory that it keeps from waiting jobs while its client keeps it waiting. */
  get idleMebibytes(): number {
    return this.stall.stalled && this.memory.isWanted ? this.memory.mebibytes : 0;
  }

  giveWay(): void {
    this.fail(
      new ScanlineError(
        'overloaded',
        `The job held ${this.memory.mebibytes} MiB while its transfer stalled, and others needed the memory. Try again.`,
      ),
    );
  }

  /** Called on every heartbeat. */
  watch(): void {
    const { deadlineMs } = this.context.settings;
    this.account();
    const { workedMs, movedBytes } = this;
    this.stall.update({ workedMs, movedBytes }, this.memory.mebibytes * 2 ** 20, this.waits.client > 0);
    if (workedMs <= deadlineMs) return;
    this.fail(
      new ScanlineError(
        'deadline',
        `The job took more than ${deadlineMs} ms of work (SCANLINE_DEADLINE_MS). Ask for less, or raise the limit.`,
      ),
    );
  }

  private host(): Host {
    const { id, memory } = this;
    const { settings, catalog, codecs, gauges } = this.context;
    const signal = this.cancellation;
    const { maxMemory } = settings;
    const waitForMemory = (wait: Promise<void>): Promise<void> => this.waitFor('memory', wait);
    return {
      catalog,
      limits: settings,
      ffmpeg: settings.ffmpeg,
      fonts: settings.fonts,
      quality: settings.quality,
      inputFormats: settings.inputFormats,
      signal,
      admit: async (bytes) => {
        signal.throwIfAborted();
        if (!memory.tryGrow(bytes)) await waitForMemory(memory.waitToGrow(bytes, signal));
      },
      adopt: (bytes) => {
        signal.throwIfAborted();
        memory.force(bytes);
      },
      admitDisk: (bytes) => {
        signal.throwIfAborted();
        this.disk.grow(bytes);
      },
      isolate: (call) => this.waitFor('codec', codecs.call(call, { signal, memory, waitForMemory })),
      threadLimits: {
        threadBytes: THREAD_BYTES,
        shareBytes: largeShare(maxMemory),
        maxMemory,
        crowdedBytes: () => crowdedBytes(gauges, maxMemory),
      },
      openInput: (name) => {
        signal.throwIfAborted();
        this.context.post({ id, type: 'open', input: this.inputs.length, name });
        return rejuvenated(this.addInput());
      },
    };
  }

  private addInput(atHand = false): ChunkQueue {
    const input = this.inputs.length;
    const queue = new ChunkQueue({
      onTake: batchReceipts((bytes) => this.context.post({ id: this.id, type: 'taken', input, bytes })),
      onWait: atHand
        ? undefined
        : (wait) => this.waitFor('client', Promise.all([wait, this.flush?.()])).then(() => undefined),
    });
    this.inputs.push(queue);
    return queue;
  }

  private async waitFor<Result>(reason: WaitingFor, wait: Promise<Result>): Promise<Result> {
    this.waits[reason]++;
    this.account();
    try {
      return await wait;
    } finally {
      this.waits[reason]--;
      this.account();
    }
  }

  /** Brings the working time and the worker's counts of jobs up to date. */
  private account(): void {
    const { waits, counted, context } = this;
    const now = performance.now();
    const working = !this.ended && waits.memory + waits.client === 0;
    this.workedMs += now - (this.workingSince ?? now);
    this.workingSince = working ? now : undefined;
    const { ended, queuedBytes } = this.inputs[MAIN_INPUT];
    const counts = {
      runnable: Number(working && waits.codec === 0),
      lasting: Number(working && waits.codec === 0 && this.workedMs > LASTING_MS),
      atCodec: Number(!this.ended && waits.codec > 0),
      atMemory: Number(!this.ended && waits.memory > 0),
      fedAtMemory: Number(!this.ended && waits.memory > 0 && (ended || queuedBytes >= FED_BYTES)),
    };
    for (const gauge of COUNTED) {
      if (counts[gauge] === counted[gauge]) continue;
      context.gauges.add(context.slot, gauge, counts[gauge] - counted[gauge]);
      counted[gauge] = counts[gauge];
    }
  }

  private fail(error: unknown): void {
    if (this.ended) return;
    // The pool must see this worker free by the time it hears of the failure.
    this.abort(error instanceof Error ? error : new Error(String(error)));
    this.context.post({ id: this.id, type: 'error', error: packError(error) });
  }

  /** Makes whatever the job is waiting for throw, so that it unwinds. */
  private abort(reason: Error): void {
    this.cancellation.abort(reason);
    for (const input of this.inputs) input.fail(reason);
    this.window.release();
    afterFailure(() => Workspace.keptBytes);
    this.end();
  }

  private end(): void {
    if (this.ended) return;
    this.ended = true;
    this.account();
    this.context.onEnd(this.id, this.memory.mebibytes);
    this.memory.release();
    this.disk.release();
  }
}
