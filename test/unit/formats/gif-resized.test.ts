import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { framesOf, psnrOver } from '../../../bench/animations.js';
import { animationFile, rolling } from '../../support/animations.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { decodeFrames, stacked, visibleRgba } from '../../support/frames.js';
import { maxDifference, paint, pixelAt, pixelsOf, psnr, random, scene } from '../../support/images.js';

const LEFTS = [12, 25, 25, 41, 60];
const photo = scene(90, 60, 3);
const overPhoto = await animationFile(
  rolling(90, 60, LEFTS, (x, y) => [...pixelAt(photo, x, y), 255]),
  'gif',
);
const framesAfter = async (file, query) =>
  (await decodeFrames(await transformed(file, query))).frames.map(visibleRgba);

describe('a resized GIF', () => {
  it.each([
    ['toon.gif', 250],
    ['screen.gif', 160],
  ])('is no larger and no worse than sharp’s: %s at %i', async (name, width) => {
    const file = fixture(`bytes/${name}`);
    const ours = await transformed(file, `w=${width}`);
    const peer = await sharp(file, { animated: true }).resize(width).gif().toBuffer();
    // The two round the height differently, so each is judged by its own resize.
    const exact = await transformed(file, `w=${width}&format=webp&lossless=true&effort=0`);
    expect(ours.length).toBeLessThanOrEqual(peer.length);
    expect(psnrOver(await framesOf(exact), await framesOf(ours))).toBeGreaterThan(
      psnrOver(await framesOf(file, width), await framesOf(peer)),
    );
  });

  it('keeps still areas still', async () => {
    const [first, ...rest] = await framesAfter(overPhoto, 'w=70');
    const bottom = ({ data }) => data.subarray(4 * 70 * 30);
    expect(rest).toHaveLength(LEFTS.length - 1);
    for (const frame of rest) expect(bottom(frame).equals(bottom(first))).toBe(true);
  });

  it('leaves no trail on a flat ground', async () => {
    const file = await animationFile(
      rolling(90, 60, LEFTS, () => [240, 230, 190, 255]),
      'gif',
    );
    const ground = pixelAt((await framesAfter(file, ''))[0], 89, 59);
    const last = (await framesAfter(file, 'w=70')).at(-1);
    for (let x = 0; x < 34; x++)
      for (let y = 0; y < last.height; y++) expect(pixelAt(last, x, y)).toEqual(ground);
  });

  it.each(['', 'progressive=true', 'brightness=1.2', 'colors=64'])(
    'stays close to the resized frames with "%s"',
    async (extra) => {
      const gif = await transformed(overPhoto, `w=70&${extra}`);
      const exact = stacked(await framesAfter(overPhoto, `w=70&format=png&${extra.replace(/colors.*/, '')}`));
      expect(psnr(visibleRgba(await pixelsOf(sharp(gif, { animated: true }))), exact)).toBeGreaterThan(
        extra === 'colors=64' ? 33 : 38,
      );
    },
  );

  it('is clear exactly where less than half is covered', async () => {
    const file = await animationFile(
      rolling(90, 60, LEFTS, (x, y) => [x * 2, 90, 9, y > 20 ? 255 : 0]),
      'gif',
    );
    const covered = async (query) =>
      stacked(await framesAfter(file, query))
        .data.filter((_, at) => at % 4 === 3)
        .map((alpha) => alpha >> 7);
    expect((await covered('w=70')).equals(await covered('w=70&format=png'))).toBe(true);
  });

  it.each(['crop=5,3,70,40', 'w=45&filter=point'])(
    'keeps its exact pixels under %s, which blends none',
    async (query) => {
      const [gif, png] = [
        await framesAfter(overPhoto, query),
        await framesAfter(overPhoto, `${query}&format=png`),
      ];
      expect(maxDifference(stacked(gif), stacked(png))).toBe(0);
    },
  );
});

it('keeps exact pixels while it chooses between holes and colours, across many code tables', async () => {
  const next = random(3);
  const levels = Array.from({ length: 300 * 200 }, () => 0);
  const frames = [1, 0.5, 0.1, 0.002].map((share) =>
    paint(300, 200, 4, (x, y) => {
      if (next() < share) levels[y * 300 + x] = 50 * Math.floor(next() * 5);
      return [levels[y * 300 + x], 0, 0, 255];
    }),
  );
  const gif = await transformed(await animationFile(frames, 'webp'), 'format=gif');
  expect(maxDifference(visibleRgba(await pixelsOf(sharp(gif, { animated: true }))), stacked(frames))).toBe(0);
});
