import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { LossyEncoder } from '../../../src/formats/webp/write/lossy/index.js';
import { blockSizes } from '../../../src/formats/webp/write/lossy/memory.js';
import { MAX_FIRST_PARTITION_BYTES, ModeBudget } from '../../../src/formats/webp/write/lossy/mode-budget.js';
import { Partition } from '../../../src/formats/webp/write/lossy/partition.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { transformed } from '../../support/engine.js';
import {
  fromPixels,
  maxDifference,
  paint,
  pixelAt,
  pixelsOf,
  psnr,
  random,
  scene,
} from '../../support/images.js';
import { withLossyEncoder } from '../../support/vp8.js';

const written = async (image, query = '') =>
  transformed(await fromPixels(image).png().toBuffer(), `format=webp&${query}`);
const channelOf = (image, channel) => image.data.filter((_, index) => index % image.channels === channel);

function chunkTypes(file) {
  const types = [];
  for (let at = 12; at < file.length; at += 8 + 2 * Math.ceil(file.readUInt32LE(at + 4) / 2))
    types.push(file.toString('latin1', at, at + 4));
  return types;
}

describe('a lossy WebP', () => {
  test.each([
    [1, 1],
    [2, 17],
    [17, 2],
    [16, 16],
    [31, 33],
    [1041, 19],
  ])('of %ix%i is as close to its pixels as sharp’s', async (width, height) => {
    const image = scene(width, height);
    const file = await written(image, 'q=95');
    const theirs = await fromPixels(image).webp({ quality: 95 }).toBuffer();
    expect(chunkTypes(file)).toEqual(['VP8 ']);
    expect(psnr(await pixelsOf(file), image)).toBeGreaterThan(
      Math.min(psnr(await pixelsOf(theirs), image) - 2, 40),
    );
  });

  test.each([[[0, 0, 0]], [[255, 255, 255]], [[255, 0, 0]], [[0, 0, 255]], [[30, 140, 90]]])(
    'keeps the plain colour %j',
    async (colour) => {
      const image = paint(70, 50, 3, () => colour);
      expect(maxDifference(await pixelsOf(await written(image)), image)).toBeLessThanOrEqual(2);
    },
  );

  test.each(['420', '444'])('is made from the planes of a %s JPEG', async (sampling) => {
    const chromaSubsampling = [...sampling].join(':');
    const jpeg = await fromPixels(scene(131, 77)).jpeg({ quality: 95, chromaSubsampling }).toBuffer();
    expect(
      psnr(await pixelsOf(await transformed(jpeg, 'format=webp&q=95')), await pixelsOf(jpeg)),
    ).toBeGreaterThan(40);
  });

  test('of a grey picture has no colour', async () => {
    const image = scene(67, 45, 1);
    const result = await pixelsOf(await written(image, 'q=95'));
    expect(
      maxDifference({ ...image, data: channelOf(result, 0) }, { ...image, data: channelOf(result, 2) }),
    ).toBeLessThanOrEqual(1);
    expect(psnr({ ...image, data: channelOf(result, 1) }, image)).toBeGreaterThan(40);
  });

  test('grows and improves with its quality, whose fractions count', async () => {
    const image = scene(200, 150);
    await withLossyEncoder(image, async ({ encode }) => {
      let last = { length: 0, closeness: 0 };
      for (const quality of [0, 20, 50, 80, 90, 100]) {
        const file = await encode(image, { quality });
        const closeness = psnr(await pixelsOf(file), image);
        expect(file.length).toBeGreaterThan(last.length);
        expect(closeness).toBeGreaterThan(last.closeness);
        last = { length: file.length, closeness };
      }
      expect((await encode(image, { quality: 90.5 })).length).toBeGreaterThan(
        (await encode(image, { quality: 90 })).length,
      );
    });
  });

  test('has its profile and XMP before the pixels, and EXIF after them', async () => {
    const input = await fromPixels(scene(20, 10, 4))
      .withIccProfile('p3')
      .withExif({ IFD0: { Artist: 'Nobody' } })
      .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>')
      .png()
      .toBuffer();
    const file = await transformed(input, 'format=webp&metadata=keep');
    expect(chunkTypes(file)).toEqual(['VP8X', 'ICCP', 'XMP ', 'ALPH', 'VP8 ', 'EXIF']);
    const { icc, exif, xmp } = await sharp(file).metadata();
    expect(icc).toEqual((await sharp(input).metadata()).icc);
    expect(String(exif)).toContain('Nobody');
    expect(String(xmp)).toContain('xmpmeta');
  });
});

describe('with alpha', () => {
  const inDisc = (x, y) => Math.hypot(x - 40, y - 33) < 21;
  const disc = (hidden) =>
    paint(101, 70, 4, (x, y) => (inDisc(x, y) ? [200, 30, 40, 255] : [...hidden(), 0]));

  test('alpha is exact', async () => {
    const image = scene(53, 37, 4);
    expect(channelOf(await pixelsOf(await written(image, 'q=10')), 3)).toEqual(channelOf(image, 3));
  });

  test('an opaque picture is written as if it had none', async () => {
    const image = scene(53, 37);
    const opaque = paint(53, 37, 4, (x, y) => [...pixelAt(image, x, y), 255]);
    expect(await written(opaque)).toEqual(await written(image));
  });

  test('hidden colours cost nothing, and do not bleed into those that show', async () => {
    const next = random(1);
    const file = await written(disc(() => [255 * next(), 255 * next(), 255 * next()]));
    expect(file).toEqual(await written(disc(() => [0, 255, 0])));
    const result = await pixelsOf(file);
    const shown = paint(101, 70, 4, (x, y) => (inDisc(x, y) ? pixelAt(result, x, y) : [0, 0, 0, 0]));
    expect(
      maxDifference(
        shown,
        disc(() => [0, 0, 0]),
      ),
    ).toBeLessThan(12);
  });

  test('a fully clear picture takes less than a byte for each macroblock', async () => {
    const image = paint(320, 320, 4, (x, y) => [x, y, x ^ y, 0]);
    expect((await withLossyEncoder(image, ({ encode }) => encode(image))).length).toBeLessThan(400);
  });
});

describe('the frame encoder', () => {
  test('gives a frame the same bytes whatever came before it', async () => {
    const [large, small] = [scene(150, 90, 4), scene(37, 53, 3, 2)];
    const alone = await withLossyEncoder(small, ({ encode }) => encode(small));
    await withLossyEncoder(large, async ({ encode }) => {
      await encode(large, { quality: 100 });
      expect(await encode(small)).toEqual(alone);
    });
  });

  test('plans for its state, and for little that follows the area', () => {
    const workspace = Workspace.acquire(0);
    expect(workspace.kernels.vp8FrameBytes()).toBeLessThanOrEqual(blockSizes({ width: 1, height: 1 }).frame);
    workspace.release();
    expect(LossyEncoder.memory({ width: 16_383, height: 16_383 })).toBeLessThan(21 * 2 ** 20);
  });
});

/** The interval's bottom as one long number, by section 7 of RFC 6386. */
function plainBooleanCoder(bits) {
  let [bottom, range, length] = [0n, 255, 8];
  for (const { probability, bit } of bits) {
    const split = 1 + (((range - 1) * probability) >> 8);
    if (bit) bottom += BigInt(split);
    range = bit ? range - split : split;
    for (; range < 128; length++) [bottom, range] = [bottom << 1n, range << 1];
  }
  const bytes = Math.ceil(length / 8) + 1;
  return (bottom << BigInt(8 * bytes - length)).toString(16).padStart(2 * bytes, '0');
}

test.each([1, 7, 5000])('the boolean coder agrees with a plain one, given %i tokens at a time', (batch) => {
  const FIXED_PROBABILITIES = 1056;
  const next = random(batch);
  const bits = Array.from({ length: 5000 }, () => ({
    probability: 1 + Math.floor(255 * next()),
    bit: Number(next() < 0.7),
  }));
  const workspace = Workspace.acquire(0);
  const frame = workspace.allocate(workspace.kernels.vp8FrameBytes());
  workspace.kernels.vp8BeginFrame(frame, 1, 1, true, workspace.allocate(128), 0, 0);
  const tokens = workspace.store(
    Uint16Array.from(bits, ({ probability, bit }) => 2 * (FIXED_PROBABILITIES + probability) + bit),
  );
  const partition = new Partition(workspace, frame, workspace.allocate(2 * bits.length));
  for (let at = 0; at < bits.length; at += batch)
    partition.write(tokens + 2 * at, tokens + 2 * Math.min(at + batch, bits.length));
  partition.end();
  workspace.release();
  expect(Buffer.concat(partition.pieces).toString('hex')).toBe(plainBooleanCoder(bits));
});

describe('the budget for modes', () => {
  test.each([200, 650, 1024])('holds for %i macroblocks a side that take all they can', (side) => {
    const budget = new ModeBudget(side * side);
    let bits = 0;
    for (let done = 0; done < side * side; done += 50)
      bits += 50 * (budget.price(done, bits, 50) === undefined ? 3.43 : 600);
    expect((bits + (budget.flagged ? 3 * side * side : 0)) / 8).toBeLessThan(
      0.98 * MAX_FIRST_PARTITION_BYTES,
    );
  });

  test('leaves a detailed 12-megapixel picture alone', () => {
    const budget = new ModeBudget(250 * 188);
    expect([0, 20_000, 46_900].map((done) => budget.price(done, 50 * done, 64))).toEqual([1, 1, 1]);
  });
});
