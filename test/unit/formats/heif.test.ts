import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { runTransform } from '../../../src/engine/transform.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { box, boxesIn, field } from '../../../src/isobmff/boxes.js';
import { heifFile } from '../../../src/isobmff/items.js';
import { parseQuery } from '../../../src/query/parse.js';
import { chunked, failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { decodeFrames } from '../../support/frames.js';
import { derivedItem, gridOf, itemOf, nclx, property, sequenceOf, sizeProperty } from '../../support/heif.js';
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
      [10, full, plainRgb([0.2627, 0.0593], full)],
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

  test.each([3, 11, 14, 200])('matrix %i, which cannot be converted, is refused by name', async (matrix) => {
    const file = heifFile(['avif', 'mif1'], [itemOf(await stored, nclx(matrix, true))]);
    expect(await failure(file, 'format=png')).toMatchObject({
      code: 'unsupported_format',
      message: expect.stringContaining(`matrix ${matrix}`),
    });
  });

  test('constant luminance at 10 bits is the blue that sharp gives', async () => {
    const file = fixture('heif/bt2020c-10bit.avif');
    const expected = await pixelsOf(await sharp(file).png().toBuffer());
    expect(maxDifference(await decoded(file, 'profile=ignore'), expected)).toBeLessThanOrEqual(2);
  });

  test.each([1, 9])('with matrix %i, planes that are reduced first give the same colours', async (matrix) => {
    const file = heifFile(['avif', 'mif1'], [itemOf(avifTile, nclx(matrix, false))]);
    const whole = await transformed(file, 'format=png');
    expect(psnr(await decoded(file, 'w=32'), await decoded(whole, 'w=32'))).toBeGreaterThan(42);
  });
});

test('an AVIF whose frame is coded smaller than it is shown is scaled', async () => {
  const shown = await decoded(fixture('heif/svt-resize.avif'));
  expect(shown).toMatchObject({ width: 128, height: 96 });
  const item = itemOf(avifTile);
  const larger = heifFile(
    ['avif', 'mif1'],
    [{ ...item, properties: [sizeProperty(127, 96), ...item.properties] }],
  );
  const expected = await pixelsOf(fromPixels(await decoded(avifTile)).resize(127, 96, { fit: 'fill' }));
  expect(psnr(await decoded(larger), expected)).toBeGreaterThan(38);
});

describe('a derived image', () => {
  const aperture = (width, height, right, down) =>
    property('clap', ...[width, 1, height, 1, right, 1, down, 1].map((value) => field(4, value)));
  const fileOf = (...items) => heifFile(['heic', 'mif1'], items);

  test('is its input, cropped and turned by each step in order', async () => {
    const base = { ...heicTile, properties: [...heicTile.properties, aperture(48, 32, 8, 0)] };
    const turned = derivedItem(-1, 'iden', [base], [property('irot', [1])]);
    const last = derivedItem(-2, 'iden', [turned], [aperture(16, 20, 8, 14), property('imir', [1])]);
    const whole = fromPixels(await decoded(fileOf(heicTile)));
    const cropped = fromPixels(await pixelsOf(whole.extract({ left: 16, top: 16, width: 48, height: 32 })));
    const upright = fromPixels(await pixelsOf(cropped.rotate(270)));
    const part = fromPixels(await pixelsOf(upright.extract({ left: 16, top: 28, width: 16, height: 20 })));
    const expected = await pixelsOf(part.flop());
    expect(psnr(await decoded(fileOf(last, turned, base)), expected)).toBeGreaterThan(45);
    expect(await runInfo([fileOf(last, turned, base)], 'header')).toMatchObject({ width: 16, height: 20 });
  });

  test('is refused if it is derived from itself', async () => {
    const file = fileOf(derivedItem(-1, 'iden', [{ id: -1 }], [sizeProperty(64, 64)]), heicTile);
    expect(await failure(file, 'format=png')).toMatchObject({ code: 'corrupt_image' });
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
    const options = { ...size, properties: [nclx(matrix, true)] };
    const whole = fromPixels(await decoded(gridOf(brand, tile, 3, 4, options)));
    const expected = await pixelsOf(whole.extract({ left: 85, top: 119, width: 21, height: 20 }));
    // The first tile says what all are like.
    const holed = gridOf(
      brand,
      (at) => ([0, 4, 7].includes(at) ? tile : { ...tile, data: Buffer.alloc(9, 0xff) }),
      3,
      4,
      options,
    );
    expect(maxDifference(await decoded(holed, 'crop=85,119,21,20'), expected)).toBe(0);
    expect((await failure(holed, 'format=png')).code).toBe('corrupt_image');
  });

  test('is decoded while it arrives', async () => {
    const chunks = chunked(
      gridOf(brand, () => tile, 2, 100),
      [1000],
    );
    let sent = 0;
    function* upload() {
      for (const chunk of chunks) yield (sent++, chunk);
    }
    const { body } = await runTransform({ recipe: parseQuery('format=ppm').recipe, input: upload() });
    let bytes = 0;
    for await (const chunk of body) if ((bytes += chunk.length) > 128 * 640 * 3) break;
    expect(bytes).toBeGreaterThan(128 * 640 * 3);
    expect(sent).toBeLessThan(chunks.length / 2);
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
});

test('a HEIC that is coded smaller than its header says is refused', async () => {
  const lying = { ...heicTile, properties: [sizeProperty(128, 64), ...heicTile.properties] };
  expect((await failure(heifFile(['heic', 'mif1'], [lying]), 'format=png')).code).toBe('corrupt_image');
});

test('tiles count towards the limit on pixels at the size that they are coded at', async () => {
  const small = { ...heicTile, properties: [sizeProperty(2, 2), ...heicTile.properties] };
  const file = gridOf('heic', small, 10, 10, { width: 20, height: 20 });
  const limits = { ...DEFAULT_LIMITS, maxPixels: 100_000 };
  expect((await failure(file, 'format=png', { limits })).code).toBe('too_large');
});

test('the pieces of an item count once for each tile that shares it', async () => {
  const file = gridOf('heic', heicTile, 100, 100);
  // With no bytes for offsets and lengths, an extent takes none. The grid's own then is the whole file, so the
  // length of the first box says how many rows and columns it has.
  const locations = [0, 2, 1, 0, 1, 2, 0, 1000].map((value) => field(2, value));
  file.set(Buffer.concat(locations), file.indexOf('iloc') + 8);
  const swapped = Buffer.concat([
    box('ftyp', 'heic', field(4, 0), Buffer.alloc(0x6363 - 16)),
    file.subarray(file.readUInt32BE(0)),
  ]);
  expect((await failure(swapped, 'format=png')).message).toMatch(/more than 200000 pieces/);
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
  test('is refused when truncated', () => expectTruncationRefused(file, { from: 64, query: 'format=gif' }));
});

test('a HEIC sequence gives its still picture, and warns if more could have been written', async () => {
  const file = heifFile(['hevc', 'mif1', 'msf1'], [heicTile]);
  expect([...(await run(file, 'format=gif')).warnings]).toEqual(['animation-dropped']);
  expect([...(await run(file, 'format=gif&frame=0')).warnings]).toEqual([]);
});

describe('a HEIC sequence with no still picture', () => {
  const frames = [heicTile, heicTile, heicTile];

  test('is an animation if all its frames are key frames', async () => {
    const all = (await decodeFrames(sequenceOf(frames))).frames;
    expect(all.map(({ delay }) => delay)).toEqual([100, 100, 100]);
    expect(psnr(all[2], TILE)).toBeGreaterThan(30);
  });

  test('gives its first key frame if not, and warns', async () => {
    const file = sequenceOf([{ ...heicTile, data: Buffer.alloc(9) }, ...frames], [2]);
    expect(psnr(await decoded(file), TILE)).toBeGreaterThan(30);
    expect([...(await run(file, 'format=gif')).warnings]).toEqual(['animation-dropped']);
    expect(await runInfo([file], 'full')).toMatchObject({ animated: true, frames: 4 });
  });
});
