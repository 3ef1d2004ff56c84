import { expectAllocation } from '../../image/heap.js';

// What the steps that cannot be interrupted take of the JavaScript heap. Each is announced before it is taken.

/** For a piece, a match or a node at every character or two, with the array that holds them as it grows. */
const PARSED_CHARACTER_BYTES = 64;

const MATCH_BYTES = 96;

/** An element or an attribute in one of our trees. */
export const ELEMENT_BYTES = 256;

/** Before a text is split, matched all over, or otherwise taken apart. */
export const expectParsing = ({ length }: string, bytesEach = PARSED_CHARACTER_BYTES): void =>
  expectAllocation(bytesEach * (length + 1));

/** Many parts may be one long string, so the result can be far larger than all that is held. */
export function joined(parts: readonly string[]): string {
  expectAllocation(parts.reduce((sum, { length }) => sum + 2 * length, 0));
  return parts.join('');
}

/** Before a `replace`, which holds all its matches at once. There is one at most for each of these characters. */
export function expectReplacing(text: string, characters: string): void {
  let matches = 0;
  for (const character of characters) matches += countOf(text, character);
  if (matches > 0) expectAllocation(MATCH_BYTES * matches + 2 * text.length);
}

export function countOf(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}
