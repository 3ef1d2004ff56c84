import { expect, test } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { decode, firstDifference, planesByFfmpeg } from '../support/hevc/decoding.js';
import { hevcItemsOf } from '../support/hevc/items.js';

const FILES = ['heic', 'hevc', 'hdr'].flatMap((folder) => corpusFiles(folder, /\.(heic|heif|hif)$/));

test.each(FILES)('every HEVC picture in %s has the planes that ffmpeg gives', async (name) => {
  const items = hevcItemsOf(corpusFile(name));
  expect(items.length).toBeGreaterThan(0);
  // ffmpeg takes the pictures that share their parameters as one video.
  for (const config of new Set(items.map((item) => item.config))) {
    const alike = items.filter((item) => item.config === config);
    const planes = [];
    for (const item of alike) planes.push(...(await decode(item)).planes);
    expect(firstDifference(Buffer.concat(planes), planesByFfmpeg(alike.flatMap(({ units }) => units)))).toBe(
      -1,
    );
  }
});
