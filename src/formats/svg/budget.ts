import { ScanlineError } from '../../image/errors.js';
import { expectAllocation } from '../../image/heap.js';

const BASE_STEPS = 4_000_000;
const STEPS_PER_CHARACTER = 32;

/** A step makes no more than a character of text or a place in an array. */
const BYTES_PER_STEP = 8;

/**
 * Selectors, variables and references can each make work that grows far faster than the file. All of it is
 * counted in steps of some tens of nanoseconds, and a file gets a number in proportion to its length.
 */
export class Budget {
  private left: number;

  constructor(characters: number) {
    this.left = BASE_STEPS + STEPS_PER_CHARACTER * characters;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return expectAllocation(BYTES_PER_STEP * steps);
    throw new ScanlineError(
      'too_large',
      'The SVG is too complex: its styles and references multiply into far more than the file holds.',
    );
  }
}
