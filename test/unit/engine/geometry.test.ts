import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failure } from '../../support/engine.js';
import { maxDifference, paint, pixelAt, scene } from '../../support/images.js';
import { applyQuery, RAW_CATALOG, rawFile } from '../../support/raw.js';

const remap = (image, width, height, sourceOf) =>
  paint(width, height, image.channels, (x, y) => pixelAt(image, ...sourceOf(x, y)));
const mirror = (image) => remap(image, image.width, image.height, (x, y) => [image.width - 1 - x, y]);
const turn = (image) => remap(image, image.height, image.width, (x, y) => [y, image.height - 1 - x]);
const turns = (image, count) => (count === 0 ? image : turns(turn(image), count - 1));

/** EXIF's own wording: whether to mirror, then how far to turn clockwise. */
const UPRIGHT = {
  1: [false, 0],
  2: [true, 0],
  3: [false, 2],
  4: [true, 2],
  5: [true, 3],
  6: [false, 1],
  7: [true, 1],
  8: [false, 3],
};
const upright = (image, orientation) =>
  turns(UPRIGHT[orientation][0] ? mirror(image) : image, UPRIGHT[orientation][1]);

const MOVES = {
  'flip(h)': mirror,
  'flip(v)': (image) => turns(mirror(image), 2),
  'flip(hv)': (image) => turns(image, 2),
  'rotate(90)': turn,
  'rotate(180)': (image) => turns(image, 2),
  'rotate(-90)': (image) => turns(image, 3),
  'crop(2,1,999,999)': (image) => remap(image, image.width - 2, image.height - 1, (x, y) => [x + 2, y + 1]),
};

test('any sequence of orientations, flips, turns and crops puts each pixel in its place', async () => {
  const moves = fc.array(fc.constantFrom(...Object.keys(MOVES)), { maxLength: 5 });
  const side = fc.integer({ min: 12, max: 45 });
  const property = fc.asyncProperty(
    side,
    side,
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 8 }),
    moves,
    async (width, height, channels, orientation, names) => {
      const image = scene(width, height, channels);
      const expected = names.reduce((before, name) => MOVES[name](before), upright(image, orientation));
      expect(maxDifference(await applyQuery({ ...image, orientation }, `ops=${names}`), expected)).toBe(0);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 120 });
});

test('floats are turned too', async () => {
  const asFloats = (image) => ({ ...image, data: Float32Array.from(image.data) });
  for (const channels of [1, 2, 3, 4]) {
    const image = scene(21, 19, channels);
    expect(maxDifference(await applyQuery(asFloats(image), 'rotate=90'), asFloats(turn(image)))).toBe(0);
  }
});

test.each([2, 3, 4, 5, 6, 7, 8])(
  'resizing before orientation %i gives what resizing after it would',
  async (orientation) => {
    const image = scene(83, 57);
    for (const query of ['crop=5,9,40,45&w=17&h=11&fit=cover&gravity=northeast', 'w=19&filter=point']) {
      const expected = await applyQuery(upright(image, orientation), query);
      expect(maxDifference(await applyQuery({ ...image, orientation }, query), expected)).toBeLessThanOrEqual(
        1,
      );
    }
  },
);

test('orient=false leaves the stored pixels', async () => {
  const image = scene(9, 5);
  expect(maxDifference(await applyQuery({ ...image, orientation: 6 }, 'orient=false'), image)).toBe(0);
});

test.each([
  ['crop=10,20,30,15', [10, 20], 30, 15],
  ['crop=10,20,30,15,anchor=bottom_left', [10, 5], 30, 15],
  ['crop=0.5,0.5,0.2,0.4,relative=true,anchor=center', [40, 15], 20, 20],
  ['crop=-5,40,20,99', [0, 40], 15, 10],
])('%s', async (query, corner, width, height) => {
  const result = await applyQuery(
    paint(100, 50, 2, (x, y) => [x, y]),
    query,
  );
  expect([pixelAt(result, 0, 0), result.width, result.height]).toEqual([corner, width, height]);
});

test('a crop outside the image cannot be applied', async () => {
  const error = await failure(rawFile(scene(10, 10)), 'crop=10,0,5,5', { catalog: RAW_CATALOG });
  expect(error).toMatchObject({ code: 'cannot_apply', message: expect.stringContaining('10x10') });
});

test.each([
  [2, 'flatten', [255]],
  [2, 'flatten=036', [0, 51, 102]],
  [4, 'flatten&bg=ff8000', [255, 128, 0]],
])('with %i channels, %s blends by alpha in both layouts', async (channels, query, colour) => {
  const image = scene(37, 9, channels);
  const expected = paint(37, 9, colour.length, (x, y) => {
    const pixel = pixelAt(image, x, y);
    return colour.map((level, c) => level + ((pixel[channels === 2 ? 0 : c] - level) * pixel.at(-1)) / 255);
  });
  expect(maxDifference(await applyQuery(image, query), expected)).toBe(0);
  const floats = await applyQuery(
    { ...image, data: Float32Array.from(image.data, (level) => level / 255) },
    query,
  );
  expect(
    maxDifference({ ...floats, data: floats.data.map((value) => value * 255) }, expected),
  ).toBeLessThanOrEqual(0.501);
});
