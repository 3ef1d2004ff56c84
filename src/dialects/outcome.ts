import { BUILT_IN } from '../engine/catalog.js';
import type { Recipe } from '../engine/recipe.js';
import type { Format } from '../image/format.js';
import type { Header } from '../image/header.js';
import { checkLimit, type Limits } from '../image/limits.js';
import { hasAlpha } from '../image/picture.js';
import { parseCalls } from '../query/calls.js';
import { parseQuery } from '../query/parse.js';
import { queryString } from '../query/url.js';
import type { Move, OriginalFacts, Outcome } from './dialect.js';

/** A dialect spells out what one of our operations does in one, such as a crop, a resize and a pad. */
const STEPS_PER_OPERATION = 2;

export function factsOf({ name }: Format, header: Header): OriginalFacts {
  const { width, height, orientation, alpha, animated, frames, vector = false } = header;
  return { format: name, width, height, orientation, alpha, animated, frames, vector };
}

/** `onMove` hears the operations of each move, whenever they are planned. */
export function recipeOf(
  { query, moves, oversized }: Extract<Outcome, { query: unknown }>,
  inputs: readonly string[],
  limits: Limits,
  onMove?: (index: number, operations: readonly string[]) => void,
): Recipe {
  const { recipe } = parseQuery(queryString(query), { limits });
  const counts: number[] = [];
  const later = (move: Move, index: number): Recipe['operations'][number] => ({
    calls(picture, context) {
      const { width, height } = picture;
      const canvas = {
        width,
        height,
        alpha: hasAlpha(picture),
        sizeOf: (name: string) => context.image(name).picture,
      };
      const texts = typeof move === 'string' ? [move] : move(canvas);
      const calls = parseCalls(texts.join(), BUILT_IN.operations);
      counts[index] = calls.length;
      const count = Math.ceil(counts.reduce((sum, length) => sum + length) / STEPS_PER_OPERATION);
      checkLimit(limits, 'maxOperations', count, `The URL has about ${count} operations`);
      onMove?.(index, texts);
      return calls;
    },
  });
  return {
    ...recipe,
    operations: [...recipe.operations, ...moves.map(later)],
    inputs,
    oversized,
    staysStill: true,
  };
}
