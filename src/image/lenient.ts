import { ScanlineError } from './errors.js';
import type { ReadContext } from './format.js';

const forgivable = new WeakSet<Error>();

/** For a file that ends early: warns if the decoder is lenient, and else throws the error. */
export function forgive(error: Error, { lenient, job }: Pick<ReadContext, 'lenient' | 'job'>): void {
  if (lenient) return job.warn('truncated');
  forgivable.add(error);
  throw error;
}

/** Adds the remedy to an error that `forgive` threw. It is for the one input that the query's `lenient` applies to. */
export function suggestingLenient(error: unknown): unknown {
  if (error instanceof ScanlineError && forgivable.delete(error) && !error.message.includes('lenient'))
    error.message += ' To get the part that is there, use lenient=true.';
  return error;
}
