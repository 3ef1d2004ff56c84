import { setTimeout as sleep } from 'node:timers/promises';
import type { CancelSignal } from '../image/cancellation.js';
import { memoryInUse, ScanlineError } from '../image/errors.js';
import type { Gauges } from './gauges.js';

const MIB = 1 << 20;
const POLL_MS = 10;

/**
 * Large jobs leave this much of the limit, or half of it, for the threads themselves, the uploads' buffers
 * and small jobs. Only one that could never run otherwise takes from it.
 */
const RESERVE_MEBIBYTES = 384;
const SMALL_MEBIBYTES = 8;

/**
 * A job holds up to this much of a file while it waits for a call to a library. Were that counted against the calls,
 * a few such jobs would leave no room for the call of any.
 */
const MODEST_MEBIBYTES = 33;

/** Of the reserve. */
const FREE_BUFFER_SHARE = 1 / 16;

/** A grant of more than this part of the large jobs' share is likely to be used in full. */
const HEAVY_SHARE = 1 / 2;

/** Jobs that hold much memory and want more could wait for each other for ever, so they give up sooner. */
const PATIENCE_MS = { first: 10_000, more: 2000 };

const reserveOf = (limit: number): number => Math.min(limit / 2, RESERVE_MEBIBYTES);

/** The bytes that large jobs may have between them. */
export function largeShare(maxBytes: number): number {
  const limit = Math.ceil(maxBytes / MIB);
  return Math.floor(limit - reserveOf(limit)) * MIB;
}

/**
 * The part of that share that a library may not grow into now. Each open upload and download costs more than its
 * buffers, and `malloc` is slow to give that back, so beyond a few they count against the share and the reserve alike.
 */
export function crowdedBytes(gauges: Gauges, maxBytes: number): number {
  return (
    Math.max(0, gauges.total('recentBufferMebibytes') - reserveOf(maxBytes / MIB) * FREE_BUFFER_SHARE) * MIB
  );
}

/** Whether idle codec threads hold memory that a job waits for, or that uploads have come to need. */
export function isIdleMemoryWanted(gauges: Gauges, maxBytes: number): boolean {
  const [idle, buffers] = [gauges.total('idleMebibytes'), gauges.total('bufferMebibytes')];
  return (
    gauges.total('atIdleMemory') > 0 ||
    (buffers > 0 && (idle + buffers + gauges.total('mebibytes')) * MIB > maxBytes)
  );
}

/** What makes a grant that of a call to a codec. */
interface CallFacts {
  /** The grant of the job that makes the call. */
  readonly job: MemoryGrant;
  /** What the call's thread holds while idle, which the grant takes the place of. */
  idleMebibytes(): number;
}

/** One job's or one call's share of the memory that all workers have between them. */
export class MemoryGrant {
  mebibytes = 0;

  constructor(
    private readonly gauges: Gauges,
    private readonly slot: number,
    private readonly maxBytes: number,
    private readonly call?: CallFacts,
  ) {}

  /** A grant for one of this job's calls. It is released by itself, as the thread may outlast the job. */
  forCall(idleMebibytes: () => number): MemoryGrant {
    return new MemoryGrant(this.gauges, this.slot, this.maxBytes, { job: this, idleMebibytes });
  }

  /** Raises the grant to `bytes` if there is room now. */
  tryGrow(bytes: number): boolean {
    return this.grow(bytes) === 'granted';
  }

  /** Raises the grant to `bytes` whether or not there is room, for memory that is in use or cannot be waited for. */
  force(bytes: number): void {
    this.change(Math.max(0, Math.ceil(bytes / MIB) - this.mebibytes));
  }

  async waitToGrow(bytes: number, signal: CancelSignal): Promise<void> {
    const giveUpAt =
      performance.now() + PATIENCE_MS[this.ownLargeMebibytes > this.ownModestMebibytes ? 'more' : 'first'];
    for (let answer = this.grow(bytes); answer !== 'granted'; answer = this.grow(bytes)) {
      if (performance.now() > giveUpAt) throw memoryInUse();
      const atIdle = Number(answer === 'held by idle threads');
      this.gauges.add(this.slot, 'atIdleMemory', atIdle);
      await sleep(POLL_MS);
      this.gauges.add(this.slot, 'atIdleMemory', -atIdle);
      signal.throwIfAborted();
    }
  }

  /** Those that wait look only now and then, so a run of heavy calls would never let them in. */
  giveTurn(bytes: number): Promise<void> | undefined {
    return this.isHeavy(bytes / MIB) && this.gauges.total('atMemory') > 0 ? sleep(2 * POLL_MS) : undefined;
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

  /** With that of the job, for a call. */
  private get ownLargeMebibytes(): number {
    return this.largeMebibytes + (this.call?.job.largeMebibytes ?? 0);
  }

  private get modestMebibytes(): number {
    return !this.call && this.mebibytes <= MODEST_MEBIBYTES ? this.largeMebibytes : 0;
  }

  /** That of the job, for a call. */
  private get ownModestMebibytes(): number {
    return this.call?.job.modestMebibytes ?? 0;
  }

  private get limit(): number {
    return Math.ceil(this.maxBytes / MIB);
  }

  private get reserve(): number {
    return reserveOf(this.limit);
  }

  private isHeavy(mebibytes: number): boolean {
    return mebibytes > HEAVY_SHARE * (this.limit - this.reserve);
  }

  private grow(bytes: number): 'granted' | 'held by jobs' | 'held by idle threads' {
    const total = bytes + (this.call?.job.mebibytes ?? 0) * MIB;
    if (total > this.maxBytes) {
      throw new ScanlineError(
        'too_large',
        `The job needs ${total} bytes of memory; the limit for all jobs is ${this.maxBytes} (SCANLINE_MAX_MEMORY).`,
      );
    }
    const more = Math.ceil(bytes / MIB) - this.mebibytes;
    if (more <= 0) return 'granted';
    // Adding first and checking afterwards is safe against another worker doing the same.
    this.change(more);
    if (this.fits(this.gauges.total('idleMebibytes') - (this.call?.idleMebibytes() ?? 0))) return 'granted';
    const answer = this.fits(0) ? 'held by idle threads' : 'held by jobs';
    this.change(-more);
    return answer;
  }

  /** Whether the grant fits beside the others, and beside `idle` MiB in idle codec threads. */
  private fits(idle: number): boolean {
    const { gauges, limit, reserve } = this;
    const held = gauges.total('mebibytes') + idle;
    if (held === this.mebibytes + (this.call?.job.mebibytes ?? 0)) return true;
    if (this.largeMebibytes === 0) return held <= limit;
    // Idle threads may live in the reserve, as starting one is slow. Beside a heavy grant, only a little of it.
    const crowding = this.isHeavy(this.ownLargeMebibytes) ? Math.max(0, idle - reserve / 4) : 0;
    const passedOver = this.call ? gauges.total('modestMebibytes') - this.ownModestMebibytes : 0;
    const large = gauges.total('largeMebibytes') + crowding - passedOver;
    const share = limit - reserve - (this.call ? crowdedBytes(gauges, this.maxBytes) / MIB : 0);
    return (
      held + gauges.total('bufferMebibytes') <= limit && large <= Math.max(share, this.ownLargeMebibytes)
    );
  }

  private change(mebibytes: number): void {
    const [largeBefore, modestBefore] = [this.largeMebibytes, this.modestMebibytes];
    this.mebibytes += mebibytes;
    this.gauges.add(this.slot, 'mebibytes', mebibytes);
    this.gauges.add(this.slot, 'largeMebibytes', this.largeMebibytes - largeBefore);
    this.gauges.add(this.slot, 'modestMebibytes', this.modestMebibytes - modestBefore);
  }
}
