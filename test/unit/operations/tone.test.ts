import { describe, expect, test } from 'vitest';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, scene } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { expectClose, flat, greys, samplesAfter } from './pixels.js';

const grey709 = [0.2126, 0.7152, 0.0722];

test.each([
  ['brightness=1.3', (image) => image.linear(1.3, 0)],
  ['contrast=1.5', (image) => image.linear(1.5, -63.75)],
  ['invert', (image) => image.negate()],
  ['gamma=2.2', (image) => image.gamma(1, 2.2)],
  ['saturation=0', (image) => image.recomb([grey709, grey709, grey709])],
  [
    'saturation=2',
    (image) =>
      image.recomb([
        [1.7874, -0.7152, -0.0722],
        [-0.2126, 1.2848, -0.0722],
        [-0.2126, -0.7152, 1.9278],
      ]),
  ],
  ['curve=0.5*x%2B0.2', (image) => image.linear(0.5, 51)],
  ['alpha=0.4', (image) => image.ensureAlpha(0.4)],
])('%s agrees with sharp', async (query, apply) => {
  const image = scene(40, 30);
  expect(
    maxDifference(await applyQuery(image, query), await pixelsOf(apply(fromPixels(image)))),
  ).toBeLessThanOrEqual(1);
});

test('gray is near sharp, which weighs linear light', async () => {
  const image = scene(40, 30);
  const reference = await pixelsOf(await fromPixels(image).greyscale().png().toBuffer());
  expect(psnr(await applyQuery(image, 'ops=gray(),colorspace(rgb)'), reference)).toBeGreaterThan(30);
});

describe('curve', () => {
  test.each([
    [[10, 20, 30, 40], '1-x', [245, 235, 225, 40]],
    [[10, 20, 30, 40], '1-x,channel=g', [10, 235, 30, 40]],
    [[10, 20, 30, 40], '1-x,channel=3', [10, 20, 30, 215]],
    [[10, 40], '1-x,channel=a', [10, 215]],
    [[10, 40], '1-x,channel=b', [10, 10, 245, 40]],
    [[10, 20, 30], 'x/5,channel=a', [10, 20, 30, 51]],
  ])('turns %j by %s into %j', async (pixel, args, expected) => {
    expect(await samplesAfter(flat(1, 1, pixel), `curve=${args}`)).toEqual(expected);
  });

  test('neither clamps nor rounds between operations', async () => {
    const image = scene(20, 20);
    expect(
      maxDifference(
        await applyQuery(
          image,
          'ops=curve(x*9),border(1),crop(1,1,20,20),curve(x/900),flip(h),flip(h),brightness(100)',
        ),
        image,
      ),
    ).toBe(0);
  });
});

describe('range', () => {
  const wild = greys(-0.25, 0, 0.5, 1, 1.000001, 1.75);

  test('clip clamps', async () => expectClose(await samplesAfter(wild, 'clip'), [0, 0, 0.5, 1, 1, 1], 0));
  test('wraparound leaves 1 alone', async () =>
    expectClose(await samplesAfter(wild, 'wraparound'), [0.75, 0, 0.5, 1, 1, 0.75], 1e-5));
  test('normalize stretches', async () =>
    expectClose(await samplesAfter(wild, 'normalize'), [0, 0.125, 0.375, 0.625, 0.625, 1], 1e-5));
  test('normalize only clips a flat image', async () =>
    expectClose(await samplesAfter(greys(2, 2), 'normalize'), [1, 1], 0));

  test('normalize takes one range for all colour channels, and none from alpha', async () => {
    expect(await samplesAfter(flat(1, 1, [100, 110, 150, 7]), 'normalize')).toEqual([0, 51, 255, 7]);
  });

  test('normalize agrees with sharp at the ends of the range', async () => {
    const image = paint(64, 4, 3, (x) => Array(3).fill(90 + x));
    const reference = await pixelsOf(fromPixels(image).normalise({ lower: 0, upper: 100 }));
    expect(psnr(await applyQuery(image, 'normalize'), reference)).toBeGreaterThan(28);
  });

  test('sees what an earlier operation pushed out of range', async () => {
    expect(await samplesAfter(flat(1, 1, [200]), 'ops=brightness(2),blur(1),wraparound()')).toEqual([145]);
  });
});

describe('black and white', () => {
  const ramp = paint(256, 1, 1, (x) => [x]);

  test.each([
    ['threshold', 128],
    ['threshold=100', 100],
    ['threshold=0.5', 128],
    ['threshold=1', 1],
  ])('%s agrees with sharp at %d', async (query, level) => {
    const reference = await pixelsOf(fromPixels(ramp).threshold(level));
    expect(maxDifference(await applyQuery(ramp, query), reference)).toBe(0);
  });

  test.each([0, 30, 128, 200, 255])('dither keeps the mean of grey %d', async (level) => {
    const dots = await samplesAfter(flat(64, 64, [level]), 'dither');
    expect(dots.every((dot) => dot === 0 || dot === 255)).toBe(true);
    expect(Math.abs(dots.reduce((sum, dot) => sum + dot) / dots.length - level)).toBeLessThan(2);
  });

  test('dither hands the error on as Floyd and Steinberg do', async () => {
    // Row 0 wants 100, then 143.75; row 1, leftwards, wants 71.5, then 141.7.
    expect(await samplesAfter(flat(2, 2, [100]), 'dither')).toEqual([0, 255, 255, 0]);
  });
});
