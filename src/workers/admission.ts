import { setTimeout as sleep } from 'node:timers/promises';
import { ScanlineError } from '../image/errors.js';
import type { Gauges } from './gauges.js';

const MIB = 1 << 20;
const POLL_MS = 10;

/**
 * Large jobs leave this much of the limit, or half of it, for the threads themselves, the uploads' buffers
 * and small jobs. Only one that could never run otherwise takes from it.
 */
const RESERVE_MEBIBYTES = 384;
const SMALL_MEBIBYTES = 8;

/** Jobs that hold much memory and want more could wait for each other for ever, so they give up sooner. */
const PATIENCE_MS = { first: 10_000, more: 2000 };

/** One job's share of the memory that all workers have between them. */
export class MemoryGrant {
  mebibytes = 0;

  constructor(
    private readonly gauges: Gauges,
    private readonly slot: number,
    private readonly maxBytes: number,
  ) {}

  /** Raises the grant to `bytes` if there is room now. */
  tryGrow(bytes: number): boolean {
    if (bytes > this.maxBytes) {
      throw new ScanlineError(
        'too_large',
        `The job needs ${bytes} bytes of memory; the limit for all jobs is ${this.maxBytes} (SCANLINE_MAX_MEMORY).`,
      );
    }
    const more = Math.ceil(bytes / MIB) - this.mebibytes;
    if (more <= 0) return true;
    // Adding first and checking afterwards is safe against another worker doing the same.
    this.change(more);
    if (this.fits()) return true;
    this.change(-more);
    return false;
  }

  async waitToGrow(bytes: number, signal: AbortSignal): Promise<void> {
    const giveUpAt = performance.now() + PATIENCE_MS[this.largeMebibytes > 0 ? 'more' : 'first'];
    do {
      if (performance.now() > giveUpAt)
        throw new ScanlineError(
          'overloaded',
          'Other jobs are using the memory that this one needs. Try again shortly.',
        );
      await sleep(POLL_MS);
      signal.throwIfAborted();
    } while (!this.tryGrow(bytes));
  }

  /** Whether others are waiting for memory that this grant is in the way of. Small ones are so only in numbers. */
  get isWanted(): boolean {
    const { gauges } = this;
    if (this.mebibytes === 0 || gauges.total('fedAtMemory') === 0) return false;
    return (
      this.largeMebibytes > 0 || gauges.total('mebibytes') - gauges.total('largeMebibytes') > this.reserve / 2
    );
  }

  release(): void {
    this.change(-this.mebibytes);
  }

  private get largeMebibytes(): number {
    return this.mebibytes > SMALL_MEBIBYTES ? this.mebibytes : 0;
  }

  private get limit(): number {
    return Math.ceil(this.maxBytes / MIB);
  }

  private get reserve(): number {
    return Math.min(this.limit / 2, RESERVE_MEBIBYTES);
  }

  private fits(): boolean {
    const { gauges, largeMebibytes, limit } = this;
    const granted = gauges.total('mebibytes');
    if (granted === this.mebibytes) return true;
    if (largeMebibytes === 0) return granted <= limit;
    return (
      granted + gauges.total('bufferMebibytes') <= limit &&
      gauges.total('largeMebibytes') <= Math.max(limit - this.reserve, largeMebibytes)
    );
  }

  private change(mebibytes: number): void {
    const largeBefore = this.largeMebibytes;
    this.mebibytes += mebibytes;
    this.gauges.add(this.slot, 'mebibytes', mebibytes);
    this.gauges.add(this.slot, 'largeMebibytes', this.largeMebibytes - largeBefore);
  }
}
