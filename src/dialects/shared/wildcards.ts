// Patterns with wildcards, from the peers' settings. As regular expressions, k wildcards would take up to n^k steps on
// a URL of n characters. Here each part of a pattern takes one pass over the URL.

/** Literal text at the even places, and a wildcard between each two. */
type Parts = readonly string[];

/** 1 at each place in a text from which the rest of a pattern matches. */
type Places = Uint8Array;

function beforeLiteral(literal: string, text: string, after: Places): Places {
  const places = new Uint8Array(after.length);
  for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1))
    places[at] = after[at + literal.length];
  return places;
}

function beforeWildcard(wildcard: string, text: string, after: Places): Places {
  const places = after.slice();
  // Whether the wildcard can take at least one character from `at` on.
  let reaches = 0;
  for (let at = text.length - 1; at >= 0; at--) {
    const isSlash = text[at] === '/';
    if (isSlash && wildcard === '*') reaches = 0;
    else if (isSlash || wildcard !== '**/') reaches |= after[at + 1];
    if (isSlash || wildcard !== '/**') places[at] |= reaches;
  }
  return places;
}

/** The places for each part, and then for the pattern's end. Undefined if the pattern does not match. */
function match(parts: Parts, text: string, extent: 'whole' | 'start'): Places[] | undefined {
  if (!text.startsWith(parts[0])) return undefined;
  const table: Places[] = [new Uint8Array(text.length + 1).fill(1, extent === 'whole' ? text.length : 0)];
  for (let index = parts.length - 1; index >= 0; index--) {
    const before = index % 2 ? beforeWildcard : beforeLiteral;
    table.unshift(parts[index] === '' ? table[0] : before(parts[index], text, table[0]));
  }
  return table[0][0] ? table : undefined;
}

/** `*` stops at a slash, and `**` does not. Before a slash, or last and after one, `**` may be no folder at all. */
export const matchesGlob = (glob: string, text: string): boolean =>
  match(glob.split(/(\/\*\*$|\*\*\/|\*\*|\*)/), text, 'whole') !== undefined;

/**
 * The start of `text` that `pattern` matches, and then what each `*` stands for. A `*` stops at a slash, and
 * takes as much as the rest of the pattern allows.
 */
export function matchPrefix(pattern: string, text: string): string[] | undefined {
  const parts = pattern.split(/(\*)/);
  const table = match(parts, text, 'start');
  if (!table) return undefined;
  const captures: string[] = [];
  let at = parts[0].length;
  for (let next = 2; next < parts.length; next += 2) {
    const slash = text.indexOf('/', at);
    const end = table[next].lastIndexOf(1, slash < 0 ? text.length : slash);
    captures.push(text.slice(at, end));
    at = end + parts[next].length;
  }
  return [text.slice(0, at), ...captures];
}

/** Replaces what `matchPrefix` finds. `$1` and the like in `replacement` mean what they do to `String.replace`. */
export function replacePrefix(pattern: string, replacement: string, text: string): string {
  const found = matchPrefix(pattern, text);
  if (!found) return text;
  const rest = text.slice(found[0].length);
  const signs: Record<string, string | undefined> = { $: '$', '&': found[0], '`': '', "'": rest };
  const capture = (digits: string): string | undefined =>
    Number(digits) ? found.at(Number(digits)) : undefined;
  const expand = (whole: string, name: string): string =>
    signs[name] ?? capture(name) ?? capture(name[0])?.concat(name.slice(1)) ?? whole;
  return replacement.replaceAll(/\$([$&`']|\d\d?)/g, expand) + rest;
}
