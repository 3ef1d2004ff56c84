import { afterEach, describe, expect, test, vi } from 'vitest';
import { AHEAD_BYTES } from '../../../src/formats/jpeg/read/scan-kernel.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { chunked, run } from '../../support/engine.js';
import { fromPixels, paint, random, scene, withRestarts } from '../../support/images.js';

// A scan is decoded from several places at once only where kilobytes of it are at hand. In small chunks it is
// decoded the plain way, and the two must agree to the bit.

const [MADE, TAKEN] = [3, 4];
const next = random(11);
const photo = scene(800, 640);
const jpeg = (image, options) =>
  fromPixels(image)
    .jpeg({ quality: 92, ...options })
    .toBuffer();

afterEach(() => vi.restoreAllMocks());

/** The result or the error, and how many MCUs were decoded ahead and then taken. */
async function decode(input, query) {
  const { allocate, release } = Workspace.prototype;
  let [ahead, made, taken] = [0, 0, 0];
  vi.spyOn(Workspace.prototype, 'allocate').mockImplementation(function (size) {
    const address = allocate.call(this, size);
    if (size === AHEAD_BYTES) ahead = address / 4;
    return address;
  });
  vi.spyOn(Workspace.prototype, 'release').mockImplementation(function () {
    if (ahead) [made, taken] = [this.ints[ahead + MADE], this.ints[ahead + TAKEN]];
    release.call(this);
  });
  const outcome = await run(input, `${query}&format=ppm`).then(
    ({ data, warnings }) => `${[...warnings]} ${data.toString('base64')}`,
    ({ message }) => message,
  );
  vi.restoreAllMocks();
  return { outcome, made, taken };
}

/** Gives the counts of the way ahead. */
async function expectAgreement(file, query) {
  const plain = await decode(chunked(file, [1500]), query);
  const ahead = await decode(file, query);
  expect(plain.made).toBe(0);
  expect(ahead.outcome === plain.outcome).toBe(true);
  return ahead;
}

const noise = paint(640, 480, 3, () => [256 * next(), 256 * next(), 256 * next()]);
const halfFlat = paint(1600, 1200, 3, (x, y) => (y % 600 < 520 ? [9, 90, 200] : [256 * next(), x, y]));

const FILES = {
  '4:2:0': await jpeg(photo),
  '4:4:4 with the standard tables': await jpeg(photo, { chromaSubsampling: '4:4:4', optimiseCoding: false }),
  grey: await jpeg(scene(800, 640, 1)),
  'long codes and full blocks': await jpeg(noise, {
    quality: 97,
    chromaSubsampling: '4:4:4',
    optimiseCoding: false,
  }),
  'flat between noisy parts': await jpeg(halfFlat),
  'a restart marker to each row': withRestarts(await jpeg(scene(3200, 16)), 200, 12),
};

describe.each(Object.entries(FILES))('%s', (_, file) => {
  test.each(['scale=0.3', 'scale=0.12', 'scale=0.04', 'crop=40,100,300,60&scale=0.3'])(
    '%s',
    async (query) => {
      expect((await expectAgreement(file, query)).taken).toBeGreaterThan(100);
    },
  );

  test('damage gives the same error, or with lenient the same picture', async () => {
    for (let round = 0; round < 6; round++) {
      const damaged = Buffer.from(file);
      const at = 1000 + Math.floor(next() * (file.length - 1100));
      // Two stuffed 0xFF are sixteen ones, which are no code.
      damaged.set(round % 2 ? [255, 0, 255, 0, 255, 0, 255, 0] : [254 * next(), 254 * next()], at);
      for (const query of ['scale=0.3', 'scale=0.3&lenient']) await expectAgreement(damaged, query);
    }
    await expectAgreement(file.subarray(0, file.length >> 1), 'scale=0.3&lenient');
  });
});

test('most MCUs of a photo come from the streams', async () => {
  expect((await decode(FILES['4:2:0'], 'scale=0.3')).taken).toBeGreaterThan(0.6 * 50 * 40);
});

test('streams that do not fall into step are given up', async () => {
  // The four inks share their tables, so nothing tells a stream which one it is reading.
  const file = await fromPixels(scene(1600, 1200)).toColourspace('cmyk').jpeg({ quality: 92 }).toBuffer();
  const { made, taken } = await expectAgreement(file, 'scale=0.3');
  expect(made).toBeGreaterThan(1.5 * taken);
  expect(made).toBeLessThan((200 * 150) / 3);
});
