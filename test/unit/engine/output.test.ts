import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';

const photo = await fromPixels(scene(160, 120)).jpeg({ quality: 95 }).toBuffer();
const cutOut = await fromPixels(scene(40, 30, 4))
  .png()
  .toBuffer();
const frames = await Promise.all(
  [1, 2, 3, 4].map((seed) =>
    fromPixels(scene(24, 16, 3, seed))
      .png()
      .toBuffer(),
  ),
);
const animation = await sharp(frames, { join: { animated: true } })
  .gif({ delay: [20, 30, 40, 50] })
  .toBuffer();
const drawing = Buffer.from(
  '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle r="4"/></svg>',
);
const FILES = { photo, cutOut, animation, drawing };

test.each([
  ['photo', '', [], 'jpeg'],
  ['cutOut', '', [], 'png'],
  ['drawing', '', [], 'png'],
  ['drawing', 'flatten', [], 'jpeg'],
  ['photo', 'format=auto', ['webp', 'avif'], 'webp'],
  ['photo', 'format=auto', [], 'jpeg'],
  ['cutOut', 'format=auto', ['jpeg'], 'png'],
  ['animation', 'format=auto', ['avif', 'webp'], 'webp'],
  ['animation', 'format=auto', ['avif'], 'gif'],
  ['animation', 'format=auto', ['jpeg', 'png', 'gif'], 'gif'],
  ['photo', 'format=auto&w=17000&h=2&fit=fill', ['webp', 'jpeg'], 'jpeg'],
  ['animation', 'format=auto&frame=1', ['avif', 'webp'], 'avif'],
])('%s with "%s", accepting %j, becomes %s', async (name, query, accepted, format) => {
  expect((await run(FILES[name], query, { accepted })).format.name).toBe(format);
});

test('format=auto passes over a format that would take most of the job’s memory', async () => {
  const chosen = async (maxJobMemory) => {
    const options = { accepted: ['webp'], limits: { ...DEFAULT_LIMITS, maxJobMemory } };
    return (await run(FILES.cutOut, 'format=auto&w=800&h=600&fit=fill', options)).format.name;
  };
  expect([await chosen(2 ** 30), await chosen(16 * 2 ** 20)]).toEqual(['webp', 'png']);
});

describe('frames', () => {
  test('a range keeps its delays, and may reach past the end', async () => {
    expect((await sharp(await transformed(animation, 'frames=1-2')).metadata()).delay).toEqual([30, 40]);
    expect((await sharp(await transformed(animation, 'frames=2-99')).metadata()).delay).toEqual([40, 50]);
  });

  test('a still format gets the first frame', async () => {
    expect(await transformed(animation, 'format=jpeg')).toEqual(
      await transformed(animation, 'format=jpeg&frame=0'),
    );
    expect(await transformed(animation, 'format=jpeg')).not.toEqual(
      await transformed(animation, 'format=jpeg&frame=1'),
    );
  });

  test.each([
    ['animation', 4],
    ['photo', 1],
  ])('%s has no frame %i', async (name, frame) => {
    expect(await failure(FILES[name], `frame=${frame}`)).toMatchObject({
      code: 'cannot_apply',
      message: expect.stringContaining(`no frame ${frame}`),
    });
  });
});

describe('maxbytes', () => {
  test('gives the highest quality that fits', async () => {
    const wanted = await transformed(photo, 'q=63');
    expect((await transformed(photo, 'q=64')).length).toBeGreaterThan(wanted.length + 10);
    const fitted = await transformed(photo, `maxbytes=${wanted.length}`);
    expect(fitted.length).toBeLessThanOrEqual(wanted.length);
    expect(fitted.length).toBeGreaterThan((await transformed(photo, 'q=61')).length);
  });

  test('never goes above q', async () => {
    expect((await transformed(photo, 'q=30&maxbytes=99999')).length).toBeLessThan(
      (await transformed(photo, 'q=33')).length,
    );
  });

  test.each(['jpeg', 'png'])('refuses what cannot fit as %s', async (format) => {
    expect(await failure(photo, `format=${format}&maxbytes=100`)).toMatchObject({
      code: 'cannot_apply',
      message: expect.stringContaining('maxbytes=100'),
    });
  });
});
