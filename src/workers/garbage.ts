import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// A thread's memory is nearly all in buffers, which V8's own schedule of collections hardly sees.

/** Spent chunks pile up between minor collections, and some megabytes of them start a full one. */
const SWEEP_EVERY_BYTES = 2 << 20;

/** WebAssembly memory goes back to the system only in a full collection, which V8 is in no hurry to run. */
const COLLECT_ABOVE_MEBIBYTES = 48;

/** That takes as long as a small job, so it is run only after a job or a call to a codec that leaves this much behind. */
export const LEFT_BEHIND_BYTES = 24 << 20;

/** Jobs that fail are looked after this often at most, and only if there is this much to free. */
const AFTER_FAILURE_MS = 100;
const FAILED_JOBS_BYTES = 8 << 20;

const QUIET_COLLECTIONS = 14;
const QUIET_MS = 80;

let collector: ((options?: { type: 'minor' }) => void) | undefined;
let unsweptBytes = 0;
let failureTimer: NodeJS.Timeout | undefined;

function collect(options?: { type: 'minor' }): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc') as NonNullable<typeof collector>;
  // In Node 26, any argument asks for a minor collection, even undefined.
  if (options) collector(options);
  else collector();
}

export function afterChunk(bytes: number): void {
  unsweptBytes += bytes;
  if (unsweptBytes < SWEEP_EVERY_BYTES) return;
  unsweptBytes = 0;
  collect({ type: 'minor' });
}

/**
 * Loading the code has grown the nursery, which V8 shrinks only once a run of collections has found the thread quiet.
 * A thread that is quiet has none for a long time, so this runs them. Each takes a fraction of a millisecond.
 */
export function afterStart(left = QUIET_COLLECTIONS): void {
  if (left === 0) return;
  setTimeout(() => {
    collect({ type: 'minor' });
    afterStart(left - 1);
  }, QUIET_MS).unref();
}

/** Dead buffers are freed in the background after a full collection. The next one, of any kind, waits for that. */
export function collectNow(): void {
  collect();
  collect({ type: 'minor' });
}

function collectIfAbove(bytes: number, keptBytes: () => number): void {
  if (getHeapStatistics().external_memory - keptBytes() > bytes) collect();
}

/** `keptBytes` gives how much of the memory outside the heap is meant to stay. */
export function afterJob(mebibytes: number, keptBytes: () => number): void {
  if (mebibytes <= COLLECT_ABOVE_MEBIBYTES) return;
  setTimeout(() => collectIfAbove(LEFT_BEHIND_BYTES, keptBytes));
}

/** A job that fails or is cancelled drops input that has aged in its queues, which only a full collection frees. */
export function afterFailure(keptBytes: () => number): void {
  if (failureTimer) return;
  failureTimer = setTimeout(() => {
    failureTimer = undefined;
    collectIfAbove(FAILED_JOBS_BYTES, keptBytes);
  }, AFTER_FAILURE_MS);
}
