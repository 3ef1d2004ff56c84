import { ScanlineError } from '../../image/errors.js';

export interface PaceLimits {
  readonly idleMs: number;
  /** In bytes a second; 0 is none. */
  readonly minUploadRate: number;
}

/** A client that sends this much in a second is never the one to give way. */
const STEADY_BYTES_PER_MS = 4;

/** Times a client while we are ready for more, and fails one that falls silent or only trickles. */
export class Pace {
  private received = 0;
  private waitedMs = 0;
  private waitingSince?: number;
  private lagMs = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly limits: PaceLimits,
    private readonly onFailure: (error: ScanlineError) => void,
  ) {}

  /** How far it has lately fallen behind a steady client. */
  get behindMs(): number {
    return this.waitingSince === undefined ? 0 : this.lagMs + this.silentMs;
  }

  private get silentMs(): number {
    return this.waitingSince === undefined ? 0 : performance.now() - this.waitingSince;
  }

  /** Ends the wait for a chunk. */
  count(bytes: number): void {
    const { silentMs } = this;
    this.received += bytes;
    this.waitedMs += silentMs;
    this.lagMs = Math.max(this.lagMs + silentMs - bytes / STEADY_BYTES_PER_MS, 0);
    this.waitingSince = undefined;
  }

  wait(): void {
    this.waitingSince ??= performance.now();
    if (!this.timer) this.check();
  }

  stop(): void {
    this.count(0);
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** The average is allowed one silence besides. */
  private check(): void {
    const { idleMs, minUploadRate } = this.limits;
    const { silentMs } = this;
    const earnedMs = minUploadRate > 0 ? (1000 * this.received) / minUploadRate - this.waitedMs : Infinity;
    const leftMs = idleMs + Math.min(earnedMs, 0) - silentMs;
    if (leftMs > 0) this.timer = setTimeout(() => this.check(), leftMs);
    else {
      const fault =
        silentMs >= idleMs / 2 && earnedMs > -idleMs / 2
          ? `sent nothing for ${Math.round(silentMs)} ms (SCANLINE_IDLE_MS)`
          : `is slower than ${minUploadRate} bytes a second (SCANLINE_MIN_UPLOAD_RATE)`;
      this.onFailure(new ScanlineError('upload_timeout', `The upload ${fault}.`));
    }
  }
}
