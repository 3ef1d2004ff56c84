import { describe, expect, test } from 'vitest';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, psnr, scene } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';
import { asFloats, expectClose, flat, greys, noise, samplesAfter } from './pixels.js';

const inRegion = (x, y, left, top, width, height) =>
  x >= left && x < left + width && y >= top && y < top + height;

describe('rotate', () => {
  test('four quarter turns change nothing', async () => {
    const image = noise(13, 7, 4);
    expect(maxDifference(await applyQuery(image, `ops=${Array(4).fill('rotate(90)')}`), image)).toBe(0);
  });

  test.each([90, 180, 270, 360])('an angle a hair from %d gives the quarter turn', async (degrees) => {
    const image = noise(13, 20, 3);
    expect(
      maxDifference(
        await applyQuery(image, `rotate=${degrees - 1e-5},bg=red`),
        await applyQuery(image, `rotate=${degrees}`),
      ),
    ).toBe(0);
  });

  test.each([17, -40, 135])('%d degrees agrees with sharp', async (degrees) => {
    const image = scene(120, 80);
    const reference = await pixelsOf(fromPixels(image).rotate(degrees, { background: 'gray' }));
    expect(psnr(await applyQuery(image, `rotate=${degrees},bg=gray`), reference)).toBeGreaterThan(30);
  });

  test('has smooth edges in the colour of the image, and keeps its area', async () => {
    const samples = await samplesAfter(flat(40, 30, [200]), 'rotate=30');
    const alphas = samples.filter((_, index) => index % 2);
    expect(new Set(samples.filter((_, index) => index % 2 === 0 && samples[index + 1] > 0))).toEqual(
      new Set([200]),
    );
    expect(new Set(alphas).size).toBeGreaterThan(20);
    expect(Math.abs(alphas.reduce((sum, alpha) => sum + alpha) / 255 - 1200)).toBeLessThan(3);
  });
});

describe('trim', () => {
  const card = paint(40, 30, 3, (x, y) =>
    inRegion(x, y, 5, 7, 20, 11) ? [9 * x, 0, 8 * y] : [250, 250, 245 + (x % 5)],
  );

  test('agrees with sharp', async () => {
    expect(maxDifference(await applyQuery(card, 'trim'), await pixelsOf(fromPixels(card).trim()))).toBe(0);
  });

  test('keeps what differs by more than the threshold', async () => {
    expect(await applyQuery(card, 'trim=3')).toMatchObject({ width: 36, height: 30 });
    expect(await applyQuery(asFloats(card), 'trim=4')).toMatchObject({ width: 20, height: 11 });
  });

  test('cuts transparent margins whatever colour they hide', async () => {
    const sticker = paint(20, 20, 2, (x, y) => (inRegion(x, y, 3, 4, 5, 6) ? [0, 255] : [12 * x, 0]));
    expect(await applyQuery(sticker, 'trim')).toMatchObject({ width: 5, height: 6 });
  });

  test('leaves a flat image whole', async () => {
    expect(await applyQuery(flat(6, 5, [3]), 'trim')).toMatchObject({ width: 6, height: 5 });
  });
});

describe('margins', () => {
  test.each([
    ['pad=1,2,3,4,color=teal', [1, 2, 3, 4]],
    ['pad=3,color=teal', [3, 3, 3, 3]],
    ['pad=3,20&bg=teal', [3, 20, 3, 20]],
    ['pad=1,2,30,color=teal', [1, 2, 30, 2]],
    ['pad=right=5,color=teal', [0, 5, 0, 0]],
    ['pad=top=2,bottom=5,color=teal', [2, 0, 5, 0]],
    ['border=4,color=teal', [4, 4, 4, 4]],
  ])('%s agrees with sharp', async (query, [top, right, bottom, left]) => {
    const image = scene(21, 19);
    const reference = await pixelsOf(
      fromPixels(image).extend({ top, right, bottom, left, background: 'teal' }),
    );
    expect(maxDifference(await applyQuery(image, query), reference)).toBe(0);
  });

  test('a border is white, and padding transparent where the format allows', async () => {
    expect(pixelAt(await applyQuery(flat(1, 1, [9]), 'border=1'), 0, 0)).toEqual([255]);
    expect(pixelAt(await applyQuery(flat(1, 1, [9]), 'pad=1'), 0, 0)).toEqual([0, 0]);
  });
});

describe('round', () => {
  test.each([
    [41, 41, 999],
    [60, 30, 10],
  ])('on %dx%d, radius %d cuts what circles leave', async (width, height, radius) => {
    const result = await applyQuery(flat(width, height, [50]), `round=${radius}`);
    const area = result.data.reduce((sum, level, index) => sum + (index % 2) * level, 0) / 255;
    expect(
      Math.abs(area - (width * height - (4 - Math.PI) * Math.min(radius, height / 2) ** 2)),
    ).toBeLessThan(2);
    expect(maxDifference(await applyQuery(result, 'flip=hv'), result)).toBe(0);
    expect(pixelAt(result, 0, 0)).toEqual([50, 0]);
  });
});

describe('resize', () => {
  const checks = paint(16, 16, 1, (x, y) => [255 * ((x + y) % 2)]);

  test('in linear light keeps the brightness of fine detail', async () => {
    expect(await samplesAfter(checks, 'resize=1,filter=box,linear=true')).toEqual([188]);
    expect(await samplesAfter(checks, 'resize=1,filter=box')).toEqual([128]);
  });

  test('a weight that spells a named filter gives that filter', async () => {
    const image = asFloats(scene(30, 20));
    const custom = await applyQuery(image, 'resize=scale=1.7,weight=sinc(x)*sinc(x/3),support=3');
    expect(maxDifference(custom, await applyQuery(image, 'resize=scale=1.7,filter=lanczos3'))).toBeLessThan(
      1e-6,
    );
  });

  test('spread widens the filter, even at the same size', async () => {
    expectClose(
      await samplesAfter(greys(0, 0, 0, 1, 0, 0, 0), 'resize=scale=1,filter=triangle,spread=2'),
      [0, 0, 0.25, 0.5, 0.25, 0, 0],
      1e-7,
    );
  });
});

describe('gravity=smart', () => {
  const subjects = {
    detail: (x, y) => Array(3).fill(((x >> 2) + (y >> 2)) % 2 ? 200 : 40),
    colour: () => [20, 140, 255],
    skin: () => [160, 117, 96],
  };

  test.each(Object.keys(subjects))('keeps a patch of %s, across and down', async (name) => {
    for (const left of [4, 150]) {
      const wide = paint(200, 50, 3, (x, y) =>
        inRegion(x, y, left, 10, 30, 30) ? subjects[name](x, y) : [120, 120, 120],
      );
      for (const turn of [0, 90]) {
        const kept = await applyQuery(wide, `ops=rotate(${turn}),resize(50,50,cover,smart),trim()`);
        expect(kept).toMatchObject({ width: 30, height: 30 });
      }
    }
  });

  test('falls back on the centre', async () => {
    const image = scene(60, 20);
    expect(
      maxDifference(
        await applyQuery(image, 'w=30&h=30&fit=contain&gravity=smart'),
        await applyQuery(image, 'w=30&h=30&fit=contain'),
      ),
    ).toBe(0);
    const faint = paint(120, 20, 2, (x) => [x, 0]);
    expect(pixelAt(await applyQuery(faint, 'w=20&h=20&fit=cover&gravity=smart'), 0, 0)).toEqual([50, 0]);
  });
});
