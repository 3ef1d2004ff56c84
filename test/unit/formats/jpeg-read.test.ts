import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { BLOCK_LAYOUTS } from '../../../src/formats/jpeg/read/scale.js';
import { ZIGZAG } from '../../../src/formats/jpeg/tables.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fromPixels, pixelAt, pixelsOf, psnr, random, scene, withRestarts } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

const photo = scene(203, 151);
const jpeg = (options, image = photo) =>
  fromPixels(image)
    .jpeg({ quality: 90, ...options })
    .toBuffer();
const decoded = async (file, query = '') => pixelsOf(await transformed(file, `format=png&${query}`));
const find = (file, marker) => file.indexOf(Buffer.of(0xff, marker));

const FILES = {
  '4:2:0': await jpeg({}),
  '4:4:4': await jpeg({ chromaSubsampling: '4:4:4', quality: 100 }),
  grey: await jpeg({}, scene(203, 151, 1)),
  progressive: await jpeg({ progressive: true }),
  'progressive with many scans': await jpeg({ mozjpeg: true }),
  restarts: withRestarts(await jpeg({}, scene(16, 16)), 1, 60),
};

describe.each(Object.entries(FILES))('%s', (_, file) => {
  test('decodes as sharp does', async () =>
    expect(psnr(await decoded(file), await pixelsOf(file))).toBeGreaterThan(48));

  test.each([0.3, 0.15, 0.06])('decodes at reduced scale for scale=%d', async (scale) => {
    expect(
      psnr(await decoded(file, `scale=${scale}`), await decoded(file, `scale=${scale}&filter=lanczos3`)),
    ).toBeGreaterThan(38);
  });

  test('a crop gives the same pixels as it does of the whole', async () => {
    const whole = await transformed(file, 'format=png');
    expect(psnr(await decoded(file, 'crop=5,83,9,40'), await decoded(whole, 'crop=5,83,9,40'))).toBe(
      Infinity,
    );
  });

  test('does not depend on chunking', () => expectSameForAnyChunking(file));

  test.each(['format=png', 'scale=0.05', 'crop=0,0,4,4'])('is refused when truncated, with %s', (query) =>
    expectTruncationRefused(file, { query, spare: 2 }),
  );

  test('needs no end marker', async () =>
    expect(await transformed(file.subarray(0, -2), '')).toEqual(await transformed(file, '')));

  test('lenient gives what there is', async () => {
    const { data, warnings } = await run(
      file.subarray(0, Math.floor(file.length * 0.7)),
      'lenient&format=png&crop=0,0,16,16',
    );
    expect([...warnings]).toEqual(['truncated']);
    expect(psnr(await pixelsOf(data), await decoded(file, 'crop=0,0,16,16'))).toBeGreaterThan(30);
  });
});

test('a file without Huffman tables gets the standard ones', async () => {
  const file = await jpeg({ optimiseCoding: false });
  const bare = Buffer.concat([file.subarray(0, find(file, 0xc4)), file.subarray(find(file, 0xda))]);
  expect(await transformed(bare, '')).toEqual(await transformed(file, ''));
});

test('CMYK with no profile is not inverted', async () => {
  const red = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
    .toColourspace('cmyk')
    .jpeg()
    .toBuffer();
  expect(pixelAt(await decoded(red), 4, 4).map((level) => level > 128)).toEqual([true, false, false]);
});

test.each([
  [0xc3, 8, 'lossless JPEG'],
  [0xc5, 8, 'hierarchical JPEG'],
  [0xc1, 12, '12-bit JPEG'],
])('frame marker %i at %i bits has a size, but its pixels are refused as %s', async (marker, bits, name) => {
  const file = Buffer.from(FILES['4:2:0']);
  file.set([marker, 0, 17, bits], find(file, 0xc0) + 1);
  expect(await runInfo([file], 'header')).toMatchObject({ width: 203, height: 151, bitDepth: bits });
  expect(await failure(file, '')).toMatchObject({
    code: 'unsupported_format',
    message: expect.stringContaining(name),
  });
});

test('EXIF after the frame header still turns the picture, and a segment of length 0 is passed over', async () => {
  const file = await fromPixels(photo).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  const [start, scan] = [find(file, 0xe1), file.lastIndexOf(Buffer.of(0xff, 0xda))];
  const end = start + 2 + file.readUint16BE(start + 2);
  const moved = Buffer.concat([
    file.subarray(0, start),
    Buffer.of(0xff, 0xe5, 0, 0),
    file.subarray(end, scan),
    file.subarray(start, end),
    file.subarray(scan),
  ]);
  expect(await decoded(moved)).toEqual({ ...(await decoded(file)), width: 151, height: 203 });
});

test('damage is named', async () => {
  const lostMarker = Buffer.from(FILES.restarts);
  lostMarker[find(lostMarker, 0xd3) + 1] = 0xd6;
  expect((await failure(lostMarker, '')).message).toMatch(/restart marker/);
  expect(
    (await failure(Buffer.concat([FILES.grey.subarray(0, 2000), Buffer.of(0xff, 0xd9)]), '')).message,
  ).toMatch(/truncated or damaged/);
});

test.each([1, 2, 4, 8])('the inverse DCT of size %i follows the formula', (size) => {
  const workspace = Workspace.acquire(0);
  const next = random(size);
  const blockBytes = 2 * size * size;
  const [blocks, quant, to] = [
    workspace.allocate(9 * blockBytes),
    workspace.store(new Int16Array(64).fill(3)),
    workspace.allocate(8 * 128),
  ];
  const coefficients = Array.from({ length: 8 }, () =>
    Array.from({ length: 64 }, () => Math.round(60 * next() - 30)),
  );
  coefficients.forEach((values, block) => {
    ZIGZAG.forEach(
      (place, index) =>
        (workspace.shorts[(blocks + block * blockBytes + BLOCK_LAYOUTS[size].slots[index]) / 2] =
          values[place]),
    );
  });
  workspace.kernels[`inverseDct${size}`](blocks, 8, quant, to, 128);
  const basis = (frequency, at) =>
    (frequency ? 0.5 : Math.SQRT1_2 / 2) * Math.cos(((2 * at + 1) * frequency * Math.PI) / (2 * size));
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < 8 * size; x++) {
      const terms = coefficients[Math.floor(x / size)].map((value, place) =>
        place % 8 < size && place >> 3 < size
          ? 3 * value * basis(place % 8, x % size) * basis(place >> 3, y)
          : 0,
      );
      const expected = Math.min(
        255,
        Math.max(
          0,
          terms.reduce((sum, term) => sum + term, 128),
        ),
      );
      expect(Math.abs(workspace.bytes[to + 128 * y + x] - expected)).toBeLessThan(0.7);
    }
  }
  workspace.release();
});
