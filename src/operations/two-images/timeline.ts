/** Browsers play a delay up to the first of these as the second. */
const [MAX_STRETCHED_MS, STRETCHED_MS] = [10, 100];

/** The shortest delay that a GIF can state and browsers obey. */
const SHORTEST_MS = 20;

export const playedDelay = (delay: number): number => (delay <= MAX_STRETCHED_MS ? STRETCHED_MS : delay);

/** A span of time in which an animation shows one of its frames. */
export interface Moment {
  readonly frame: number;
  readonly delay: number;
}

/** Says which frame of an animation shows when. Times are in milliseconds from its start. */
export class Timeline {
  /** Of one play. */
  readonly duration: number;
  private readonly ends: readonly number[];

  /** `loop` is the number of plays, or 0 for ever. After the last play, the last frame stays. */
  constructor(
    delays: readonly number[],
    private readonly loop: number,
  ) {
    let time = 0;
    this.ends = delays.map((delay) => (time += playedDelay(delay)));
    this.duration = time;
  }

  /** Cuts a span of time where the frame changes. A change too near a cut or an end moves to it. */
  *moments(start: number, length: number): Generator<Moment> {
    const end = start + length;
    for (let from = start; from < end;) {
      const change = this.at(from + SHORTEST_MS - 1).until;
      const to = change > end - SHORTEST_MS ? end : Math.max(change, from + SHORTEST_MS);
      yield { frame: this.at((from + to) / 2).frame, delay: to - from };
      from = to;
    }
  }

  private at(time: number): { frame: number; until: number } {
    const { ends, duration, loop } = this;
    const plays = Math.floor(time / duration);
    const frame = ends.findIndex((end) => plays * duration + end > time);
    const isOver = loop > 0 && (plays >= loop || (plays === loop - 1 && frame === ends.length - 1));
    if (isOver) return { frame: ends.length - 1, until: Infinity };
    // Rounding can put the very end of a play into it.
    return frame < 0 ? { frame: 0, until: time + ends[0] } : { frame, until: plays * duration + ends[frame] };
  }
}
