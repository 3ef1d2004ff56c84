import { ScanlineError } from '../../image/errors.js';
import { codeOf, SourceError, type Place } from '../sources/source.js';

/** A server that trickles may keep us waiting for this many timeouts in all. */
const TOTAL_TIMEOUTS = 30;

/** Bounds the waiting for one GET with its redirects. Only the time spent waiting for the server counts. */
export class Patience {
  private readonly controller = new AbortController();
  private waitedMs = 0;

  constructor(
    private readonly place: Place,
    private readonly timeoutMs: number,
  ) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  readonly hangUp = (): void => this.controller.abort();

  async waitFor<Value>(answer: Promise<Value>): Promise<Value> {
    const { place, timeoutMs } = this;
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      const allowed = Math.min(timeoutMs, TOTAL_TIMEOUTS * timeoutMs - this.waitedMs);
      const what = `was too slow; the limit is ${timeoutMs} ms (SCANLINE_SOURCE_TIMEOUT_MS)`;
      timer = setTimeout(
        () => reject(new SourceError(place, what, { code: 'timeout', reason: 'source-timeout' }, true)),
        Math.max(allowed, 0),
      );
    });
    try {
      return await Promise.race([answer, late]);
    } catch (error) {
      if (error instanceof ScanlineError || this.signal.aborted) throw error;
      const code = codeOf(error);
      throw new SourceError(place, `could not be read (${code})`, { code }, true);
    } finally {
      clearTimeout(timer);
      this.waitedMs += performance.now() - start;
    }
  }
}
