import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { tilingOf } from '../../../src/formats/avif/write/av1/tiles.js';
import { avifEncoder } from '../../../src/formats/avif/write/index.js';
import { CONTENTS } from '../../support/av1.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, paint, pixelAt, pixelsOf, psnr, random, scene } from '../../support/images.js';

const pngOf = (image) => fromPixels(image).png().toBuffer();
const avifOf = async (image, query = '') => transformed(await pngOf(image), `format=avif&${query}`);
const photo = scene(150, 139);

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('effort %i keeps the picture', async (effort) => {
  expect(psnr(await pixelsOf(await avifOf(photo, `effort=${effort}`)), photo)).toBeGreaterThan(35);
});

describe('lossless', () => {
  const cases = Object.keys(CONTENTS).flatMap((content) =>
    [1, 2, 3, 4].map((channels) => [content, channels, 3 * channels - 3]),
  );

  test.each(cases)(
    'gives back every sample of %s in %i channels at effort %i',
    async (content, channels, effort) => {
      const image = CONTENTS[content](83, 70, channels, 7);
      const asRgba = (file) => sharp(file).ensureAlpha().toColourspace('srgb').raw().toBuffer();
      const file = await avifOf(image, `lossless&effort=${effort}`);
      expect((await asRgba(file)).equals(await asRgba(await pngOf(image)))).toBe(true);
    },
  );
});

test('letters that recur are copied, and cost little', async () => {
  const [first, all] = await Promise.all(
    [126, 630].map((height) => avifOf(CONTENTS.text(768, height, 3, 1), 'q=60')),
  );
  expect(all.length).toBeLessThan(2 * first.length);
});

test.each([
  [30, 50],
  [40, 40],
])('a digit of contrast %i is not swapped for one that it resembles at q=%i', async (contrast, quality) => {
  const digits = [
    ['.###.', '#...#', '#...#', '.###.', '#...#', '#...#', '.###.'],
    ['.###.', '#....', '#....', '####.', '#...#', '#...#', '.###.'],
    ['.###.', '#...#', '#...#', '#...#', '#...#', '#...#', '.###.'],
  ].map((rows) => paint(7, 12, 1, (x, y) => [rows[y]?.[x] === '#' ? 40 + contrast : 40]));
  const next = random(1);
  const written = Array.from({ length: 80 * 20 }, () => Math.floor(3 * next()));
  const cellOf = (x, y) => 80 * Math.floor(y / 12) + Math.floor(x / 7);
  const page = paint(560, 240, 1, (x, y) => pixelAt(digits[written[cellOf(x, y)]], x % 7, y % 12));
  const result = await pixelsOf(sharp(await avifOf(page, `q=${quality}`)).extractChannel(0));
  const misread = written.filter((digit, cell) => {
    const shown = paint(7, 12, 1, (x, y) =>
      pixelAt(result, 7 * (cell % 80) + x, 12 * Math.floor(cell / 80) + y),
    );
    return digits.some((other) => psnr(shown, other) > psnr(shown, digits[digit]));
  });
  expect(misread).toHaveLength(0);
});

test('a higher quality takes more bytes and is closer', async () => {
  const results = [];
  for (const quality of [1, 25, 50, 75, 100]) {
    const file = await avifOf(photo, `q=${quality}`);
    results.push({ bytes: file.length, closeness: psnr(await pixelsOf(file), photo) });
  }
  for (const [index, { bytes, closeness }] of results.slice(1).entries()) {
    expect(bytes).toBeGreaterThan(results[index].bytes);
    expect(closeness).toBeGreaterThan(results[index].closeness);
  }
});

test.each([
  ['444', 30, Infinity],
  ['422', 30, Infinity],
  ['420', 0, 20],
])('rows of red and blue with subsampling=%s', async (subsampling, least, most) => {
  const stripes = paint(40, 40, 3, (_x, y) => (y % 2 ? [220, 20, 20] : [20, 20, 220]));
  const closeness = psnr(await pixelsOf(await avifOf(stripes, `q=90&subsampling=${subsampling}`)), stripes);
  expect([closeness > least, closeness <= most]).toEqual([true, true]);
});

test('a JPEG goes through as planes', async () => {
  const jpeg = await fromPixels(photo).jpeg({ quality: 90 }).toBuffer();
  const result = await pixelsOf(await transformed(jpeg, 'format=avif&q=85'));
  expect(psnr(result, await pixelsOf(jpeg))).toBeGreaterThan(40);
});

test('a drawing in two colours comes back exactly', async () => {
  const { data, ...shape } = CONTENTS.drawing(96, 88, 1, 0);
  const drawing = { ...shape, data: data.map((level) => (level < 255 ? 20 : 240)) };
  const file = await avifOf(drawing, 'q=80');
  expect(psnr(await pixelsOf(sharp(file).extractChannel(0)), drawing)).toBeGreaterThan(55);
  expect(file.length).toBeLessThan((96 * 88) / 8);
});

test.each([0, 2])('a lone star is not lost at effort %i', async (effort) => {
  const sky = paint(64, 64, 3, (x, y) => Array(3).fill(x === 41 && y === 45 ? 150 : 10));
  const [level] = pixelAt(await pixelsOf(await avifOf(sky, `effort=${effort}`)), 41, 45);
  expect(level).toBeGreaterThan(100);
});

describe('alpha', () => {
  const cases = Object.keys(CONTENTS).flatMap((content) => [
    [content, 4, 'q=5'],
    [content, 2, 'q=50&effort=0'],
    [content, 4, 'q=90&effort=4'],
  ]);

  test.each([...cases, ['rings', 4, 'subsampling=422']])(
    'of %s in %i channels with %s stays clear and opaque where it is',
    async (content, channels, query) => {
      const image = CONTENTS[content](83, 70, channels, 256);
      const { data } = await pixelsOf(
        sharp(await avifOf(image, query))
          .ensureAlpha()
          .extractChannel('alpha'),
      );
      const spoilt = data.filter((alpha, at) => {
        const wanted = image.data[(at + 1) * channels - 1];
        return wanted % 255 === 0 && alpha !== wanted;
      });
      expect(spoilt).toHaveLength(0);
    },
  );

  test('in between is close', async () => {
    const image = scene(131, 67, 4);
    expect(psnr(await pixelsOf(await avifOf(image)), image)).toBeGreaterThan(35);
  });

  test('that is opaque all over is left out', async () => {
    const png = await fromPixels(photo).ensureAlpha().png().toBuffer();
    expect(await transformed(png, 'format=avif')).toEqual(await avifOf(photo));
  });

  test('that is clear does not let the colour under it spill out', async () => {
    const inside = (x, y) => Math.hypot(x - 40, y - 37) < 29;
    const disc = paint(80, 75, 4, (x, y) => (inside(x, y) ? [230, 230, 230, 255] : [0, 0, 0, 0]));
    const { data } = await pixelsOf(await avifOf(disc, 'q=30'));
    const shown = data.filter((_level, at) => at % 4 < 3 && disc.data[at | 3] === 255);
    expect(shown.filter((level) => Math.abs(level - 230) > 4)).toHaveLength(0);
  });

  test('that is clear makes the colour under it cheap', async () => {
    const noise = CONTENTS.noise(128, 128, 4, 1);
    const withAlpha = (alpha) => ({
      ...noise,
      data: noise.data.map((level, at) => (at % 4 === 3 ? alpha : level)),
    });
    expect((await avifOf(withAlpha(0))).length).toBeLessThan((await avifOf(withAlpha(255))).length / 5);
  });
});

test.each(['', 'subsampling=422'])(
  'an orientation that is kept is one that readers follow, with "%s"',
  async (query) => {
    for (const orientation of [2, 3, 4, 5, 6, 7, 8]) {
      const png = await fromPixels(scene(40, 26)).withMetadata({ orientation }).png().toBuffer();
      const file = await transformed(png, `format=avif&q=80&metadata=keep&orient=false&${query}`);
      expect(psnr(await pixelsOf(file), await pixelsOf(sharp(png).autoOrient()))).toBeGreaterThan(33);
    }
  },
);

describe('size', () => {
  test('one that browsers refuse is refused, and passed over by format=auto', async () => {
    expect(await failure(fixture('output/tall.png'), 'format=avif')).toMatchObject({
      code: 'cannot_apply',
      message: expect.stringMatching(/32768 pixels a side.*2x40000/),
    });
    const { format } = await run(fixture('output/tall.png'), 'format=auto', { accepted: ['avif', 'png'] });
    expect(format.name).toBe('png');
  });

  test('memory does not follow the height', () => {
    const memoryFor = (height) =>
      avifEncoder.plan(
        { width: 8000, height, channels: 4, depth: 8 },
        { options: {}, metadata: { text: {} } },
      ).memory;
    expect(memoryFor(6250)).toBe(memoryFor(64));
    expect(memoryFor(6250)).toBeLessThan(16 << 20);
  });

  test.each([
    [4096, 2304, 1, 1],
    [4097, 64, 2, 1],
    [4096, 2305, 1, 2],
    [8660, 5774, 4, 2],
    [32_768, 8192, 8, 4],
    [64, 32_768, 1, 1],
  ])('%ix%i has %ix%i tiles', (width, height, columns, rows) => {
    const { across, down } = tilingOf({ width, height });
    expect([across.count, down.count]).toEqual([columns, rows]);
  });
});
