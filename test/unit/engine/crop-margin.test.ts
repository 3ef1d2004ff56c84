import { describe, expect, test } from 'vitest';
import { BUILT_IN } from '../../../src/engine/catalog.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, maxDifference, paint, pixelsOf, random } from '../../support/images.js';

// A decoder may skip what lies outside the region that it is given, so that region must hold all that a filter reads.

/** The same formats, with decoders that are given no region and so decode everything. */
const WITHOUT_REGIONS = {
  ...BUILT_IN,
  formats: BUILT_IN.formats.map((format) => ({
    ...format,
    async open(...args) {
      const image = await format.open(...args);
      return { ...image, decoder: (hints) => image.decoder({ ...hints, region: undefined }) };
    },
  })),
};

/** Squares of strong colours, so that even a faint tap on a skipped pixel shows. */
function squares(width, height) {
  const next = random(1);
  const colours = Array.from({ length: 997 }, () => [1, 2, 3].map(() => (next() < 0.5 ? 30 : 225)));
  return fromPixels(paint(width, height, 3, (x, y) => colours[((x >> 5) * 37 + (y >> 5) * 101) % 997]));
}

describe.each([
  ['wide', 1600, 400],
  ['tall', 400, 1600],
])('a %s picture', (_, width, height) => {
  const picture = squares(width, height);

  test.each([
    ['jpeg', {}],
    ['webp', { effort: 0 }],
    ['avif', { effort: 0, chromaSubsampling: '4:2:0' }],
  ])('in %s is cropped and resized as if all of it had been decoded', async (format, options) => {
    const file = await picture.clone().toFormat(format, options).toBuffer();
    for (const query of [
      // Between planes, chroma is filtered over twice the distance.
      'w=10&h=10&fit=cover&format=jpeg&q=100',
      'w=10&h=10&fit=cover&filter=lanczos3&format=jpeg&q=100',
      'w=10&h=10&fit=cover&filter=triangle&format=jpeg&q=100',
      'w=25&h=25&fit=cover&format=png',
      'crop=128,128,64,64&format=png',
    ]) {
      const [ours, whole] = [
        await pixelsOf(await transformed(file, query)),
        await pixelsOf(await transformed(file, query, { catalog: WITHOUT_REGIONS })),
      ];
      expect(maxDifference(ours, whole), query).toBe(0);
    }
  });
});
