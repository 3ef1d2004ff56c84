import type { Job } from './job.js';

/**
 * Gives a function that reserves memory for a library's thread. A job's calls to it come one at a time, so only
 * the largest counts. In a pipeline's `memory`, the same bytes would cost a fresh, large workspace for every job.
 */
export function peakReserver(purpose: string): (job: Job, bytes: number) => Promise<void> {
  const peaks = new WeakMap<Job, number>();
  return async (job, bytes) => {
    const growth = bytes - (peaks.get(job) ?? 0);
    if (growth <= 0) return;
    await job.reserve(growth, purpose);
    peaks.set(job, bytes);
  };
}
