import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, scene } from '../../support/images.js';

// JPEG to JPEG works on the planes. These tests hold it to what the same query gives through RGB.

const BEST = 'format=jpeg&q=100';

/** Colour that changes quickly enough to show a chroma plane that is half a sample out of place. */
function vivid(width, height) {
  const image = scene(width, height);
  for (let at = 0; at < width * height; at++) {
    const swing = 40 * Math.sin((at % width) / 4) + 40 * Math.sin(Math.floor(at / width) / 4);
    image.data[3 * at + 2] = Math.max(0, Math.min(255, 128 + swing));
  }
  return image;
}

const side = fc.integer({ min: 41, max: 150 });
const cases = fc.record({
  width: side,
  height: side,
  orientation: fc.integer({ min: 1, max: 8 }),
  from: fc.constantFrom('4:2:0', '4:4:4'),
  to: fc.constantFrom('420', '422', '444'),
  crop: fc.constantFrom('', 'crop=3,5,35,33', 'crop=8,16,999,999'),
  resize: fc.constantFrom('', 'scale=0.9', 'w=21&h=15&fit=cover', 'scale=0.7&filter=mitchell'),
});

test('any crop, resize, orientation and subsampling on planes agrees with the way through RGB', async () => {
  const property = fc.asyncProperty(cases, async ({ width, height, orientation, from, to, crop, resize }) => {
    const jpeg = await fromPixels(vivid(width, height))
      .withMetadata({ orientation })
      .jpeg({ quality: 100, chromaSubsampling: from })
      .toBuffer();
    const upright = await sharp(jpeg).autoOrient().png().toBuffer();
    const query = `${crop}&${resize}&subsampling=${to}&${BEST}`;
    const [direct, throughRgb] = await Promise.all(
      [jpeg, upright].map(async (file) => pixelsOf(await transformed(file, query))),
    );
    expect(psnr(direct, throughRgb)).toBeGreaterThan(36);
  });
  await fc.assert(property, { seed: 5, numRuns: 80 });
});

test('a tall image keeps its planes in step', async () => {
  const jpeg = await fromPixels(vivid(40, 3001)).jpeg({ quality: 100 }).toBuffer();
  for (const height of [3000, 1499, 200, 7]) {
    const expected = await pixelsOf(sharp(jpeg).resize(40, height, { fit: 'fill' }));
    expect(
      psnr(await pixelsOf(await transformed(jpeg, `w=40&h=${height}&fit=fill&format=png`)), expected),
    ).toBeGreaterThan(40);
  }
});

test('a blur on planes agrees with the way through RGB, after any geometry', async () => {
  const sigmas = fc.constantFrom('blur=1.2', 'blur=2.5', 'blur=5', 'blur=64', 'ops=blur(3),blur(9)');
  const property = fc.asyncProperty(cases, sigmas, async (given, blur) => {
    const { width, height, orientation, from, to, crop, resize } = given;
    const jpeg = await fromPixels(vivid(width, height))
      .withMetadata({ orientation })
      .jpeg({ quality: 100, chromaSubsampling: from })
      .toBuffer();
    const upright = await sharp(jpeg).autoOrient().png().toBuffer();
    const query = `${crop}&${resize}&${blur}&subsampling=${to}&${BEST}`;
    const [direct, throughRgb] = await Promise.all(
      [jpeg, upright].map(async (file) => pixelsOf(await transformed(file, query))),
    );
    expect(psnr(direct, throughRgb)).toBeGreaterThan(38);
  });
  await fc.assert(property, { seed: 6, numRuns: 80 });
});

test.each([1.2, 2.5, 5, 31, 64])('a blur of %d keeps the planes of a tall image in step', async (sigma) => {
  const stripes = paint(24, 1801, 3, (x, y) => (y % 401 < 200 ? [200, 60, 40] : [30, 90, 220]));
  const jpeg = await fromPixels(stripes).jpeg({ quality: 100 }).toBuffer();
  const [direct, throughRgb] = await Promise.all(
    [jpeg, await sharp(jpeg).png().toBuffer()].map(async (file) =>
      pixelsOf(await transformed(file, `blur=${sigma}&${BEST}`)),
    ),
  );
  expect(psnr(direct, throughRgb)).toBeGreaterThan(42);
});

test.each([2.5, 5, 10])(
  'a blur of %d on a plane repeats its edges, and is within two levels',
  async (sigma) => {
    const framed = paint(97, 71, 1, (x, y) => [x === 0 || y === 70 || x > 40 !== y > 33 ? 255 : 0]);
    const jpeg = await transformed(await fromPixels(framed).toColourspace('b-w').png().toBuffer(), BEST);
    const [direct, exact] = await Promise.all(
      [BEST, 'format=png'].map(async (format) =>
        pixelsOf(await transformed(jpeg, `blur=${sigma}&${format}`)),
      ),
    );
    expect(maxDifference(direct, exact)).toBeLessThanOrEqual(2);
  },
);

test('fine stripes of colour leave no pattern in a blur whose chroma is halved', async () => {
  const stripes = paint(400, 16, 3, (x) => [128 + 80 * Math.cos(0.94 * Math.PI * x), 128, 128]);
  const jpeg = await fromPixels(stripes).jpeg({ quality: 100, chromaSubsampling: '4:4:4' }).toBuffer();
  const { data } = await pixelsOf(await transformed(jpeg, `blur=5&subsampling=420&${BEST}`));
  const middle = data.subarray(3 * 30, 3 * 370);
  expect(Math.max(...middle) - Math.min(...middle)).toBeLessThanOrEqual(2);
});
