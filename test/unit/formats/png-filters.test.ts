import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { failure, transformed } from '../../support/engine.js';
import { maxDifference, pixelsOf, random } from '../../support/images.js';
import { headerChunk, pngOf } from '../../support/png.js';

const COLOUR_TYPES = [0, 4, 2, 6];

/** Any bytes are a valid row, whatever its filter. */
function noiseWith(types, width, channels) {
  const next = random(width);
  const rows = types.flatMap((type) => [
    type,
    ...Array.from({ length: width * channels }, () => 256 * next()),
  ]);
  return pngOf([
    headerChunk(width, types.length, 8, COLOUR_TYPES[channels - 1]),
    ['IDAT', deflateSync(Uint8Array.from(rows))],
    ['IEND'],
  ]);
}

/** Every order of the five filters in four rows, and three rows more. */
const EVERY_ORDER = Array.from(
  { length: 4 * 5 ** 4 + 3 },
  (_, row) => Math.floor((row >> 2) / 5 ** (row % 4)) % 5,
);

test.each([1, 2, 3, 4])(
  'rows of %i channels are unfiltered as libpng does it, in any order of filters',
  async (channels) => {
    for (const width of [1, 2, 16, 21]) {
      const file = noiseWith(EVERY_ORDER, width, channels);
      const flipped = await transformed(await transformed(file, 'flip=h&format=pam'), 'flip=h&format=png');
      expect(maxDifference(await pixelsOf(flipped), await pixelsOf(file))).toBe(0);
    }
  },
);

test('an unknown filter among rows that are unfiltered together is refused', async () => {
  const error = await failure(noiseWith([4, 4, 5, 4], 9, 3), 'format=jpeg');
  expect(error.message).toContain('filter type');
});
