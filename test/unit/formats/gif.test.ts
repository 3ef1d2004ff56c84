import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run, transformed } from '../../support/engine.js';
import { decodeFrames, stacked, visibleRgba } from '../../support/frames.js';
import { fromPixels, maxDifference, paint, pixelsOf, psnr, random, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';

const animationOf = async (file) => visibleRgba(await pixelsOf(sharp(file, { animated: true })));
const written = (image, query = '') =>
  transformed(rawFile(image), `format=gif&${query}`, { catalog: RAW_CATALOG });

function animate(frames, options) {
  const { data, width, height } = stacked(frames);
  return sharp(data, { raw: { width, height, channels: 4, pageHeight: frames[0].height } })
    .gif({ effort: 1, keepDuplicateFrames: true, ...options })
    .toBuffer();
}

/** A square that moves over `background`, and rests once. */
const moving = (background) =>
  [2, 9, 9, 20, 4].map((left) =>
    paint(37, 23, 4, (x, y) =>
      x >= left && x < left + 8 && y > 5 && y < 14 ? [255, 0, 0, 255] : background(x, y),
    ),
  );

function noise(width, height, colours) {
  const next = random(colours);
  return paint(width, height, 3, () => [Math.floor(next() * colours), 9, 200]);
}

/** A screen with black and white, and `count` images of one white pixel. */
function tinyFrames(side, count) {
  const screen = Buffer.from('GIF89a\0\0\0\0\x80\0\0\0\0\0\xff\xff\xff', 'latin1');
  screen.writeUInt16LE(side, 6);
  screen.writeUInt16LE(side, 8);
  const frame = Buffer.from('21f90404010000002c00000000010001000002024c0100', 'hex');
  return Buffer.concat([screen, ...Array(count).fill(frame), Buffer.from(';')]);
}

describe('reading GIF', () => {
  it.each([
    ['a screen of no size', (file) => Buffer.from(file).fill(0, 6, 10)],
    ['zeros for a trailer', (file) => Buffer.concat([file.subarray(0, -1), Buffer.alloc(5)])],
  ])('forgives %s, as browsers do', async (_, spoil) => {
    const file = await fromPixels(scene(33, 20)).gif({ effort: 1 }).toBuffer();
    expect(await transformed(spoil(file), 'format=pam')).toEqual(await transformed(file, 'format=pam'));
  });

  it.each([false, true])('agrees with sharp on a photo (interlaced: %s)', async (progressive) => {
    const file = await fromPixels(scene(331, 205)).gif({ effort: 1, progressive }).toBuffer();
    const { header, frames } = await decodeFrames(file);
    expect(header).toMatchObject({ progressive, animated: false });
    expect(maxDifference(stacked(frames), await animationOf(file))).toBe(0);
  });

  it('does not depend on chunking, and refuses a truncated file', async () => {
    await expectSameForAnyChunking(await animate(moving(() => [0, 0, 0, 0])), 'format=gif&comment=x');
    const still = await fromPixels(scene(40, 30)).gif({ effort: 1 }).toBuffer();
    await expectTruncationRefused(still, { query: 'format=gif', spare: 1 });
    expect(await transformed(still.subarray(0, -1), '')).toEqual(await transformed(still, ''));
  });

  it('gives the top of a truncated file when lenient', async () => {
    const file = await written(noise(60, 80, 200));
    const { data, warnings } = await run(file.subarray(0, file.length / 2), 'lenient=true&crop=0,0,60,20');
    expect([...warnings]).toEqual(['truncated']);
    expect(maxDifference(await animationOf(data), visibleRgba(noise(60, 20, 200)))).toBe(0);
  });

  it('refuses a huge canvas and too many frames, but still counts them', async () => {
    expect((await failure(tinyFrames(65_535, 1), 'w=10')).message).toMatch(/SCANLINE_MAX_PIXELS/);
    expect((await failure(tinyFrames(2, 5000), '')).message).toMatch(/SCANLINE_MAX_FRAMES/);
    const limits = { ...DEFAULT_LIMITS, maxPixels: 1e6 };
    expect((await failure(tinyFrames(500, 9), 'w=10', { limits })).message).toMatch(/SCANLINE_MAX_PIXELS/);
    expect(await runInfo([tinyFrames(65_535, 5000)], 'full')).toMatchObject({ frames: 5000, loop: 1 });
  });
});

describe('writing GIF', () => {
  it.each([2, 3, 17, 256])('keeps %i colours exactly, across many code tables', async (colours) => {
    const image = noise(301, 250, colours);
    for (const query of ['', 'progressive=true'])
      expect(maxDifference(await animationOf(await written(image, query)), visibleRgba(image))).toBe(0);
  });

  it('ends its codes rightly at every length', async () => {
    for (let width = 1; width < 70; width++) {
      const image = noise(width, 1, 4);
      expect(maxDifference(await animationOf(await written(image)), visibleRgba(image))).toBe(0);
    }
  });

  it('approximates a photo within the colours asked for', async () => {
    const photo = scene(120, 90);
    expect(psnr(await animationOf(await written(photo)), visibleRgba(photo))).toBeGreaterThan(35);
    const { data } = await animationOf(await written(photo, 'colors=8'));
    expect(new Set(new Uint32Array(data.buffer)).size).toBe(8);
  });

  it.each([
    ['a pattern', (x, y) => [x * 6, (y % 3) * 90, 40, 255]],
    ['nothing', () => [0, 0, 0, 0]],
    ['half a pattern', (x, y) => [x * 6, 0, 40, y < 10 ? 255 : 0]],
  ])('keeps an animation over %s', async (_, background) => {
    const timing = { delay: [100, 500, 20, 0, 1000], loop: 3 };
    const source = await animate(moving(background), timing);
    const file = await transformed(source, '');
    expect(await sharp(file).metadata()).toMatchObject(timing);
    expect(maxDifference(await animationOf(file), await animationOf(source))).toBe(0);
    expect(maxDifference(stacked((await decodeFrames(file)).frames), await animationOf(source))).toBe(0);
  });

  it('stores only what changes', async () => {
    const next = random(1);
    const grain = Array.from({ length: 37 * 23 }, () => [Math.floor(next() * 60) * 4, 0, 99, 255]);
    const source = await animate(moving((x, y) => grain[y * 37 + x]));
    const [all, first] = [await transformed(source, ''), await transformed(source, 'frame=0')];
    expect(all.length).toBeLessThan(first.length * 2);
  });

  it.each([0, 1, 2])('keeps a loop count of %i', async (loop) => {
    const file = await transformed(
      await animate(
        moving(() => [0, 0, 0, 255]),
        { loop },
      ),
      'w=20',
    );
    expect((await sharp(file).metadata()).loop).toBe(loop);
  });

  it('writes text that info reads back', async () => {
    const metadata = { title: 'Größe\n;\0 日本', comment: 'x'.repeat(600) };
    const file = await written(noise(5, 5, 2), new URLSearchParams(metadata).toString());
    expect((await runInfo([file], 'header')).metadata).toEqual(metadata);
  });

  it('refuses a picture that is too wide', async () => {
    const error = await failure(rawFile(noise(70_000, 1, 2)), 'format=gif', { catalog: RAW_CATALOG });
    expect(error.code).toBe('cannot_apply');
  });
});
