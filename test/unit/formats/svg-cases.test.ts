import { expect, test } from 'vitest';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { pixelAt, pixelsOf } from '../../support/images.js';
import { inkOf } from '../../support/ink.js';

// Those that need a font of the system are in test/system/svg.test.ts.

const file = (name) => fixture(`svg/${name}`);
const drawn = async (name, query = '') => pixelsOf(await transformed(file(name), `format=png&${query}`));

test.each([
  ['drawio-light-dark.svg', [24, 16], [218, 232, 252, 255]],
  ...['figma-p3.svg', 'css-var.svg', 'root-background.svg', 'embedded-webp.svg', 'gz.svgz'].map((name) => [
    name,
    [24, 16],
    [200, 60, 40, 255],
  ]),
  ['img-imgpng.svg', [20, 30], [255, 0, 0, 255]],
  ['root-opacity.svg', [20, 30], [255, 0, 0, 128]],
])('%s at %j is %j', async (name, point, colour) => {
  const { data, warnings } = await run(file(name), 'format=png');
  const errors = pixelAt(await pixelsOf(data), ...point).map((level, index) =>
    Math.abs(level - colour[index]),
  );
  expect(Math.max(...errors)).toBeLessThanOrEqual(4);
  expect([...warnings]).toEqual([]);
});

test('the font shorthand is the same as its parts', async () => {
  const parts = String(file('t-short.svg')).replace(
    /font-size=.*serif"/,
    'font-size="20" font-weight="bold" font-family="sans-serif"',
  );
  const plain = parts.replace('bold', 'normal');
  const result = await transformed(file('t-short.svg'));
  expect(result).toEqual(await transformed(Buffer.from(parts)));
  expect(inkOf(await pixelsOf(result)).count).toBeGreaterThan(
    inkOf(await pixelsOf(await transformed(Buffer.from(plain)))).count,
  );
});

test('the label in a foreignObject is drawn', async () => {
  expect(inkOf(await drawn('foreign-object.svg')).height).toBeGreaterThan(25);
});

test('a declared encoding gives the pixels of UTF-8', async () => {
  const utf8 = new TextDecoder('shift_jis').decode(file('sjis.svg')).replace('Shift_JIS', 'UTF-8');
  expect(await transformed(file('sjis.svg'))).toEqual(await transformed(Buffer.from(utf8)));
  const western = (encoding, text) =>
    `<?xml version="1.0" encoding="${encoding}"?><svg><text y="20">${text}</text></svg>`;
  expect(await transformed(Buffer.from(western('windows-1252', '\x80\xe9'), 'latin1'))).toEqual(
    await transformed(Buffer.from(western('UTF-8', '\u20ac\xe9'))),
  );
});

test.each([
  ['w=1000', 1000, 300],
  ['h=300', 1000, 300],
  ['rotate=90&h=1000', 300, 1000],
  ['w=300&h=300&fit=cover&gravity=west', 300, 300],
])('a size is not rounded before it is scaled by %s', async (query, width, height) => {
  const image = await drawn('viewbox-frac.svg', query);
  expect(image).toMatchObject({ width, height });
  const circle = inkOf(image);
  for (const side of [circle.width, circle.height]) expect(Math.abs(side - 264.6)).toBeLessThan(1.5);
});
