import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { rgbOf, ssimulacra2 } from '../../../bench/looks.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, paint, pixelsOf } from '../../support/images.js';
import { lossOnGround, scoreOfRegion } from '../../support/subjects.js';

/** libwebp's smallest file with sharp YUV that has at least `bytes`. */
async function sharpYuvOf(pixels, bytes) {
  let file;
  for (let low = 1, high = 100; low <= high;) {
    const quality = (low + high) >> 1;
    const tried = await fromPixels({ ...pixels, channels: 3 })
      .webp({ quality, smartSubsample: true })
      .toBuffer();
    if (tried.length >= bytes) [file, high] = [tried, quality - 1];
    else low = quality + 1;
  }
  return file;
}

describe('edges between colours', () => {
  const banner = fixture('looks/banner.jpg');
  const larger = (chromaSubsampling) =>
    sharp(banner).resize(1800).jpeg({ quality: 95, chromaSubsampling }).toBuffer();

  test.each([
    ['a banner', () => banner, 'q=80'],
    ['a banner', () => banner, 'q=high'],
    ['a map', () => fixture('looks/map.jpg'), 'q=medium'],
    ['red text', () => fixture('looks/red-text.png'), 'q=80'],
    ['red text with alpha', () => sharp(fixture('looks/red-text.png')).ensureAlpha().toBuffer(), 'q=80'],
    ['a 4:2:0 banner', () => sharp(banner).jpeg({ quality: 90 }).toBuffer(), 'q=80'],
    ['a 4:2:0 banner', () => sharp(banner).jpeg({ quality: 90 }).toBuffer(), 'q=80&w=500'],
    ['a 4:2:0 banner', () => sharp(banner).jpeg({ quality: 90 }).toBuffer(), 'q=80&crop=11,21,400,150'],
    ['a large 4:2:0 banner', () => larger('4:2:0'), 'q=80&w=420'],
    ['a large 4:4:4 banner', () => larger('4:4:4'), 'q=80&w=420'],
  ])('in %s come within 5 points of libwebp’s sharp YUV (case %#)', async (_name, make, query) => {
    const input = await make();
    const original = await rgbOf(await transformed(input, `${query}&filter=lanczos3&format=png`));
    const ours = await transformed(input, `${query}&format=webp`);
    const theirs = await sharpYuvOf(original, ours.length);
    expect(ssimulacra2(original, await rgbOf(ours))).toBeGreaterThan(
      ssimulacra2(original, await rgbOf(theirs)) - 5,
    );
  });
});

const TILE = 32;

/** The most that the mean errors of red, green and blue differ from each other in any tile. */
function worstTint(original, result) {
  let worst = 0;
  for (let top = 0; top + TILE <= original.height; top += TILE) {
    for (let left = 0; left + TILE <= original.width; left += TILE) {
      const sums = [0, 0, 0];
      for (let y = top; y < top + TILE; y++) {
        const start = 3 * (y * original.width + left);
        for (let at = start; at < start + 3 * TILE; at++) sums[at % 3] += result.data[at] - original.data[at];
      }
      worst = Math.max(worst, (Math.max(...sums) - Math.min(...sums)) / TILE ** 2);
    }
  }
  return worst;
}

describe.each(['hero.jpg', 'sky.jpg'])('the gradient of %s', (name) => {
  test.each([15, 30, 50, 80, 'medium'])('keeps its hue within 3 levels at q=%s', async (quality) => {
    const input = fixture(`looks/${name}`);
    const result = await transformed(input, `format=webp&q=${quality}`);
    expect(worstTint(await pixelsOf(input), await pixelsOf(result))).toBeLessThanOrEqual(3);
  });
});

test('a plain ground is one level all over, whichever of VP8’s levels it lies between', async () => {
  for (let level = 10; level < 24; level++) {
    const input = await fromPixels(paint(96, 96, 3, () => [level, level, level]))
      .png()
      .toBuffer();
    const { data } = await pixelsOf(await transformed(input, 'format=webp&q=85'));
    expect(new Set(data.subarray(data.length / 2)).size).toBe(1);
  }
});

describe('at a fixed quality, a subject loses at most 4 points', () => {
  const [leather, query] = [fixture('looks/leather.jpg'), 'format=webp&q=70'];

  test('in a product photo', async () => {
    const side = { width: 384, height: 384 };
    const onWhite = fixture('looks/leather-on-white.jpg');
    expect(await scoreOfRegion(onWhite, query, { left: 320, top: 320, ...side })).toBeGreaterThan(
      (await scoreOfRegion(leather, query, { left: 0, top: 0, ...side })) - 4,
    );
  });

  test.each([
    ['black', 204],
    ['#2050d0', 40],
    ['#00000000', 100],
  ])('on a ground of %s', async (background, margin) => {
    expect(await lossOnGround(leather, query, background, margin)).toBeLessThanOrEqual(4);
  });
});
