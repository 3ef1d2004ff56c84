import { z } from 'zod';
import { integerArgument, textArgument, type Argument } from '../operations/arguments.js';

// The kinds of value that settings take.

const MAX_TIMER_MS = 2 ** 31 - 1;
const SIZE = /^(\d+) *(?:([kmgt])(i?)b?|b)?$/i;

/** A number of bytes, plain or with a unit such as MB or MiB. */
export function size(least = 1): Argument<number> {
  return textArgument('a number of bytes, such as 500000, 20MB or 1GiB', (text) => {
    const [, digits, prefix, binary] = SIZE.exec(text) ?? [];
    const bytes =
      Number(digits) * (prefix ? (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase()) + 1) : 1);
    return bytes >= least && Number.isSafeInteger(bytes) ? bytes : undefined;
  });
}

export const count = (least = 1): Argument<number> => integerArgument(least, Number.MAX_SAFE_INTEGER);
export const milliseconds = (least = 1): Argument<number> => integerArgument(least, MAX_TIMER_MS);

export const split = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

export const list = (): z.ZodDefault<Argument<readonly string[]>> =>
  textArgument<readonly string[]>('a list', (text) =>
    split(text).length > 0 ? split(text) : undefined,
  ).default([]);

/** `allowed` completes "expected ...". */
export function json<Value>(allowed: string, schema: z.ZodType<Value>): Argument<Value> {
  return textArgument(allowed, (text) => {
    try {
      return schema.parse(JSON.parse(text));
    } catch {
      return undefined;
    }
  });
}

export const hasScheme = (url: string, schemes: readonly string[]): boolean =>
  URL.canParse(url) && schemes.includes(new URL(url).protocol);
