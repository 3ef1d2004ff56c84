import { setFlagsFromString } from 'node:v8';

/** A larger heap would only hold garbage, and the buffers that hang on it: 50 MiB more in a flood. */
const SMALL_HEAPS = ['--heap-growing-percent=10'];

/**
 * The hot loops are kernels, and compiling the glue around them with much inlining costs a new server a twentieth
 * of its time. This was measured on Node 20, and later versions may not know the flag.
 */
const LESS_INLINING = process.versions.node.startsWith('20.')
  ? ['--max-inlined-bytecode-size-cumulative=100']
  : [];

/** Call it once the start is over: any change of flags voids Node's cache of its own compiled code. */
export function tuneEngine(): void {
  for (const flag of [...SMALL_HEAPS, ...LESS_INLINING]) setFlagsFromString(flag);
}
