import { closest, distance } from 'fastest-levenshtein';

/** " Did you mean ...?" if one of `names` is near `word`, and else nothing. */
export function suggestion(word: string, names: readonly string[]): string {
  if (names.length === 0) return '';
  const typed = word.slice(0, 64);
  const nearest = closest(typed, names);
  return distance(typed, nearest) <= Math.max(2, typed.length / 2) ? ` Did you mean "${nearest}"?` : '';
}
