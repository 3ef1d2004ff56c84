import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExpressionError, parseExpression } from '../../../src/operations/expression/parse.js';
import { parseQuery } from '../../../src/query/parse.js';

test.each([
  ['1+2*3', 7],
  ['(1+2)*3', 9],
  ['8/4/2-1-1', -1],
  ['2^3^2', 512],
  ['-x^2', -4],
  ['x^-1', 0.5],
  ['3*-x', -6],
  [' .5E1 + 1. + 2e-1 ', 6.2],
  ['SIN(pi/x)+cos(0)+tan(pi/4)', 3],
  ['log(e^x)*exp(0)', 2],
  ['sqrt(8*x)+abs(-x)+floor(-x/3)', 5],
  ['min(x,3,1)+max(x,5)', 6],
  ['clamp(x,0,1)+clamp(-x,0,1)', 1],
  ['sinc(0)+sinc(x)+sinc(0.5)*pi', 3],
])('%s is %d at x = 2', (text, value) => {
  expect(parseExpression(text)(2)).toBeCloseTo(value, 12);
});

test.each([
  ['1/x', 1],
  ['log(x)', 0],
  ['x/x', 0],
  ['sqrt(x-1)', 0],
  ['1e300', 1e30],
])('%s has the defined value %d at 0', (text, value) => {
  expect(parseExpression(text)(0)).toBe(value);
});

test.each([
  ['', /position 1, but found the end/],
  ['x*', /position 3, but found the end/],
  ['2x', /an operator at position 2, but found "x"$/],
  ['(x', /"\)" at position 3/],
  ['x)', /position 2/],
  ['x*y', /one of x, pi, e, sin.* at position 3, but found "y"/],
  ['constructor(x)', /found "constructor"/],
  ['sin x', /"\(" after sin at position 5/],
  ['1-clamp(x,1)', /clamp at position 3 takes 3 arguments, not 2/],
  ['min(x)', /at least 2 arguments/],
  ['x;1', /position 2, but found ";"/],
  [`${'('.repeat(40)}x${')'.repeat(40)}`, /nested more than 32 deep at position 33/],
  [`${'-'.repeat(40)}x`, /nested more than 32/],
  [`x${'*x'.repeat(200)}`, /401 characters, and the most is 256/],
])('refuses %s', (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});

test('says to write a plus as %2B', () => {
  expect(() => parseQuery('curve=x+0.1')).toThrow(/curve: expression="x 0.1".*position 3.*%2B/);
  expect(() => parseQuery('curve=min(x+0.1,1)')).toThrow(/%2B/);
  expect(parseQuery('curve=x%2B0.1').recipe.operations[0].args.expression.evaluate(1)).toBe(1.1);
});

test('any text gives a finite function or an error with a position', () => {
  const piece = fc.constantFrom(...'x 1 0 .5 e ( ) , + - * / ^ sin( min( log( . é _'.split(' '), ' ');
  const outcome = (text) => {
    try {
      return Number.isFinite(parseExpression(text)(0.5));
    } catch (error) {
      return error instanceof ExpressionError && /position \d/.test(error.message);
    }
  };
  fc.assert(fc.property(fc.string({ unit: piece, maxLength: 9 }), outcome), { seed: 1, numRuns: 2000 });
});
