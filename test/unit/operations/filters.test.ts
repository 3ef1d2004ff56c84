import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, psnr, scene } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { asFloats, asLevels, flat, noise } from './pixels.js';

/** The formula itself, in doubles and unrounded. */
function plainBlur(image, sigma, radius = Math.ceil(4 * sigma)) {
  const { width, height, channels } = image;
  const weights = Array.from({ length: 2 * radius + 1 }, (_, tap) =>
    Math.exp(-((tap - radius) ** 2) / (2 * sigma ** 2)),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  const along = (samples, step, length) =>
    samples.map((_, index) => {
      const place = Math.floor(index / step) % length;
      let sum = 0;
      for (let tap = -radius; tap <= radius; tap++) {
        sum +=
          weights[tap + radius] *
          samples[index + (Math.min(Math.max(place + tap, 0), length - 1) - place) * step];
      }
      return sum / total;
    });
  const opacity = (samples, index) =>
    channels % 2 || index % channels === channels - 1
      ? 1
      : samples[index - (index % channels) + channels - 1] / 255;
  const weighed = Float64Array.from(image.data, (level, index) => level * opacity(image.data, index));
  const blurred = along(along(weighed, channels, width), channels * width, height);
  return { ...image, data: blurred.map((level, index) => level / opacity(blurred, index)) };
}

describe('blur', () => {
  const blocks = paint(97, 71, 1, (x, y) => [x === 0 || y === 70 || x > 40 !== y > 33 ? 255 : 0]);

  test.each([0.3, 1, 3.3, 3.4, 5, 7.5, 20, 50, 300])(
    'is within a level of the formula at sigma %d',
    async (sigma) => {
      for (const image of [blocks, ...[1, 2, 3, 4].map((channels) => noise(23, 37, channels))]) {
        expect(maxDifference(await applyQuery(image, `blur=${sigma}`), plainBlur(image, sigma))).toBeLessThan(
          1,
        );
      }
    },
  );

  test.each([2, 3, 5, 6, 7, 8, 13])('does not alias stripes of period %d', async (period) => {
    const stripes = paint(150, 3, 1, (x) => [x % period < period / 2 ? 255 : 0]);
    for (const sigma of [5, 10]) {
      const blurred = asLevels(await applyQuery(asFloats(stripes), `blur=${sigma}`));
      expect(maxDifference(blurred, plainBlur(stripes, sigma))).toBeLessThan(0.5);
    }
  });

  test.each([
    [3, 2],
    [1000, 5],
    [50, 100],
    [500, 150],
    [2, 4000],
  ])('cuts sigma %d at radius %d', async (sigma, radius) => {
    const edge = paint(400, 2, 1, (x) => [x > 190 ? 255 : 0]);
    const blurred = asLevels(await applyQuery(asFloats(edge), `blur=${sigma},radius=${radius}`));
    expect(maxDifference(blurred, plainBlur(edge, sigma, radius))).toBeLessThan(1);
  });

  test.each([
    [1, 1],
    [1, 40],
    [40, 1],
  ])('takes a %dx%d image', async (width, height) => {
    const image = noise(width, height, 3);
    for (const sigma of [2, 9])
      expect(maxDifference(await applyQuery(image, `blur=${sigma}`), plainBlur(image, sigma))).toBeLessThan(
        1,
      );
  });

  test('agrees with sharp', async () => {
    const image = scene(90, 70);
    const reference = await pixelsOf(
      fromPixels(image).blur({ sigma: 4, precision: 'float', minAmplitude: 0.001 }),
    );
    expect(maxDifference(await applyQuery(image, 'blur=4'), reference)).toBeLessThanOrEqual(2);
  });

  test('needs memory for a few rows, whatever the sigma and the height', async () => {
    const image = { width: 500, height: 4000, channels: 1, data: new Uint8Array(500 * 4000).fill(77) };
    for (const sigma of [3, 50, 1000]) {
      const blurred = await applyQuery(image, `blur=${sigma}`, {
        limits: { ...DEFAULT_LIMITS, maxJobMemory: 200_000 },
      });
      expect(maxDifference(blurred, image)).toBe(0);
    }
  });
});

describe('sharpen', () => {
  test.each([
    [1, 1],
    [0.5, 3],
    [4, 0.5],
    [12, 1],
  ])('adds the detail under sigma %d, %d times', async (sigma, amount) => {
    const image = scene(31, 150);
    const blurred = plainBlur(image, sigma).data;
    const data = Uint8ClampedArray.from(
      image.data,
      (level, index) => level + amount * (level - blurred[index]),
    );
    expect(
      maxDifference(await applyQuery(image, `sharpen=${sigma},amount=${amount}`), { ...image, data }),
    ).toBeLessThanOrEqual(1);
  });

  test('is nearer to what sharp makes than the original is', async () => {
    const image = scene(90, 70);
    const reference = await pixelsOf(fromPixels(image).sharpen({ sigma: 1, m1: 1, m2: 1 }));
    expect(psnr(await applyQuery(image, 'sharpen'), reference)).toBeGreaterThan(psnr(image, reference) + 6);
  });

  test('leaves alpha alone', async () => {
    const image = noise(9, 9, 4);
    const alphaOf = ({ data }) => [...data].filter((_, index) => index % 4 === 3);
    expect(alphaOf(await applyQuery(image, 'sharpen'))).toEqual(alphaOf(image));
  });
});

describe('pixelate', () => {
  test('fills whole and partial blocks with their means', async () => {
    const result = await applyQuery(
      paint(6, 5, 1, (x, y) => [2 * x + 20 * y]),
      'pixelate=4',
    );
    expect(
      maxDifference(
        result,
        paint(6, 5, 1, (x, y) => [(x < 4 ? 3 : 9) + (y < 4 ? 30 : 80)]),
      ),
    ).toBe(0);
  });

  test('takes a block larger than the image', async () => {
    expect(pixelAt(await applyQuery(flat(3, 40, [9, 8, 7]), 'pixelate=10000'), 2, 39)).toEqual([9, 8, 7]);
  });
});
