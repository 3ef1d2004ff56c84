import { textArgument, type Argument } from '../arguments.js';

// A text argument may stand in single or double quotes. Within them, that quote is written twice.

/** Writes any string as a text argument. The result still needs the escaping of a URL. */
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export const isQuote = (character: string): boolean => character === "'" || character === '"';

/** The index of the quote that closes the one at `start`, or -1. */
export function closingQuote(text: string, start: number): number {
  let at = text.indexOf(text[start], start + 1);
  while (at >= 0 && text[at + 1] === text[start]) at = text.indexOf(text[start], at + 2);
  return at;
}

function unquote(typed: string): string | undefined {
  if (!isQuote(typed[0])) return typed;
  if (closingQuote(typed, 0) !== typed.length - 1) return undefined;
  return typed.slice(1, -1).replaceAll(typed[0].repeat(2), typed[0]);
}

/** Any text up to a length. Only in an operation that has such an argument do quotes have a meaning. */
export function quotedArgument(maxLength: number): Argument<string> {
  const read = (typed: string): string | undefined => {
    const text = unquote(typed);
    return text !== undefined && [...text].length <= maxLength ? text : undefined;
  };
  const allowed = `at most ${maxLength} characters, with a quote inside quotes written twice, as in 'it''s'`;
  return textArgument(allowed, read, { format: 'text' });
}
