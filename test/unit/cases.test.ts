import sharp from 'sharp';
import { expect, test } from 'vitest';
import { failure, run, transformed } from '../support/engine.js';
import { fixture } from '../support/fixtures.js';
import { pixelAt, pixelsOf } from '../support/images.js';

// Faults that users of other image services have reported.

const result = async (name, query) => pixelsOf(await transformed(fixture(name), query));

function hueAt(image, x, y) {
  const [red, green, blue] = pixelAt(image, x, y).map((level) => level > 128);
  return {
    'true,false,false': 'red',
    'false,true,false': 'green',
    'false,false,true': 'blue',
    'true,true,false': 'yellow',
  }[[red, green, blue]];
}

test('CMYK is not inverted', async () => {
  const image = await result('cmyk.jpg', 'format=png');
  expect(hueAt(image, image.width >> 2, image.height >> 2)).toBe('red');
});

test('Display P3 is converted', async () => {
  const pixel = pixelAt(await result('p3.jpg', 'format=png'), 2, 2);
  [200, 60, 40].forEach((level, channel) => expect(Math.abs(pixel[channel] - level)).toBeLessThanOrEqual(3));
});

test('orientation 5 is a transposition', async () => {
  const image = await result('o5.jpg', 'format=png');
  expect([image.width, image.height]).toEqual([80, 120]);
  expect([hueAt(image, 20, 30), hueAt(image, 60, 30), hueAt(image, 20, 90), hueAt(image, 60, 90)]).toEqual([
    'red',
    'blue',
    'green',
    'yellow',
  ]);
});

test('a crop refers to the upright picture', async () => {
  expect(hueAt(await result('o6.jpg', 'crop=0,0,30,30'), 15, 15)).toBe('blue');
});

test('transparency becomes white in a JPEG', async () => {
  expect(Math.min(...pixelAt(await result('alpha.png', 'format=jpeg'), 0, 0))).toBeGreaterThan(250);
});

test('a resized white disc has no grey fringe', async () => {
  const { data } = await result('disc.png', 'w=40');
  const edge = [...data.keys()].filter((at) => at % 4 === 3 && data[at] > 0 && data[at] < 255);
  expect(edge.length).toBeGreaterThan(40);
  expect(Math.min(...edge.flatMap((at) => [...data.subarray(at - 3, at)]))).toBeGreaterThanOrEqual(250);
});

test('a truncated JPEG is refused, but one that lacks only its end marker is not', async () => {
  expect(await failure(fixture('cut.jpg'), 'w=50')).toMatchObject({
    code: 'corrupt_image',
    message: expect.stringContaining('truncated'),
  });
  expect(await transformed(fixture('round.jpg').subarray(0, -2), 'w=50')).toEqual(
    await transformed(fixture('round.jpg'), 'w=50'),
  );
});

test('a wrong spectral range in a baseline scan is overlooked', async () => {
  const { width, height } = await sharp(fixture('sos.jpg'), { failOn: 'none' }).metadata();
  expect(await result('sos.jpg', 'format=png')).toMatchObject({ width, height });
});

test('sizes round to nearest', async () => {
  expect(await result('round.jpg', 'w=100')).toMatchObject({ width: 100, height: 80 });
});

test('a GIF keeps its timing as WebP', async () => {
  const output = await transformed(fixture('anim.gif'), 'w=20&format=webp');
  expect(await sharp(output).metadata()).toMatchObject({ pages: 3, delay: [100, 500, 1000], loop: 0 });
});

test('format=auto keeps an animation', async () => {
  const { data } = await run(fixture('anim.gif'), 'format=auto', { accepted: ['avif', 'webp'] });
  expect((await sharp(data).metadata()).pages).toBe(3);
});

test('a palette PNG stays one, and small', async () => {
  const output = await transformed(fixture('pal.png'), 'w=200');
  expect((await sharp(output).metadata()).isPalette).toBe(true);
  expect(output.length).toBeLessThanOrEqual(2 * fixture('pal.png').length);
});

test('an SVG is drawn at the size asked for', async () => {
  const image = await pixelsOf(
    sharp(await transformed(fixture('icon.svg'), 'w=256&format=png')).ensureAlpha(),
  );
  const alphas = Array.from({ length: 256 }, (_, x) => pixelAt(image, x, 128)[3]);
  expect(image.width).toBe(256);
  expect(alphas).toEqual(expect.arrayContaining([0, 255]));
  expect(alphas.filter((alpha) => alpha > 0 && alpha < 255).length).toBeLessThanOrEqual(4);
});

test('an SVG is recognised behind a long comment', async () => {
  expect((await sharp(await transformed(fixture('longhead.svg'), 'format=png')).metadata()).format).toBe(
    'png',
  );
});

test('HTML with an inline svg is not an image', async () => {
  expect(await failure(fixture('page.html'), '')).toMatchObject({
    code: 'unsupported_format',
    message: expect.stringContaining('HTML'),
  });
});
