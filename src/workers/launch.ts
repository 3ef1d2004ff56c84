import { Worker } from 'node:worker_threads';

/** The path holds from src/ and from dist/. */
const SCRIPT = new URL('../../dist/workers/worker.js', import.meta.url);

/** A small nursery is collected often, and frees spent chunks of input with it. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

const newWorker = (): Worker => new Worker(SCRIPT, { resourceLimits: RESOURCE_LIMITS });

let early: Worker | undefined;

/** Lets the first worker load its code while this thread loads its own. */
export function launchEarly(): void {
  early ??= newWorker();
  early.unref();
}

/** A worker that waits for its `WorkerSetup`. */
export function launchWorker(): Worker {
  const worker = early ?? newWorker();
  early = undefined;
  worker.ref();
  return worker;
}
