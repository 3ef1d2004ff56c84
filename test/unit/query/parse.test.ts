import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { parseQuery } from '../../../src/query/parse.js';

const recipeOf = (query, options) => parseQuery(query, options).recipe;
const namesOf = (query) => recipeOf(query).operations.map(({ operation }) => operation.name);

test('single parameters apply in the documented order, whatever theirs, and ops come last', () => {
  expect(namesOf('ops=flip(v),crop(0,0,1,1)&gray&blur=2&w=10&flip=h&rotate=90&trim&crop=1,2,3,4')).toEqual([
    'crop',
    'trim',
    'rotate',
    'flip',
    'resize',
    'blur',
    'gray',
    'flip',
    'crop',
  ]);
});

test('arguments are positional or named, and may hold commas inside parentheses', () => {
  const [resize, curve] = recipeOf(
    'ops=resize(,20,filter=point), curve(clamp(x,0,0.5),channel=r)',
  ).operations;
  expect(resize.args).toMatchObject({ w: undefined, h: 20, filter: 'point', fit: 'inside' });
  expect(curve.operation.name).toBe('curve');
});

test.each([
  ['gray', ['gray']],
  ['GREY=true', ['gray']],
  ['gray=false', []],
  ['v=3&utm_source=mail&utm_source=web', []],
  ['fit=cover&dpr=2', []],
])('%s asks for %j', (query, names) => expect(namesOf(query)).toEqual(names));

test('queries that mean the same have one canonical form, which parses to itself', () => {
  const { canonical } = recipeOf(
    'Quality=80.0&WIDTH=300&fm=JPG&v=9&duplex=true&title=a%26b%20c%2Bd&ops=flip(h),rotate(90)',
  );
  expect(canonical).toBe('format=jpeg&ops=flip(h),rotate(90)&q=80&title=a%26b%20c%2Bd&w=300');
  expect(recipeOf(canonical)).toMatchObject({
    canonical,
    text: { title: 'a&b c+d' },
    quality: 80,
  });
});

test('recipe=true puts the canonical query in the source field', () => {
  expect(recipeOf('w=5&recipe').text).toEqual({ source: 'recipe=true&w=5' });
});

test("a preset is expanded, under the query's own parameters", () => {
  expect(recipeOf('preset=thumb&q=50', { presets: { thumb: 'w=100&quality=70' } }).canonical).toBe(
    'q=50&w=100',
  );
});

test('second images and sound are listed as inputs', () => {
  expect(recipeOf('composite=logo&ops=substitute(patch,0,0),composite(logo)&audio=song').inputs).toEqual([
    'logo',
    'patch',
    'song',
  ]);
});

test.each([
  ['f00', [1, 0, 0, 1]],
  ['%2300FF0000', [0, 1, 0, 0]],
  ['000f', [0, 0, 0, 1]],
  ['Blue', [0, 0, 1, 1]],
])('bg=%s', (text, colour) => expect(recipeOf(`bg=${text}`).background).toEqual(colour));

describe('errors', () => {
  test.each([
    ['widht=3', /no parameter "widht".*Did you mean "width"/],
    ['w=3&width=4', /"w" is given more than once/],
    ['w=abc', /w="abc" is not allowed: expected a whole number from 1 to/],
    ['q=101', /q="101".*from 1 to 100/],
    ['w=0x10', /whole number/],
    ['format=jpgg', /expected one of jpeg|expected one of .*jpeg/],
    ['bg=constructor', /CSS colour name/],
    ['__proto__=1', /no parameter/],
    ['w=5&scale=2', /not both/],
    ['frame=1&frames=2-3', /either frame or frames/],
    ['frames=5-2', /a range such as/],
    ['preset=toString', /no preset/],
    ['ops=resiez(5)', /no operation "resiez".*Did you mean "resize"/],
    ['ops=flip(h', /parentheses/],
    ['ops=flip(h)flip(v)', /parentheses|commas between/],
    ['crop=1,2,3', /crop: the argument h is missing/],
    ['flip=h,v', /"v" is one argument too many/],
    ['ops=resize(5,w=6)', /w is given twice/],
    ['ops=resize(5,filtre=box)', /no argument "filtre".*Did you mean "filter"/],
    ['ops=resize(5,fit=tight)', /resize: fit="tight" is not allowed: expected one of inside, outside/],
  ])('%s', (query, message) => {
    expect(() => parseQuery(query)).toThrow(
      expect.objectContaining({ code: 'invalid_query', message: expect.stringMatching(message) }),
    );
  });

  test('too many operations name the setting', () => {
    const limits = { ...DEFAULT_LIMITS, maxOperations: 2 };
    expect(() => parseQuery('w=5&ops=flip(h),flip(v)', { limits })).toThrow(
      /3 operations; the limit is 2 \(SCANLINE_MAX_OPERATIONS\)/,
    );
  });
});
