import { deflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openInputImage } from '../../../src/engine/opening/input-image.js';
import { JobSession } from '../../../src/engine/session.js';
import { transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { fromPixels, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { expectSameForAnyChunking } from '../../support/properties.js';
import { headerChunk, packRows, pngOf, uint32s } from '../../support/png.js';

const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
];
const PIXELS = ['IDAT', packRows(ROWS)];
const tiny = (...chunks) => pngOf([headerChunk(3, 2), ...chunks, ['IEND']]);

async function headerOf(file) {
  const session = new JobSession({});
  return (await openInputImage(session.read([file]), session)).header;
}

describe('the colour tags of a PNG', () => {
  it('are all handed on as they are', async () => {
    const file = tiny(
      ['cICP', [9, 16, 0, 1]],
      ['sRGB', [0]],
      ['gAMA', uint32s(45_455)],
      ['gAMA', uint32s(100_000)],
      ['cHRM', uint32s(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000)],
      ['mDCV', uint32s(0, 0, 0, 0, 40_000_000, 1)],
      ['cLLI', uint32s(10_000_000, 0)],
      PIXELS,
    );
    expect((await headerOf(file)).colourTags).toEqual({
      codePoints: { primaries: 9, transfer: 16, fullRange: true },
      srgb: true,
      gamma: 0.45455,
      chromaticities: { white: [0.3127, 0.329], red: [0.64, 0.33], green: [0.3, 0.6], blue: [0.15, 0.06] },
      peakNits: 1000,
    });
  });

  it('are left out where they are not valid', async () => {
    const file = tiny(['gAMA', uint32s(0)], ['cHRM', [1]], ['cICP', [1, 1, 1, 1]], PIXELS);
    expect((await headerOf(file)).colourTags).toBeUndefined();
  });
});

it.each([{}, { progressive: true }])('a PNG of %o needs nothing after its last pixel', async (options) => {
  const file = await fromPixels(scene(40, 30)).png(options).toBuffer();
  for (let cut = 1; cut <= 20; cut++)
    expect(await transformed(file.subarray(0, -cut))).toEqual(await transformed(file));
});

describe('CgBI', () => {
  it('is read as it was made', async () => {
    expect(pixelAt(await pixelsOf(await transformed(fixture('odd/cgbi.png'))), 24, 16)).toEqual([
      200, 60, 40, 255,
    ]);
    await expectSameForAnyChunking(fixture('odd/cgbi.png'));
  });

  it.each([
    [6, [10, 20, 40, 51], [200, 100, 50, 51]],
    [2, [10, 20, 40], [40, 20, 10]],
  ])('of colour type %i has blue first, and premultiplied alpha', async (type, stored, shown) => {
    const data = ['IDAT', deflateRawSync(Buffer.of(0, ...stored))];
    const file = pngOf([['CgBI', uint32s(0x50002002)], headerChunk(1, 1, 8, type), data, ['IEND']]);
    expect(pixelAt(await pixelsOf(await transformed(file)), 0, 0)).toEqual(shown);
  });
});
