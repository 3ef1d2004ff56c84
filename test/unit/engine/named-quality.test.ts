import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { qualityAt, scoreAt } from '../../../src/image/score-curve.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, maxDifference, pixelsOf, psnr, scene } from '../../support/images.js';

const pixels = scene(150, 100);
const photo = await fromPixels(pixels).png().toBuffer();
const decoded = async (file) => pixelsOf(await transformed(file, 'format=png'));

test('a curve is followed between its points, and not beyond them', () => {
  const curve = [
    [10, 20],
    [50, 60],
    [90, 80],
  ];
  expect([0, 10, 30, 70, 100].map((quality) => scoreAt(curve, quality))).toEqual([20, 20, 40, 70, 80]);
  expect([0, 40, 60, 70, 99].map((score) => qualityAt(curve, score))).toEqual([10, 30, 50, 70, 90]);
});

describe.each(['jpeg', 'webp', 'avif', 'jxl'])('%s', (format) => {
  test('each name is larger and closer than the one before', async () => {
    let [bytes, closeness] = [0, 28];
    for (const name of ['low', 'medium', 'high']) {
      const file = await transformed(photo, `format=${format}&q=${name}`);
      const fidelity = psnr(await decoded(file), pixels);
      expect(file.length).toBeGreaterThan(bytes);
      expect(fidelity).toBeGreaterThan(closeness);
      [bytes, closeness] = [file.length, fidelity];
    }
  });

  test('maxbytes wins over a name, and changes nothing where the file fits', async () => {
    const query = `format=${format}&q=high`;
    const { length } = await transformed(photo, query);
    expect((await transformed(photo, `${query}&maxbytes=${length}`)).length).toBe(length);
    expect((await transformed(photo, `${query}&maxbytes=${length - 1}`)).length).toBeLessThan(length);
  });
});

describe.each(['webp', 'avif', 'jxl'])('%s', (format) => {
  test('lossless wins over a name', async () => {
    const file = await transformed(photo, `format=${format}&q=low&lossless`);
    expect(maxDifference(await decoded(file), pixels)).toBeLessThanOrEqual(format === 'avif' ? 1 : 0);
  });

  test.each([2, 4])('a name keeps the alpha of %i channels', async (channels) => {
    const input = await fromPixels(scene(70, 50, channels))
      .png()
      .toBuffer();
    const result = await transformed(await transformed(input, `format=${format}&q=high`), 'format=png');
    const [before, after] = await Promise.all(
      [input, result].map((file) => pixelsOf(sharp(file).ensureAlpha())),
    );
    expect(psnr(before, after)).toBeGreaterThan(30);
  });
});

test('a JPEG under a name is progressive, unless the query says otherwise', async () => {
  const factsOf = async (query) =>
    sharp(await transformed(photo, `format=jpeg&q=medium&${query}`)).metadata();
  expect(await factsOf('subsampling=420')).toMatchObject({ isProgressive: true, chromaSubsampling: '4:2:0' });
  expect(await factsOf('progressive=false&subsampling=444')).toMatchObject({
    isProgressive: false,
    chromaSubsampling: '4:4:4',
  });
});

test('an animation keeps its frames under a name', async () => {
  const input = fixture('anim.gif');
  const file = await transformed(input, 'format=webp&q=medium');
  expect((await sharp(file).metadata()).pages).toBe((await sharp(input).metadata()).pages);
});

test('under auto there is medium by default, and a number is on the scale of JPEG', async () => {
  const input = await fromPixels(pixels).jpeg({ quality: 98 }).toBuffer();
  const under = async (query) => (await run(input, `w=140&${query}`, { accepted: ['webp'] })).data;
  expect(await under('format=auto')).toEqual(await under('format=webp&q=medium'));
  // As JPEG, 10 is far worse than any WebP at 10.
  expect((await under('format=auto&q=10')).length).toBeLessThan((await under('format=webp&q=10')).length);
});
