import { setFlagsFromString } from 'node:v8';

/** The threads make many short-lived buffers and little else, so larger heaps would only hold their garbage. */
const SMALL_NURSERY = '--semi-space-growth-factor=1';
const SMALL_HEAP = '--heap-growing-percent=10';
const ROOMY_HEAP = '--heap-growing-percent=60';

/**
 * The hot loops are kernels, and optimising all the glue around them costs a new server a tenth of its time.
 * This was measured on Node 20, and later versions may not know these flags.
 */
const LESS_OPTIMISING = ['--interrupt-budget=500000', '--max-inlined-bytecode-size-cumulative=100'];

/**
 * Call it once the start is over: any change of flags voids Node's cache of its own compiled code. Flags hold for
 * all threads, and those that suit jobs would slow the main thread's cache hits by a third.
 */
export function tuneEngine(hasCacheHits: boolean): void {
  const forJobs = [SMALL_HEAP, ...(process.versions.node.startsWith('20.') ? LESS_OPTIMISING : [])];
  for (const flag of [SMALL_NURSERY, ...(hasCacheHits ? [ROOMY_HEAP] : forJobs)]) setFlagsFromString(flag);
}
