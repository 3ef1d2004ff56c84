import { setImmediate } from 'node:timers/promises';
import { ByteReader, type ByteSource } from '../image/byte-reader.js';
import { Cancellation } from '../image/cancellation.js';
import { quote, ScanlineError } from '../image/errors.js';
import type { IsolatedCall, Job, Warning } from '../image/job.js';
import { checkLimit, DEFAULT_LIMITS, type Limits } from '../image/limits.js';
import { MAX_WORKSPACE_BYTES, Workspace, WorkspaceFullError } from '../workspace/workspace.js';
import { BUILT_IN, readingOnly, type Catalog } from './catalog.js';
import type { Host } from './host.js';
import { callInThisThread, callWithinLimits } from './isolate.js';
import type { DefaultQualities } from './recipe.js';

/** How long a job keeps its thread before others get a turn. */
const TIME_SLICE_MS = 10;

/** Memory is asked of the host in steps, so that a buffer that grows chunk by chunk does not ask each time. */
const ADMISSION_STEP_BYTES = 1 << 20;

/** One job's accounts: its memory, pixels, inputs and share of the thread. */
export class JobSession implements Job {
  readonly catalog: Catalog;
  readonly limits: Limits;
  readonly ffmpeg: string;
  readonly fonts: readonly string[];
  readonly quality: DefaultQualities;
  readonly warnings = new Set<Warning>();

  private readonly cancellation: AbortSignal | Cancellation;
  private readonly closers: (() => Promise<unknown>)[] = [];
  private reservedBytes = 0;
  private admittedBytes = 0;
  private keptDataBytes = 0;
  private inputPixels = 0;
  private sliceStart = performance.now();

  constructor(private readonly host: Host) {
    this.catalog = readingOnly(host.inputFormats ?? [], host.catalog ?? BUILT_IN);
    this.limits = host.limits ?? DEFAULT_LIMITS;
    this.cancellation = host.signal ?? new Cancellation();
    this.ffmpeg = host.ffmpeg ?? 'ffmpeg';
    this.quality = host.quality ?? {};
    this.fonts = host.fonts ?? [];
  }

  get signal(): AbortSignal {
    return this.cancellation instanceof Cancellation ? this.cancellation.signal : this.cancellation;
  }

  async reserve(bytes: number, purpose: string): Promise<void> {
    const total = Math.ceil(this.reservedBytes + bytes);
    checkLimit(this.limits, 'maxJobMemory', total, `The job needs ${total} bytes of memory, for ${purpose}`);
    this.reservedBytes = total;
    if (total <= this.admittedBytes) return;
    this.admittedBytes = Math.ceil(total / ADMISSION_STEP_BYTES) * ADMISSION_STEP_BYTES;
    await this.host.admit?.(this.admittedBytes);
  }

  /** For work that can be done without. */
  hasRoomFor(bytes: number): boolean {
    return this.reservedBytes + bytes <= this.limits.maxJobMemory;
  }

  reserveDisk(bytes: number): void {
    this.host.admitDisk?.(bytes);
  }

  /** Lets later needs reuse memory that was reserved. The host is told only of the job's peak. */
  release(bytes: number): void {
    this.reservedBytes -= bytes;
  }

  pause(): Promise<void> | undefined {
    this.cancellation.throwIfAborted();
    if (performance.now() - this.sliceStart < TIME_SLICE_MS) return undefined;
    return setImmediate().then(() => {
      this.sliceStart = performance.now();
      this.cancellation.throwIfAborted();
    });
  }

  async isolate<Result>(call: IsolatedCall): Promise<Result> {
    const { host, limits, reservedBytes, cancellation } = this;
    const result = await callWithinLimits(call, {
      limits,
      reservedBytes,
      threads: host.threadLimits,
      run(capped) {
        cancellation.throwIfAborted();
        return host.isolate ? host.isolate(capped) : callInThisThread(capped);
      },
    });
    if (call.keepsData) this.keepData((result as { data?: Uint8Array }).data?.byteLength ?? 0);
    return result as Result;
  }

  openInput(name: string): ByteReader {
    if (this.host.openInput) return this.read(this.host.openInput(name));
    throw new ScanlineError(
      'invalid_request',
      `The query names the input ${quote(name)}, but none of that name was given.`,
    );
  }

  async decodeEmbedded(...args: Parameters<Job['decodeEmbedded']>): ReturnType<Job['decodeEmbedded']> {
    return (await import('./opening/embedded.js')).decodeEmbedded(this, ...args);
  }

  warn(warning: Warning): void {
    this.warnings.add(warning);
  }

  /** A reader that keeps to the byte limit and shares the thread. `close` ends it. */
  read(source: ByteSource): ByteReader {
    let length = 0;
    const reader = new ByteReader(source, (size) => {
      length += size;
      checkLimit(this.limits, 'maxBytes', length, `The input has at least ${length} bytes`);
      return this.pause();
    });
    this.onClose(() => reader.close());
    return reader;
  }

  /** Counts pixels that are about to be decoded against the limit for all frames and inputs. */
  countPixels(pixels: number, finding: string): void {
    this.inputPixels += pixels;
    checkLimit(
      this.limits,
      'maxPixels',
      this.inputPixels,
      `${finding}, which makes ${this.inputPixels} pixels`,
    );
  }

  /** Passes on what `run` makes in a workspace that is paid for first and wiped afterwards. */
  async *inWorkspace<Item>(
    memory: number,
    run: (workspace: Workspace) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    await this.reserve(memory, 'its pipeline');
    const workspace = Workspace.acquire(memory);
    try {
      yield* run(workspace);
    } catch (error) {
      if (!(error instanceof WorkspaceFullError) || workspace.bytes.length < MAX_WORKSPACE_BYTES) throw error;
      throw new ScanlineError(
        'too_large',
        'The job needs more than the 2 GiB that one pipeline can address.',
      );
    } finally {
      workspace.release();
      this.release(memory);
    }
  }

  onClose(close: () => Promise<unknown>): void {
    this.closers.push(close);
  }

  close(): void {
    // Not awaited: a source that is waiting for a stalled client would never answer.
    for (const close of this.closers.splice(0)) close().catch(() => undefined);
  }

  private keepData(bytes: number): void {
    if (bytes <= this.keptDataBytes) return;
    this.reservedBytes += bytes - this.keptDataBytes;
    this.keptDataBytes = bytes;
    this.host.adopt?.(this.reservedBytes);
  }
}
