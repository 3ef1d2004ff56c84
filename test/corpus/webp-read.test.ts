import sharp from 'sharp';
import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { chunked, transformed } from '../support/engine.js';
import { maxDifference, pixelsOf } from '../support/images.js';

const FILES = [...corpusFiles('vectors/webp', /\.webp$/), ...corpusFiles('webp', /^\d.*\.webp$/)];

test.each(FILES)('%s has exactly the pixels that libwebp gives', async (name) => {
  const file = corpusFile(name);
  const ours = await transformed(chunked(file, [999]), 'format=png&effort=0');
  expect((await sharp(ours).metadata()).channels).toBe((await sharp(file).metadata()).channels);
  expect(
    maxDifference(await pixelsOf(sharp(ours).ensureAlpha()), await pixelsOf(sharp(file).ensureAlpha())),
  ).toBe(0);
});
