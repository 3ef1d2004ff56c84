import { describe, expect, test } from 'vitest';
import { rgbOf, ssimulacra2 } from '../../bench/looks.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { run, transformed } from '../support/engine.js';

/**
 * All that the encoders were not tuned or calibrated on. A name aims at the subject's score, so a photo with much plain
 * ground scores higher as a whole, and a few photos can be far from the mean.
 */
const PHOTOS = corpusFiles('quality/photos', /\.png$/)
  .toSorted()
  .filter((_name, index) => index % 2 === 1)
  .map((name) => corpusFile(name));
const BROWSER = ['avif', 'webp', 'jpeg', 'png', 'gif'];
const ANY = ['jpeg', 'png', 'gif'];

async function scoreOf(input, sizing, result) {
  const [original, shown] = await Promise.all([
    transformed(input, `${sizing}&format=png`),
    transformed(result, 'format=png'),
  ]);
  return ssimulacra2(await rgbOf(original), await rgbOf(shown));
}

describe.each(['jpeg', 'webp', 'avif', 'jxl'])('%s', (format) => {
  test.each([
    ['low', 60],
    ['medium', 72],
    ['high', 82],
  ])('%s scores %i', async (name, aim) => {
    let sum = 0;
    for (const photo of PHOTOS) {
      const score = await scoreOf(
        photo,
        'w=200',
        await transformed(photo, `w=200&format=${format}&q=${name}`),
      );
      sum += score;
    }
    expect(Math.abs(sum / PHOTOS.length - aim)).toBeLessThan(3);
  });
});

describe('format=auto', () => {
  test.each(corpusFiles('quality/graphics', /\.png$/))('does not smudge %s', async (name) => {
    const file = corpusFile(name);
    for (const accepted of [BROWSER, ANY]) {
      const { data } = await run(file, 'w=200&format=auto', { accepted });
      expect(await scoreOf(file, 'w=200', data)).toBeGreaterThan(78);
    }
  });

  test.each(['169647', 'girl', 'mc3', 'night', 'rain'])(
    'takes %s, with its flat areas, for a photo',
    async (name) => {
      const file = corpusFile('quality/photos', `${name}.png`);
      const { data } = await run(file, 'format=auto', { accepted: ANY });
      expect(data.equals(await transformed(file, 'format=jpeg&q=medium'))).toBe(true);
    },
  );
});
