import { describe, expect, test } from 'vitest';
import { recipeOf } from '../../../src/dialects/outcome.js';
import { runInfo } from '../../../src/engine/info.js';
import { runTransform } from '../../../src/engine/transform.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { Timeline } from '../../../src/operations/two-images/timeline.js';
import { animationFile } from '../../support/animations.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { decodeFrames } from '../../support/frames.js';
import { fromPixels, pixelAt } from '../../support/images.js';
import { flat } from './pixels.js';

/** Frames of one grey each. */
const animation = (side, levels, delay, loop = 0) =>
  animationFile(
    levels.map((level) => flat(side, side, [level, level, level, 255])),
    'webp',
    { delay, loop },
  );

/** The delay of each frame, the grey of the mark in its corner, and that of the picture. */
async function played(base, logo, query = 'composite=logo,x=0,y=0') {
  const { frames } = await decodeFrames(await transformed(base, `${query}&lossless`, { inputs: { logo } }));
  return frames.map((frame) => [frame.delay, pixelAt(frame, 0, 0)[0], pixelAt(frame, 7, 7)[0]]);
}

const base = await animation(16, [10, 20, 30], [100, 100, 100]);
const mark = await animation(4, [200, 250], [150, 50]);
const still = await fromPixels(flat(16, 16, [10, 10, 10]))
  .png()
  .toBuffer();

describe('an animated watermark', () => {
  test('moves', async () => {
    const [file, logo] = ['base', 'mark'].map((name) => fixture(`results/anim-${name}.gif`));
    const result = await transformed(file, 'composite=logo,mode=source,x=0,y=0', { inputs: { logo } });
    const { frames } = await decodeFrames(result);
    expect(new Set(frames.map(({ data }) => Buffer.from(data).toString('hex'))).size).toBeGreaterThan(1);
  });

  test.each([
    'composite=logo,x=0,y=0',
    'substitute=logo',
    'composite=logo,x=0,y=0&w=8',
    'ops=substitute(logo),trim(color=red)',
  ])('keeps its own delays and repeats under %s', async (query) => {
    expect(await played(base, mark, query)).toEqual([
      [100, 200, 10],
      [50, 200, 20],
      [50, 250, 20],
      [100, 200, 30],
    ]);
  });

  test('that plays once stays on its last frame', async () => {
    const once = await animation(4, [200, 250], [40, 40], 1);
    expect(await played(base, once)).toEqual([
      [40, 200, 10],
      [60, 250, 10],
      [100, 250, 20],
      [100, 250, 30],
    ]);
  });

  test.each(['webp', 'gif'])('makes a still into an animated %s', async (format) => {
    expect(await played(still, mark, `composite=logo,x=0,y=0&format=${format}`)).toEqual([
      [150, 200, 10],
      [50, 250, 10],
    ]);
  });

  test('moves on a JPEG, beside a second one', async () => {
    const jpeg = await transformed(still, 'format=jpeg');
    const frames = await played(
      jpeg,
      mark,
      'ops=composite(logo,x=0,y=0),composite(logo,x=6,y=6)&format=webp',
    );
    expect(frames).toEqual([
      [150, 200, 200],
      [50, 250, 250],
    ]);
  });

  test.each([
    ['format=png', ['animation-dropped']],
    ['format=auto', ['animation-dropped']],
    ['format=webp&maxbytes=9000', ['animation-dropped']],
    ['format=webp&frame=0', []],
  ])('stands still on a still under %s', async (query, expected) => {
    const { data, warnings } = await run(still, `composite=logo&${query}`, {
      inputs: { logo: mark },
      accepted: ['webp'],
    });
    expect((await runInfo([data], 'header')).animated).toBe(false);
    expect([...warnings]).toEqual(expected);
  });

  async function framesAndWarnings(file, logo, limits) {
    const { data, warnings } = await run(file, 'composite=logo,w=4', {
      inputs: { logo },
      limits: { ...DEFAULT_LIMITS, ...limits },
    });
    return [(await decodeFrames(data)).frames.length, ...warnings];
  }

  test.each([{ maxFrames: 50 }, { maxOutputPixels: 50 * 16 * 16 }])(
    'cuts no frame where that would pass %j',
    async (limits) => {
      const slow = await animation(16, [10, 20], [60_000, 60_000]);
      expect(await framesAndWarnings(slow, mark, limits)).toEqual([2, 'animation-dropped']);
    },
  );

  test('stands still if it has too many frames, or is cut off', async () => {
    const long = await animation(4, [200, 210, 220, 230, 240], [20, 20, 20, 20, 20]);
    expect(await framesAndWarnings(base, long, { maxFrames: 4 })).toEqual([3, 'animation-dropped']);
    const cut = fixture('results/anim-mark.gif').subarray(0, -200);
    expect(await framesAndWarnings(base, cut)).toEqual([3, 'animation-dropped']);
  });

  test('leaves a still a still in a dialect', async () => {
    const recipe = recipeOf(
      { query: { format: 'webp' }, moves: ['composite(logo)'] },
      ['logo'],
      DEFAULT_LIMITS,
    );
    const { body } = await runTransform({ recipe, input: [still] }, { openInput: () => [mark] });
    expect((await runInfo(body, 'header')).animated).toBe(false);
  });
});

describe('a timeline', () => {
  test('takes the shortest delays as browsers do', () => {
    expect([...new Timeline([0, 10], 0).moments(0, 200)]).toEqual([
      { frame: 0, delay: 100 },
      { frame: 1, delay: 100 },
    ]);
  });

  test.each([[[30, 70]], [[11, 13, 17]], [[1000 / 30, 1000 / 30]]])(
    'of %j makes no frame too short for a browser, and loses no time',
    (delays) => {
      for (let start = 0; start < 300; start += 7) {
        const lengths = [...new Timeline(delays, 0).moments(start, 110)].map(({ delay }) => delay);
        expect(Math.min(...lengths)).toBeGreaterThan(19.999);
        expect(lengths.reduce((sum, length) => sum + length)).toBeCloseTo(110, 6);
      }
    },
  );
});
