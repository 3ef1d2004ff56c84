import { expect, test } from 'vitest';
import { transformed } from '../../support/engine.js';
import { pixelsOf, random } from '../../support/images.js';
import { chunksOf, headerChunk, packRows, pngOf } from '../../support/png.js';

const SIDE = 64;

// With an alpha channel each would be larger, so the original's data is what is sent.
test.each([
  ['grey', 0, 1, [['tRNS', [0, 1]]]],
  ['RGB', 2, 3, [['tRNS', [0, 1, 0, 1, 0, 1]]]],
  [
    'indexed',
    3,
    1,
    [
      ['PLTE', [200, 0, 0, 0, 0, 200]],
      ['tRNS', [255, 0]],
    ],
  ],
])('a %s PNG that is only repacked keeps its transparency', async (_, colourType, samples, chunks) => {
  const next = random(1);
  const row = () => Array.from({ length: SIDE }, () => Array(samples).fill(Math.round(next()))).flat();
  const data = packRows(Array.from({ length: SIDE }, row));
  const file = pngOf([headerChunk(SIDE, SIDE, 8, colourType), ...chunks, ['IDAT', data], ['IEND']]);
  const result = await transformed(file, 'format=png');
  expect(chunksOf(result)).toContainEqual(['IDAT', data]);
  const pixels = await pixelsOf(result);
  expect(pixels.channels).toBe(4);
  expect(pixels).toEqual(await pixelsOf(file));
});
