import { decode as decodeBlurHash } from 'blurhash';
import sharp from 'sharp';
import { thumbHashToAverageRGBA } from 'thumbhash';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { failure, transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

const image = scene(45, 31, 4);
const png = await fromPixels(image).png().toBuffer();
const decoded = async (file, query = '') => pixelsOf(await transformed(file, `format=png&${query}`));
const frames = await Promise.all(
  [1, 2, 3].map((seed) =>
    fromPixels(scene(20, 14, 4, seed))
      .png()
      .toBuffer(),
  ),
);

const FILES = {
  'lossy WebP': await fromPixels(scene(45, 31)).webp().toBuffer(),
  'lossless WebP': await sharp(png).webp({ lossless: true }).toBuffer(),
  'turned WebP with alpha': await sharp(png).withMetadata({ orientation: 6 }).webp().toBuffer(),
  'turned AVIF with alpha': await sharp(png).withMetadata({ orientation: 5 }).avif({ effort: 0 }).toBuffer(),
};

describe.each(Object.entries(FILES))('%s', (_, file) => {
  test('is read as sharp reads it', async () => {
    const expected = await pixelsOf(sharp(file).autoOrient());
    expect(psnr(await decoded(file), expected)).toBeGreaterThan(45);
    expect(await runInfo([file], 'header')).toMatchObject({
      width: expected.width,
      height: expected.height,
      channels: expected.channels,
    });
  });
  test('does not depend on chunking', () => expectSameForAnyChunking(file));
  test('is refused when truncated', () => expectTruncationRefused(file, { from: 32, spare: 1 }));
});

test.each(['webp', 'avif'])('sharp reads our %s, lossy and lossless', async (format) => {
  expect(psnr(await pixelsOf(await transformed(png, `format=${format}&q=80`)), image)).toBeGreaterThan(32);
  expect(maxDifference(await pixelsOf(await transformed(png, `format=${format}&lossless`)), image)).toBe(0);
});

test('JPEG XL round-trips, in any chunks, and is refused when truncated', async () => {
  const file = await transformed(png, 'format=jxl&lossless');
  expect(await runInfo([file], 'header')).toMatchObject({
    format: 'jxl',
    width: 45,
    height: 31,
    alpha: true,
  });
  expect(maxDifference(await decoded(file), image)).toBeLessThanOrEqual(1);
  await expectSameForAnyChunking(file);
  await expectTruncationRefused(file);
});

test('an animated WebP keeps its frames, delays and loop count both ways', async () => {
  const file = await sharp(frames, { join: { animated: true } })
    .webp({ lossless: true, delay: [30, 70, 500], loop: 4 })
    .toBuffer();
  const output = await transformed(file, 'lossless');
  expect(await runInfo([file], 'full')).toMatchObject({
    animated: true,
    frames: 3,
    delays: [30, 70, 500],
    loop: 4,
  });
  expect(await sharp(output).metadata()).toMatchObject({ pages: 3, delay: [30, 70, 500], loop: 4 });
  expect(maxDifference(await pixelsOf(sharp(output, { page: 2 })), await pixelsOf(frames[2]))).toBe(0);
});

test('a WebP whose pixel data is larger than its header says never reaches the library', async () => {
  const file = Buffer.from(FILES['turned WebP with alpha']);
  file[24] = 3;
  const isolate = () => Promise.reject(new Error('The library was called.'));
  expect(await failure(file, '', { isolate })).toMatchObject({
    code: 'corrupt_image',
    message: expect.stringContaining('size'),
  });
});

test('WebP has a largest side', async () => {
  expect(await failure(png, 'format=webp&w=16384&h=1&fit=fill')).toMatchObject({
    code: 'cannot_apply',
    message: expect.stringContaining('16383'),
  });
});

test('placeholders hold the colour of the picture', async () => {
  const teal = await fromPixels(paint(300, 200, 3, () => [0, 128, 128]))
    .png()
    .toBuffer();
  const [red, green, blue] = decodeBlurHash(
    (await transformed(teal, 'format=blurhash')).toString(),
    2,
    2,
  ).subarray(12);
  expect(Math.max(red, Math.abs(green - 128), Math.abs(blue - 128))).toBeLessThan(6);
  const average = thumbHashToAverageRGBA(
    Buffer.from((await transformed(teal, 'format=thumbhash')).toString(), 'base64'),
  );
  expect(average).toEqual({
    r: expect.closeTo(0, 1),
    g: expect.closeTo(0.5, 1),
    b: expect.closeTo(0.5, 1),
    a: 1,
  });
});
