import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { callInThisThread } from '../../../src/engine/isolate.js';
import { Heap, HeapFullError } from '../../../src/image/heap.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { box, boxesIn, field } from '../../../src/isobmff/boxes.js';
import { heifFile, parseMeta, piecesOf } from '../../../src/isobmff/items.js';
import { emscriptenModule, reusing } from '../../../src/library-codecs/emscripten.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { decodeFrames } from '../../support/frames.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, psnr, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

// The files in fixtures/heif were made from these pictures, by avifenc, heif-enc and ffmpeg.
const frameOf = (index, channels = 4) =>
  paint(32, 24, channels, (x, y) =>
    [40 + 40 * index, 60 + 4 * x, 200 - 6 * y, 255 - 40 * index].slice(0, channels),
  );
const TILE = paint(64, 64, 3, (x, y) => [30 + 3 * x, 40 + 3 * y, 220 - x - y]);

const decoded = async (file, query = '', host = {}) =>
  pixelsOf(await transformed(file, `format=png&effort=0&${query}`, host));
const property = (type, ...parts) => ({ type, body: Buffer.concat(parts.map((part) => Buffer.from(part))) });
const sizeProperty = (width, height) => property('ispe', field(4, 0), field(4, width), field(4, height));
const nclx = (matrix, fullRange) =>
  property('colr', 'nclx', field(2, 1), field(2, 13), field(2, matrix), [fullRange ? 0x80 : 0]);

/** The primary item of a file with its data, its coding's properties, and these others. */
function itemOf(file, ...properties) {
  const { primary } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
  const kept = primary.properties.filter(({ type }) => ['ispe', 'av1C', 'hvcC'].includes(type));
  return { ...primary, properties: [...kept, ...properties], data: Buffer.concat(piecesOf(primary, file)) };
}

function gridOf(
  brand,
  tile,
  columns,
  rows,
  { width = 64 * columns, height = 64 * rows, properties = [] } = {},
) {
  const grid = {
    id: -1,
    type: 'grid',
    labels: Uint8Array.of(0),
    properties: [sizeProperty(width, height), ...properties],
    references: [{ type: 'dimg', to: Array(columns * rows).fill(tile.id) }],
    data: Buffer.concat([Buffer.of(0, 0, rows - 1, columns - 1), field(2, width), field(2, height)]),
  };
  return heifFile([brand, 'mif1'], [grid, tile]);
}

const avifOf = (image, options) =>
  fromPixels(image)
    .avif({ effort: 0, quality: 90, ...options })
    .toBuffer();
const avifTile = await avifOf(TILE, { chromaSubsampling: '4:2:0' });
const heicTile = itemOf(fixture('heif/tile.heic'));

describe('matrices and ranges', () => {
  const LEVELS = [120, 100, 150];
  // With the identity matrix, sharp stores green, blue and red as they are.
  const stored = avifOf(
    paint(8, 8, 3, () => [LEVELS[2], LEVELS[0], LEVELS[1]]),
    { lossless: true },
  );

  function plainRgb([red, blue], fullRange) {
    const luma = fullRange ? LEVELS[0] : ((LEVELS[0] - 16) * 255) / 219;
    const [cb, cr] = LEVELS.slice(1).map((level) => ((level - 128) * 255) / (fullRange ? 255 : 224));
    const [r, b] = [luma + 2 * (1 - red) * cr, luma + 2 * (1 - blue) * cb];
    return [r, (luma - red * r - blue * b) / (1 - red - blue), b];
  }

  test.each([
    [0, true, [150, 120, 100]],
    [8, true, [170, 92, 126]],
    ...[true, false].flatMap((full) => [
      [6, full, plainRgb([0.299, 0.114], full)],
      [1, full, plainRgb([0.2126, 0.0722], full)],
      [9, full, plainRgb([0.2627, 0.0593], full)],
    ]),
  ])('matrix %i, full range %s', async (matrix, fullRange, expected) => {
    const file = heifFile(['avif', 'mif1'], [itemOf(await stored, nclx(matrix, fullRange))]);
    for (const query of ['', 'w=4']) {
      const errors = pixelAt(await decoded(file, query), 1, 1).map((level, at) =>
        Math.abs(level - expected[at]),
      );
      expect(Math.max(...errors)).toBeLessThan(1.5);
    }
  });

  test('a coding that is no matrix warns', async () => {
    const file = heifFile(['avif', 'mif1'], [itemOf(await stored, nclx(14, true))]);
    expect([...(await run(file, 'format=png')).warnings]).toEqual(['colour-ignored']);
  });
});

test("with no colr box, a HEIC's curve, range and chroma position are those of its stream", async () => {
  const file = fixture('heif/hlg-in-stream.heic');
  expect(psnr(await decoded(file, 'profile=ignore&depth=8'), TILE)).toBeGreaterThan(42);
  expect(psnr(await decoded(file), TILE)).toBeLessThan(25);
  expect((await decodeFrames(file)).frames[0]).toMatchObject({ depth: 16, layout: 'float' });
});

test.each(['premultiplied.avif', 'premultiplied-10-bits.avif'])('%s has its alpha undone', async (name) => {
  expect(psnr(await decoded(fixture(`heif/${name}`)), frameOf(3))).toBeGreaterThan(40);
});

describe.each([
  ['heic', heicTile],
  ['avif', itemOf(avifTile)],
])('a grid of %s tiles', (brand, tile) => {
  const size = { width: 185, height: 251 };
  const tiled = paint(size.width, size.height, 3, (x, y) => pixelAt(TILE, x % 64, y % 64));
  const file = gridOf(brand, tile, 3, 4, size);

  test('is its tiles side by side, cut to its size', async () => {
    expect(psnr(await decoded(file), tiled)).toBeGreaterThan(30);
  });

  test.each([6, 1])('with matrix %i, gives the same crop from only the tiles around it', async (matrix) => {
    const tagged = gridOf(brand, tile, 3, 4, { ...size, properties: [nclx(matrix, true)] });
    let tiles = 0;
    const isolate = (call) => ((tiles += call.input.pictures.length), callInThisThread(call));
    const whole = fromPixels(await decoded(tagged));
    const expected = await pixelsOf(whole.extract({ left: 85, top: 119, width: 21, height: 20 }));
    expect(maxDifference(await decoded(tagged, 'crop=85,119,21,20', { isolate }), expected)).toBe(0);
    expect(tiles).toBe(2);
  });

  test('takes no more memory for being taller', async () => {
    const peakOf = async (rows) => {
      let peak = 0;
      const admit = async (bytes) => void (peak = bytes);
      await transformed(gridOf(brand, tile, 40, rows), 'crop=0,0,2560,8&format=jpeg', { admit });
      return peak;
    };
    expect((await peakOf(250)) - (await peakOf(25))).toBeLessThanOrEqual(1 << 20);
  });

  test('is refused if its tiles do not cover it', async () => {
    const error = await failure(gridOf(brand, tile, 2, 2, { width: 129 }), 'format=png');
    expect(error).toMatchObject({ code: 'corrupt_image', message: expect.stringContaining('tiles') });
  });

  test('is refused if its data is not what its header says', async () => {
    const lying = { ...tile, properties: [sizeProperty(128, 64), ...tile.properties] };
    const error = await failure(heifFile([brand, 'mif1'], [lying]), 'format=png');
    expect(error.code).toBe('corrupt_image');
  });
});

test('a HEIC does not depend on chunking, and is refused when truncated', async () => {
  await expectSameForAnyChunking(fixture('colour/prem.heic'));
  await expectTruncationRefused(fixture('colour/prem.heic'), { from: 32 });
});

test('a last box of size 0 runs to the end of the file', async () => {
  const file = Buffer.from(avifTile);
  file.writeUInt32BE(0, file.indexOf('mdat') - 4);
  expect(maxDifference(await decoded(file), await decoded(avifTile))).toBe(0);
  const headOnly = Buffer.from(avifTile.subarray(0, avifTile.indexOf('mdat') - 4));
  headOnly.writeUInt32BE(0, headOnly.indexOf('meta') - 4);
  expect(await runInfo([headOnly], 'header')).toMatchObject({ width: 64, height: 64 });
});

test('the facts of an AVIF include its EXIF', async () => {
  const file = await fromPixels(scene(16, 16))
    .withExif({ IFD0: { Make: 'Pinhole' } })
    .avif({ effort: 0 })
    .toBuffer();
  expect(JSON.stringify((await runInfo([file], 'full')).exif)).toContain('Pinhole');
});

describe('an animated AVIF', () => {
  const file = fixture('heif/moving-alpha.avif');

  test.each([
    ['moving-alpha.avif', 4, [40, 40, 250, 250, 250]],
    ['moving-10-bits.avif', 4, [40, 40, 250, 250, 250]],
    ['moving-420.avif', 3, [33, 34, 33, 33, 34]],
  ])('%s gives all its frames, and any one alone', async (name, channels, delays) => {
    const moving = fixture(`heif/${name}`);
    expect(await runInfo([moving], 'full')).toMatchObject({
      animated: true,
      frames: 5,
      delays,
      loop: 0,
      channels,
    });
    const { frames } = await decodeFrames(moving);
    expect(frames.map(({ delay }) => delay)).toEqual(delays);
    frames.forEach((frame, index) => expect(psnr(frame, frameOf(index, channels))).toBeGreaterThan(38));
    for (const index of [2, 4])
      expect(maxDifference(await decoded(moving, `frame=${index}`), frames[index])).toBe(0);
  });

  test.each([
    [0, 10, 1],
    [1, 30, 3],
    [1, 0xff_ff_ff_ff, 0],
  ])(
    'with an edit list whose flags are %i, in a track of %i ticks, has a loop of %i',
    async (flags, ticks, loop) => {
      const moving = Buffer.from(fixture('heif/moving-420.avif'));
      moving.writeUInt32BE(ticks, moving.indexOf('tkhd') + 24);
      const inside = (bytes, name) => boxesIn(bytes).find(({ type }) => type === name).body;
      const edits = box('edts', box('elst', ...[flags, 1, 10, 0, 1 << 16].map((value) => field(4, value))));
      // The new movie comes last, so that no offset changes, and has a size of 0.
      const movie = box('moov', box('trak', inside(inside(moving, 'moov'), 'trak'), edits)).fill(0, 0, 4);
      moving.write('free', moving.indexOf('moov'));
      const { header, frames } = await decodeFrames(Buffer.concat([moving, movie]));
      expect([header.loop, frames.length]).toEqual([loop, 5]);
    },
  );

  test('stays animated as WebP', async () => {
    const output = await transformed(fixture('odd/anim.avif'), 'w=48&format=webp');
    expect(await sharp(output).metadata()).toMatchObject({ pages: 3, delay: [200, 200, 200] });
  });

  test('needs no still picture beside it', async () => {
    const bare = Buffer.from(file.toString('latin1').replace('meta', 'free'), 'latin1');
    expect((await decodeFrames(bare)).frames).toHaveLength(5);
  });

  test('is held to the limits on frames', async () => {
    const limits = { ...DEFAULT_LIMITS, maxFrames: 4 };
    expect((await failure(file, 'format=gif', { limits })).code).toBe('too_large');
    expect((await failure(file, 'frame=5&format=png')).code).toBe('cannot_apply');
    const countless = Buffer.from(file);
    countless.writeUInt32BE(2 ** 31, countless.indexOf('stsz') + 12);
    expect((await failure(countless, 'format=png')).code).toBe('too_large');
  });

  test('does not depend on chunking', () => expectSameForAnyChunking(file, 'format=bmp'));
  test('is refused when truncated', () => expectTruncationRefused(file, { from: 64 }));
});

test('a HEIC sequence gives its still picture, and warns if more could have been written', async () => {
  const file = heifFile(['hevc', 'mif1', 'msf1'], [heicTile]);
  expect([...(await run(file, 'format=gif')).warnings]).toEqual(['animation-dropped']);
  expect([...(await run(file, 'format=gif&frame=0')).warnings]).toEqual([]);
});

test("a library's instance is kept, comes back wiped, and cannot outgrow its limit", async () => {
  const withInstance = reusing(emscriptenModule('libheif-js/libheif-wasm/libheif'));
  const size = 20 << 20;
  const fill = (library) => {
    const address = library._malloc(size);
    const found = library.HEAPU8.subarray(address, address + size).includes(0xa5, 1 << 20);
    if (address) library.HEAPU8.fill(0xa5, address, address + size);
    return { library, address, found };
  };
  await expect(withInstance(new Heap(size), fill)).rejects.toThrow(HeapFullError);
  const first = await withInstance(new Heap(2 * size), fill);
  const second = await withInstance(new Heap(2 * size), fill);
  expect([second.library === first.library, second.address, second.found]).toEqual([
    true,
    first.address,
    false,
  ]);
  expect(first.address).toBeGreaterThan(0);
});
