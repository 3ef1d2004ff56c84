import { describe, expect, it } from 'vitest';
import { corpusFile } from '../support/corpus.js';
import { failure, transformed } from '../support/engine.js';
import { decodeFrames, visibleRgba } from '../support/frames.js';
import { maxDifference, pixelsOf } from '../support/images.js';

const WRAPPERS = ['q/rgb24jpeg.bmp', 'q/rgb24png.bmp'];

/** Its profile swaps red and green back, but not exactly: Little CMS too is 9 levels off the suite's rendering. */
const SWAPPED = 'q/rgb24prof2.bmp';

const rows = corpusFile('bmp/expected.tsv').toString().trim().split('\n').slice(1);
const cases = rows.map((row) => row.split('\t')).filter(([name]) => ![...WRAPPERS, SWAPPED].includes(name));

async function rendered(name) {
  const { frames } = await decodeFrames(await transformed(corpusFile('bmp', name), 'format=png&depth=8'));
  return visibleRgba(frames[0]);
}

describe('BMP Suite', () => {
  it.each(cases)('renders %s', async (name, references) => {
    const ours = await rendered(name);
    const accepted = await Promise.all(references.split(',').map(rendered));
    const differences = accepted
      .filter(({ height }) => height === ours.height)
      .map((image) => maxDifference(ours, image));
    // Profiles and samples of more than 8 bits leave room for rounding.
    expect(Math.min(...differences)).toBeLessThanOrEqual(/^q.*(prof|32-\d)/.test(name) ? 1 : 0);
  });

  it('applies an embedded profile as Little CMS does', async () => {
    const kept = await transformed(corpusFile('bmp', SWAPPED), 'format=png&metadata=keep');
    const ours = await rendered(SWAPPED);
    expect(maxDifference(ours, visibleRgba(await pixelsOf(kept)))).toBeLessThanOrEqual(1);
    expect(maxDifference(ours, await rendered('reference/rgb24.png'))).toBeLessThanOrEqual(9);
  });

  it.each(WRAPPERS)('says what %s wraps', async (name) => {
    const error = await failure(corpusFile('bmp', name));
    expect(error).toMatchObject({ code: 'unsupported_format', message: expect.stringMatching(/wraps a/) });
  });
});
