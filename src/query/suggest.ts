import { closest, distance } from 'fastest-levenshtein';

/** " Did you mean ...?" if one of `names` is near `word`, and else nothing. */
export function suggestion(word: string, names: readonly string[]): string {
  if (names.length === 0) return '';
  const typed = word.slice(0, 64);
  const nearest = closest(typed, names);
  return distance(typed, nearest) <= Math.max(2, typed.length / 2) ? ` Did you mean "${nearest}"?` : '';
}

/** Whether `word` is one of `names` but for its case, or for a slip or two. */
export const isMisspelling = (word: string, names: readonly string[]): boolean =>
  names.some((name) => distance(word.toLowerCase(), name.toLowerCase()) <= Math.min(2, name.length / 3));
