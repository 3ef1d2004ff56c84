import { getPriority, setPriority } from 'node:os';

const NICENESS = 5;
const MOST_NICENESS = 19;

/**
 * For the threads beside the workers, which make more threads than there are processors. It lets the main thread go
 * first, so that probes and refusals stay quick. Only Linux gives each thread a priority of its own.
 */
export function yieldToMainThread(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.min(getPriority() + NICENESS, MOST_NICENESS));
  } catch {
    // A sandbox may forbid it, and the work is the same.
  }
}
