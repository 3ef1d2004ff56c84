import { expect, test } from 'vitest';
import { animationOf } from '../../../src/engine/opening/animation.js';
import { gridOf } from '../../../src/engine/opening/grid.js';
import { GRID_PARAMETERS } from '../../../src/query/grid-and-animation.js';
import { parseOptions } from '../../../src/query/pairs.js';
import { failure, transformed } from '../../support/engine.js';
import { maxDifference, paint, pixelAt } from '../../support/images.js';
import { RAW_CATALOG, rawFile, readRaw } from '../../support/raw.js';

const plain = (width, height, pixel) => rawFile(paint(width, height, pixel.length, () => pixel));
const inputs = {
  red: plain(6, 4, [255, 0, 0]),
  grey: plain(6, 4, [90]),
  tall: plain(1, 2, [0, 0, 255]),
  text: Buffer.from('not an image at all'),
};
const host = { catalog: RAW_CATALOG, inputs };
const sheet = async (names, options, query = '') =>
  readRaw(await transformed(gridOf(names, parseOptions(options, GRID_PARAMETERS)), query, host));

test('a grid has gaps between and around its cells, and fits unequal images into them', async () => {
  const cellAt = (x, y) => (x % 8 < 2 || y % 6 < 2 ? -1 : Math.floor(x / 8) + 2 * Math.floor(y / 6));
  const expected = paint(
    18,
    14,
    3,
    (x, y) =>
      [[255, 0, 0], [90, 90, 90], x === 4 || x === 5 ? [0, 0, 255] : undefined][cellAt(x, y)] ?? [0, 255, 0],
  );
  expect(maxDifference(await sheet(['red', 'grey', 'tall'], 'gap=2&color=lime'), expected)).toBe(0);
});

test("the query's operations apply to the sheet", async () => {
  const result = await sheet(['red', 'grey'], 'rows=1&cell=12x8', 'rotate=90');
  expect([result.width, result.height, pixelAt(result, 0, 0), pixelAt(result, 7, 23)]).toEqual([
    8,
    24,
    [255, 0, 0],
    [90, 90, 90],
  ]);
});

test('a grid says what is wrong with its inputs', async () => {
  expect((await failure(gridOf(['red', 'grey'], { columns: 1, rows: 1 }), '', host)).message).toMatch(
    /2 images do not fit/,
  );
  expect((await failure(gridOf(['red', 'text'], {}), '', host)).message).toMatch(/In the input "text"/);
  expect((await failure(gridOf(['red'], { cell: { width: 1e6, height: 1e6 } }), '', host)).code).toBe(
    'too_large',
  );
});

test("an animation's frames take the first one's size and can be picked by number", async () => {
  const frame = readRaw(
    await transformed(animationOf(['red', 'tall', 'grey'], {}), 'format=raw&frame=1', host),
  );
  expect(
    maxDifference(
      frame,
      paint(6, 4, 3, (x) => (x === 2 || x === 3 ? [0, 0, 255] : [255, 255, 255])),
    ),
  ).toBe(0);
  expect((await failure(animationOf(['red'], {}), 'format=raw&frame=1', host)).code).toBe('cannot_apply');
});
