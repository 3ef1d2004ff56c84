import { getPriority, setPriority } from 'node:os';

const NICENESS = 5;
const MOST_NICENESS = 19;

/**
 * Lets the main thread go before this one and those that it starts, so that probes and refusals are quick while all
 * processors are busy. Only Linux gives each thread a priority of its own.
 */
export function yieldToMainThread(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.min(getPriority() + NICENESS, MOST_NICENESS));
  } catch {
    // A sandbox may forbid it, and the work is the same.
  }
}
