import { describe, expect, it } from 'vitest';
import { openInputImage } from '../../../src/engine/opening/input-image.js';
import { JobSession } from '../../../src/engine/session.js';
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
