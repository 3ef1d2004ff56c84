import { expect, test } from 'vitest';
import { boxesIn } from '../../src/isobmff/boxes.js';
import { parseMeta, piecesOf } from '../../src/isobmff/items.js';
import { allPlanes, dav1dPlanes, decodeAv1 } from '../support/av1-decoding.js';
import { corpusFile, corpusFiles } from '../support/corpus.js';

test.each([...corpusFiles('avif', /\.avif$/), ...corpusFiles('hdr', /\.avif$/)])(
  'the items of %s decode exactly',
  async (name) => {
    const file = corpusFile(name);
    const { items } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
    const pictures = [...items.values()]
      .filter(({ type }) => type === 'av01')
      .map((item) => Buffer.concat(piecesOf(item, file)));
    expect(pictures).not.toHaveLength(0);
    for (const picture of pictures)
      expect(allPlanes(await decodeAv1([picture])).equals(dav1dPlanes([picture]))).toBe(true);
  },
);
