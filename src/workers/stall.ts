/** A job is judged over this long, so one pause does not condemn it. */
const PERIOD_MS = 1000;

/** One that works for this share of the time is being fed. */
const LEAST_WORK = 0.1;

/** So is one whose client moves this share of the memory that it holds in a second. */
const LEAST_FLOW = 1 / 256;

interface Progress {
  readonly workedMs: number;
  /** Of input and output. */
  readonly movedBytes: number;
}

/** Tells a job that its client has left idle, whether by silence or by a trickle. */
export class StallDetector {
  stalled = false;
  private since = { time: performance.now(), workedMs: 0, movedBytes: 0 };

  update(progress: Progress, heldBytes: number, waitsForClient: boolean): void {
    const time = performance.now();
    const ms = time - this.since.time;
    if (ms < PERIOD_MS && waitsForClient) return;
    this.stalled =
      waitsForClient &&
      progress.workedMs - this.since.workedMs < LEAST_WORK * ms &&
      progress.movedBytes - this.since.movedBytes < (LEAST_FLOW * heldBytes * ms) / 1000;
    this.since = { time, ...progress };
  }
}
