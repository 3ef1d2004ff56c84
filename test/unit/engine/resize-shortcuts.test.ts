import { describe, expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, random, scene } from '../../support/images.js';
import { pngOf, headerChunk, packRows } from '../../support/png.js';

const resized = async (file, query) =>
  pixelsOf(await transformed(file, `${query}&format=png&effort=0&depth=8`));

const pngFrom = ({ data, width, height, channels }) =>
  pngOf([
    headerChunk(width, height, 8, [0, 4, 2, 6][channels - 1]),
    [
      'IDAT',
      packRows(
        Array.from({ length: height }, (_, y) =>
          data.subarray(y * width * channels, (y + 1) * width * channels),
        ),
      ),
    ],
    ['IEND'],
  ]);

/** Columns that repeat down the picture, broken by boxes, stripes and single pixels. */
function screenshot(width, height, channels) {
  const next = random(width);
  const dots = new Set(Array.from({ length: 25 }, () => Math.floor(next() * width * height)));
  return paint(width, height, channels, (x, y) => {
    const marked =
      dots.has(y * width + x) ||
      (x > 130 && x < 140 && y > 40 && y < 91) ||
      (x === 256 && y % 2 === 1 && y < 60);
    return [marked ? 250 : (7 * x) % 200, marked ? 0 : 90, 200, 255].slice(0, channels);
  });
}

describe('rows that repeat', () => {
  const QUERIES = [
    'w=150',
    'w=37&filter=triangle',
    'w=401&h=70&fit=fill',
    'w=700&enlarge',
    'w=90&h=90&fit=cover',
    'w=55&filter=point',
  ];

  // A single channel is resized with no regard to repeats.
  test.each(QUERIES)('give what each channel gives alone, with %s', async (query) => {
    const image = screenshot(401, 160, 3);
    const result = await resized(pngFrom(image), query);
    for (const channel of [0, 1, 2]) {
      const grey = paint(image.width, image.height, 1, (x, y) => [pixelAt(image, x, y)[channel]]);
      const alone = await resized(pngFrom(grey), query);
      const differing = (_, at) => result.data[3 * at + channel] !== alone.data[at * alone.channels];
      expect(new Uint8Array(result.width * result.height).findIndex(differing)).toBe(-1);
    }
  });

  test.each(QUERIES)('give the same colours with full alpha, with %s', async (query) => {
    const [plain, withAlpha] = await Promise.all(
      [3, 4].map((channels) => resized(pngFrom(screenshot(401, 160, channels)), query)),
    );
    const colours = await pixelsOf(fromPixels(withAlpha).removeAlpha());
    // With alpha, colour is rounded once more.
    expect(maxDifference(colours, plain)).toBeLessThanOrEqual(1);
  });
});

test.each([1, 2, 3, 4])(
  'linear light gives the same for %i channels of 8 bits as of 16',
  async (channels) => {
    const file = pngFrom(scene(123, 77, channels));
    const deep = await transformed(file, 'format=png&depth=16');
    for (const query of ['w=40&linear', 'w=30&h=60&fit=cover&linear', 'w=200&enlarge&linear'])
      expect(maxDifference(await resized(file, query), await resized(deep, query))).toBeLessThanOrEqual(1);
  },
);
