// Judged as avifdec decodes, which enlarges halved chroma as Chromium does.
import { describe, expect, test } from 'vitest';
import { rgbOf, ssimulacra2 } from '../../bench/looks.js';
import { transformed } from '../support/engine.js';
import { fixture } from '../support/fixtures.js';
import { lossOnGround, regionOf, scoreOfRegion } from '../support/subjects.js';

/** The third byte of `av1C` has a bit for each direction in which chroma is halved. */
const isHalved = (file) => (file[file.indexOf('av1C') + 6] & 0b1100) !== 0;

describe.each(['banner.jpg', 'map.jpg', 'red-text.png'])('the coloured marks of %s', (name) => {
  const input = fixture(`looks/${name}`);

  test.each(['', 'w=400'])('score at least 66 at medium, with "%s"', async (sizing) => {
    const [original, result] = await Promise.all(
      ['format=png', 'format=avif&q=medium'].map(async (output) =>
        rgbOf(await transformed(input, `${sizing}&${output}`)),
      ),
    );
    expect(ssimulacra2(original, result)).toBeGreaterThanOrEqual(66);
  });

  test.each(['', 'q=70', 'q=low'])('keep their chroma with "%s", unless the query says', async (quality) => {
    expect(isHalved(await transformed(input, `format=avif&${quality}`))).toBe(false);
    expect(isHalved(await transformed(input, `format=avif&${quality}&subsampling=420`))).toBe(true);
  });
});

test.each(['leather.jpg', 'sky.jpg', 'hero.jpg'])('%s has its chroma halved', async (name) => {
  expect(isHalved(await transformed(fixture(`looks/${name}`), 'format=avif&q=medium'))).toBe(true);
});

describe.each(['avif', 'webp'])('at medium in %s, a subject loses at most 4 points', (format) => {
  const [leather, query] = [fixture('looks/leather.jpg'), `format=${format}&q=medium`];
  const side = { width: 384, height: 384 };
  const alone = () => scoreOfRegion(leather, query, { left: 0, top: 0, ...side });

  test('in a product photo', async () => {
    const onWhite = fixture('looks/leather-on-white.jpg');
    expect(await scoreOfRegion(onWhite, query, { left: 320, top: 320, ...side })).toBeGreaterThan(
      (await alone()) - 4,
    );
  });

  test.each([
    ['white', 1100],
    ['black', 204],
    ['#2050d0', 40],
    ['#00000000', 100],
  ])('on a ground of %s, %i pixels wide', async (background, margin) => {
    expect(await lossOnGround(leather, query, background, margin)).toBeLessThanOrEqual(4);
  });

  test('under pad', async () => {
    const padded = await transformed(leather, `pad=200&bg=white&${query}`);
    const middle = await regionOf(padded, { left: 200, top: 200, ...side });
    expect(ssimulacra2(await rgbOf(leather), middle)).toBeGreaterThan((await alone()) - 4);
  });
});
