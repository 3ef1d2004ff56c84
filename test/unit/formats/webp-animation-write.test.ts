import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { framesOf, psnrOver } from '../../../bench/animations.js';
import { read24 } from '../../../src/formats/webp/riff.js';
import { animationFile, rolling } from '../../support/animations.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { stacked, visibleRgba } from '../../support/frames.js';
import { maxDifference, pixelAt, pixelsOf, scene } from '../../support/images.js';

const shown = async (file) => visibleRgba(await pixelsOf(sharp(file, { animated: true })));
const flat = () => [240, 230, 190, 255];
const photo = scene(160, 100, 3);

/** The rectangle and the kind of bitstream of each frame. */
function storedFrames(file) {
  const frames = [];
  for (let at = 12; at < file.length; at += 8 + 2 * Math.ceil(file.readUInt32LE(at + 4) / 2)) {
    if (file.toString('latin1', at, at + 4) !== 'ANMF') continue;
    const [x, y, right, bottom] = [8, 11, 14, 17].map((offset) => read24(file, at + offset));
    frames.push({
      area: [2 * x, 2 * y, right + 1, bottom + 1],
      lossless: file.toString('latin1', at + 24, at + 28) === 'VP8L',
    });
  }
  return frames;
}

describe('writing animated WebP', () => {
  it.each([
    ['a flat ground', flat],
    ['a photo', (x, y) => [...pixelAt(photo, x, y), 255]],
    ['nothing', () => [0, 0, 0, 0]],
    ['a veil', (x, y) => [9, 200, x, 1 + 3 * y]],
  ])('keeps every pixel over %s when lossless, and its alpha anyway', async (_, background) => {
    const frames = rolling(81, 55, [12, 25, 70, 41], background);
    const file = await animationFile(frames, 'webp');
    expect(
      maxDifference(await shown(await transformed(file, 'format=webp&lossless=true')), stacked(frames)),
    ).toBe(0);
    const alphaOf = ({ data }) => data.filter((_level, at) => at % 4 === 3);
    for (const query of ['format=webp&q=80', 'format=webp&lossless=false']) {
      const lossy = await transformed(file, query);
      expect(alphaOf(await shown(lossy)).equals(alphaOf(stacked(frames)))).toBe(true);
      expect(psnrOver(await framesOf(file), await framesOf(lossy))).toBeGreaterThan(28);
    }
  });

  it('stores the rectangle that changed, and merges equal frames unless browsers stretch their delays', async () => {
    const frames = rolling(81, 54, [21, 21, 31, 31, 31], flat);
    const gif = await animationFile(frames, 'gif', { delay: [100, 50, 30, 10, 70], loop: 3 });
    const file = await transformed(gif, 'format=webp&q=80');
    expect(await sharp(file).metadata()).toMatchObject({ delay: [150, 30, 10, 70], loop: 3 });
    expect(storedFrames(file).map(({ area }) => area)).toEqual([
      [0, 0, 81, 54],
      [12, 10, 28, 17],
      [0, 0, 1, 1],
      [0, 0, 1, 1],
    ]);
  });

  it('is a still picture if nothing moves', async () => {
    const file = await transformed(await animationFile(rolling(40, 30, [9, 9], flat), 'gif'), 'format=webp');
    expect(storedFrames(file)).toEqual([]);
    expect(await sharp(file).metadata()).toMatchObject({ width: 40, height: 30 });
  });

  it('makes photos lossy and drawings lossless, unless it is told', async () => {
    const [drawing, other] = rolling(160, 100, [30, 90], (x, y) =>
      x % 9 && y % 7 ? flat() : [0, 0, 90, 255],
    );
    const file = await animationFile([drawing, other, photo, scene(160, 100, 3, 2), drawing], 'webp');
    const kinds = async (query) =>
      storedFrames(await transformed(file, `format=webp&${query}`)).map(({ lossless }) => lossless);
    expect(await kinds('q=80')).toEqual([true, true, false, false, true]);
    expect(await kinds('lossless=false')).not.toContain(true);
  });

  it('does not let a slow fade fall behind', async () => {
    const frames = Array.from(
      { length: 30 },
      (_, step) => rolling(24, 16, [99], () => [100 + step, 100, 100, 255])[0],
    );
    const file = await transformed(await animationFile(frames, 'webp'), 'format=webp&q=80');
    expect((await framesOf(file)).at(-1).data[0]).toBeGreaterThanOrEqual(127);
  });

  it('makes screen.gif smaller than sharp does', async () => {
    expect((await transformed(fixture('bytes/screen.gif'), 'format=webp')).length).toBeLessThan(15_714);
  });
});
