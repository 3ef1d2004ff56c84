import { setFlagsFromString } from 'node:v8';

/** The threads make many short-lived buffers and little else, so larger heaps would only hold their garbage. */
const SMALL_HEAPS = ['--semi-space-growth-factor=1', '--heap-growing-percent=10'];

/**
 * The hot loops are kernels, and optimising all the glue around them costs a new server a tenth of its time.
 * This was measured on Node 20, and later versions may not know these flags.
 */
const LESS_OPTIMISING = ['--interrupt-budget=500000', '--max-inlined-bytecode-size-cumulative=100'];

/** Call it once the start is over: any change of flags voids Node's cache of its own compiled code. */
export function tuneEngine(): void {
  const isNode20 = process.versions.node.startsWith('20.');
  for (const flag of [...SMALL_HEAPS, ...(isNode20 ? LESS_OPTIMISING : [])]) setFlagsFromString(flag);
}
