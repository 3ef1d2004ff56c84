import { expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, paint, scene } from '../../support/images.js';

const pngOf = (image) => fromPixels(image).png().toBuffer();
const contentOf = async (image) => runInfo([await pngOf(image)], 'content');

test('colours come in the order of what they cover', async () => {
  const { colors } = await contentOf(
    paint(100, 10, 3, (x) => (x < 10 ? [0, 200, 0] : x < 70 ? [250, 0, 0] : [0, 0, 100])),
  );
  expect(colors).toEqual({
    average: '#96141e',
    dominant: '#fa0000',
    palette: ['#fa0000', '#000064', '#00c800'],
  });
});

test('hidden colour does not count, and grey is a colour', async () => {
  const { colors } = await contentOf(paint(10, 10, 2, (x) => (x < 8 ? [0, 0] : [128, 255])));
  expect(colors).toEqual({ average: '#808080', dominant: '#808080', palette: ['#808080'] });
  expect((await contentOf(paint(2, 2, 4, () => [9, 9, 9, 0]))).colors.dominant).toBe('#ffffff');
});

test("it adds to the header's facts the hashes that the formats give", async () => {
  const file = await pngOf(scene(130, 90, 4));
  expect(await runInfo([file], 'content')).toMatchObject({
    ...(await runInfo([file], 'header')),
    bytesRead: expect.any(Number),
    faces: [],
    blurhash: String(await transformed(file, 'format=blurhash')),
    thumbhash: String(await transformed(file, 'format=thumbhash')),
  });
});

test('it keeps to the limits of a decode', async () => {
  const file = fixture('output/corner.png');
  const limits = { ...DEFAULT_LIMITS, maxPixels: 100 };
  await expect(runInfo([file], 'content', { limits })).rejects.toMatchObject({ code: 'too_large' });
  await expect(runInfo([file.subarray(0, 150)], 'content')).rejects.toMatchObject({ code: 'corrupt_image' });
});
