import { describe, expect, it } from 'vitest';
import { corpusFile } from '../support/corpus.js';
import { failure, transformed } from '../support/engine.js';
import { decodeFrames, visibleRgba } from '../support/frames.js';
import { maxDifference } from '../support/images.js';

const WRAPPERS = ['q/rgb24jpeg.bmp', 'q/rgb24png.bmp'];

const rows = corpusFile('bmp/expected.tsv').toString().trim().split('\n').slice(1);
const cases = rows.map((row) => row.split('\t')).filter(([name]) => !WRAPPERS.includes(name));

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

  it.each(WRAPPERS)('says what %s wraps', async (name) => {
    const error = await failure(corpusFile('bmp', name));
    expect(error).toMatchObject({ code: 'unsupported_format', message: expect.stringMatching(/wraps a/) });
  });
});
