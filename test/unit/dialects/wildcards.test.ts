import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob, matchPrefix, replacePrefix } from '../../../src/dialects/shared/wildcards.js';

const RUNS = { numRuns: 20_000 };
const textOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength });
const TEXT = textOf(['a', 'a', '.', '/', '\n'], 8);
const PATTERN = textOf(['a', '.', '/', '*', '*', '**'], 5);

const escaped = (text: string) => text.replaceAll('.', '\\.');
const prefixExpression = (pattern: string) =>
  new RegExp(`^${pattern.split('*').map(escaped).join('([^/]*)')}`);

test('a glob matches what its regular expression does', () => {
  const meanings = { '/**': '(?:/.*)?', '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*' };
  fc.assert(
    fc.property(PATTERN, TEXT, (glob, text) => {
      const parts = glob.split(/(\/\*\*$|\*\*\/|\*\*|\*)/).map((part) => meanings[part] ?? escaped(part));
      return matchesGlob(glob, text) === new RegExp(`^${parts.join('')}$`, 's').test(text);
    }),
    RUNS,
  );
});

test('a prefix captures and is replaced as its regular expression is', () => {
  const replacements = textOf(['$', '$', '$1', '0', '1', '2', '&', '`', "'", '<', 'x'], 5);
  fc.assert(
    fc.property(PATTERN, replacements, TEXT, (pattern, replacement, text) => {
      const expression = prefixExpression(pattern);
      expect(matchPrefix(pattern, text)).toEqual(expression.exec(text)?.slice());
      expect(replacePrefix(pattern, replacement, text)).toBe(text.replace(expression, replacement));
    }),
    RUNS,
  );
});

test('many wildcards do not hang on a long text', () => {
  expect(matchesGlob('**/a/**/a/**/a/**/a/**/b', '/a'.repeat(8000))).toBe(false);
  expect(matchPrefix('*-*-*-*-*.jpg', '-'.repeat(16_000))).toBeUndefined();
});
