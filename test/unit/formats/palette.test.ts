import { describe, expect, it } from 'vitest';
import { JobSession } from '../../../src/engine/session.js';
import { Quantiser } from '../../../src/colour/palette/index.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { maxDifference, paint, pixelAt, psnr, random, scene } from '../../support/images.js';

async function quantise(image, limit, { alpha = 'full', dithering } = {}) {
  const { width, height } = image;
  const workspace = Workspace.acquire(Quantiser.memory(width) + image.data.length);
  const pixels = { address: workspace.store(image.data), stride: width * 4, rows: height, width };
  const palette = await new Quantiser(workspace, new JobSession({}), width, alpha).choose(
    pixels,
    limit,
    dithering,
  );
  const indices = workspace.allocate(width * height);
  for (let y = 0; y < height; y++) palette.mapRow(pixels.address + y * pixels.stride, indices + y * width);
  const entries = Array.from({ length: palette.colours.length / 4 }, (_, index) => [
    ...palette.colours.subarray(index * 4, index * 4 + 4),
  ]);
  const result = paint(width, height, 4, (x, y) => entries[workspace.bytes[indices + y * width + x]]);
  workspace.release();
  return { ...result, entries };
}

const opaque = (image) => paint(image.width, image.height, 4, (x, y) => [...pixelAt(image, x, y), 255]);
const photo = opaque(scene(151, 97));

describe('the quantiser', () => {
  it('keeps an image with few enough colours exactly', async () => {
    const image = paint(33, 17, 4, (x, y) => [(x % 16) * 3, y % 16, 7, x % 16 < 3 ? 100 : 255]);
    const result = await quantise(image, 256);
    expect(result.entries).toHaveLength(256);
    expect(maxDifference(result, image)).toBe(0);
  });

  it.each([
    [256, 37],
    [16, 27],
    [2, 19],
  ])('comes close to a photo with %i colours', async (limit, least) => {
    const result = await quantise(photo, limit, { dithering: 0 });
    expect(result.entries).toHaveLength(limit);
    expect(psnr(result, photo)).toBeGreaterThan(least);
  });

  it('gives each pixel the nearest entry when it does not dither', async () => {
    const next = random(3);
    const noise = paint(200, 120, 4, () => [255 * next(), 255 * next(), 255 * next(), 255]);
    const result = await quantise(noise, 61, { dithering: 0 });
    const distance = (a, b) => a.reduce((sum, level, channel) => sum + (level - b[channel]) ** 2, 0);
    for (let x = 0; x < 200; x++) {
      const pixel = pixelAt(noise, x, x % 120);
      const shortest = Math.min(...result.entries.map((entry) => distance(entry, pixel)));
      expect(distance(pixelAt(result, x, x % 120), pixel)).toBe(shortest);
    }
  });

  it('keeps the local mean of a gradient by dithering', async () => {
    const ramp = paint(256, 64, 4, (x) => [x, x, x, 255]);
    const worstColumn = (image) => {
      const errors = Array.from({ length: 160 }, (_, index) => {
        let sum = 0;
        for (let y = 0; y < 64; y++)
          sum += pixelAt(image, 48 + index, y)[0] + pixelAt(image, 49 + index, y)[0];
        return Math.abs(sum / 128 - 48.5 - index);
      });
      return Math.max(...errors);
    };
    expect(worstColumn(await quantise(ramp, 4, { dithering: 1 }))).toBeLessThan(6);
    expect(worstColumn(await quantise(ramp, 4, { dithering: 0 }))).toBeGreaterThan(25);
  });

  it('leaves opaque pixels opaque and transparent ones transparent', async () => {
    const image = paint(151, 97, 4, (x, y) => [...pixelAt(photo, x, y).slice(0, 3), (x - 20) * 4]);
    const [full, binary] = [await quantise(image, 128), await quantise(image, 128, { alpha: 'binary' })];
    for (let x = 0; x < 151; x++) {
      const wanted = pixelAt(image, x, 40)[3];
      expect(Math.abs(pixelAt(full, x, 40)[3] - wanted)).toBeLessThan(wanted % 255 === 0 ? 1 : 30);
      expect(pixelAt(binary, x, 40)[3]).toBe(wanted < 128 ? 0 : 255);
    }
  });

  it('finds a few visible pixels in a large transparent image', async () => {
    const data = Buffer.alloc(1100 * 1000 * 4);
    for (const x of [1, 4, 7]) data.set([200, x, 0, 255], x * 4);
    const { entries } = await quantise({ data, width: 1100, height: 1000, channels: 4 }, 2);
    expect(entries).toEqual([
      [0, 0, 0, 0],
      [200, 4, 0, 255],
    ]);
  });
});
