import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hostPattern } from '../../../src/dialects/thumbor/host-pattern.js';

const { pattern: PATTERN } = fc.letrec<{ pattern: string; term: string; group: string }>((tie) => ({
  pattern: fc
    .array(fc.array(tie('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((alternatives) => alternatives.map((terms) => terms.join('')).join('|')),
  term: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom('a', 'b', '.', '.*', 'a?', '\\.', '\\w+', '\\D', '[^a]', '[a-b]', '\\1', '\\2'),
    fc.constantFrom('^', '$', '\\b', '\\B', '.', '.+?'),
    tie('group'),
    fc
      .tuple(fc.constantFrom('?=', '?!', '?<=', '?<!'), tie('pattern'))
      .map(([kind, inner]) => `(${kind}${inner})`),
  ),
  group: fc
    .tuple(
      fc.constantFrom('', '?:'),
      tie('pattern'),
      fc.constantFrom('', '*', '+', '?', '*?', '{2}', '{1,2}'),
    )
    .map(([kind, inner, repeat]) => `(${kind}${inner})${repeat}`),
}));

test('a pattern matches the hosts that it does in JavaScript', () => {
  const hosts = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', '.'), maxLength: 4 }), { minLength: 8 });
  fc.assert(
    fc.property(PATTERN, hosts, (pattern, names) => {
      const [matches, expression] = [hostPattern(pattern), new RegExp(`^(?:${pattern})$`)];
      return names.every((name) => matches(name) === expression.test(name));
    }),
    { numRuns: 5000, seed: 1 },
  );
});

test.each([
  [String.raw`(?!internal\.).*\.example\.com`, 'cdn.example.com', 'internal.example.com'],
  [String.raw`.*(?<!\.dev)\.example\.com`, 'a.example.com', 'a.dev.example.com'],
  [String.raw`(?<site>\w+)\.\k<site>\.com`, 'ab.ab.com', 'ab.a.com'],
  [String.raw`([a-z\d-]{1,63}\.){1,127}com`, `${'a.'.repeat(125)}com`, `${'a'.repeat(64)}.com`],
  [String.raw`(\w+\.?)+\.com`, `${'a'.repeat(249)}.com`, `${'a'.repeat(249)}.org`],
  [String.raw`(\w+)+\.org|\w+\.com`, `${'a'.repeat(249)}.com`, `${'a'.repeat(249)}.net`],
  [String.raw`(a*)*(a*)*\1\2\.com`, 'aa.com', 'a'.repeat(253)],
  ['.*', 'a'.repeat(253), 'a'.repeat(254)],
])('%s takes one host and refuses another, without hanging', (pattern, taken, refused) => {
  expect([taken, refused].map(hostPattern(pattern))).toEqual([true, false]);
});

test('a negative lookahead that is given up allows nothing', () => {
  expect(hostPattern(String.raw`(?!(a*)*(a*)*\1\2b|a)a{253}`)('a'.repeat(253))).toBe(false);
});

test('a pattern that is not valid is refused', () => {
  expect(() => hostPattern('*.example.com')).toThrow('Invalid regular expression');
});
