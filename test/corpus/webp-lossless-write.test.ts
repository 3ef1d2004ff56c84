import sharp from 'sharp';
import { expect, it } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';

const rgbaOf = (file) => sharp(file).ensureAlpha().raw().toBuffer();

it.each([
  ...corpusFiles('quality/graphics', /\.png$/),
  ...corpusFiles('quality/photos', /^(night|city|grass)/),
  ...corpusFiles('photos', /^screenshot/),
])('%s is exact as lossless WebP, and about as small as sharp’s', async (name) => {
  // Without any profile or gamma, which the two would treat differently.
  const file = await sharp(corpusFile(name)).png({ compressionLevel: 1 }).toBuffer();
  const ours = await transformed(file, 'format=webp&lossless=true');
  expect((await rgbaOf(ours)).equals(await rgbaOf(file))).toBe(true);
  expect(ours.length).toBeLessThanOrEqual(
    1.05 * (await sharp(file).webp({ lossless: true }).toBuffer()).length,
  );
});
