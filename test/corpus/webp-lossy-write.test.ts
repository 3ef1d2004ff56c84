import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { fromPixels, pixelsOf } from '../support/images.js';

const PHOTOS = corpusFiles('quality/photos', /\.png$/).map((name) => corpusFile(name));

/** The geometric mean of a figure of each photo. */
async function meanOf(photos, figureOf) {
  let sum = 0;
  for (const photo of photos) sum += Math.log(await figureOf(photo));
  return Math.exp(sum / photos.length);
}

const sizeOf = async (photo, query) => (await transformed(photo, `format=webp&${query}`)).length;

test.each([10, 50, 80, 95])('photos at q=%i are within a tenth of libwebp’s size', async (quality) => {
  const ratio = await meanOf(
    PHOTOS.filter((_, index) => index % 2),
    async (photo) => {
      const theirs = await fromPixels(await pixelsOf(photo))
        .webp({ quality })
        .toBuffer();
      return (await sizeOf(photo, `q=${quality}`)) / theirs.length;
    },
  );
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
});

test('more effort makes photos smaller', async () => {
  let last = Infinity;
  for (const effort of [0, 1, 4, 10]) {
    const size = await meanOf(PHOTOS.slice(0, 8), (photo) => sizeOf(photo, `effort=${effort}`));
    expect(size).toBeLessThan(last);
    last = size;
  }
});
