import { brotliCompressSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { runTransform } from '../../../src/engine/transform.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { box, field, wrapExif } from '../../../src/isobmff/boxes.js';
import { parseQuery } from '../../../src/query/parse.js';
import { failure, run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { decodeFrames } from '../../support/frames.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf, scene } from '../../support/images.js';
import { Blend, Channel, jxlOf } from '../../support/jxl.js';
import { expectSameForAnyChunking } from '../../support/properties.js';

const image = scene(45, 31);
const png = await fromPixels(image).png().toBuffer();
const codestream = await transformed(png, 'format=jxl&lossless&effort=1');
const decoded = async (file, query = '') => pixelsOf(await transformed(file, `format=png&${query}`));

test('an opaque picture is written with no alpha, even if it came with some', async () => {
  const padded = await fromPixels(image).ensureAlpha().png().toBuffer();
  const others = [padded, fixture('output/one.png')].map((input) => transformed(input, 'format=jxl'));
  for (const file of [codestream, ...(await Promise.all(others))])
    expect(await runInfo([file], 'header')).toMatchObject({ alpha: false, channels: 3 });
  expect(maxDifference(await decoded(codestream), image)).toBe(0);
});

test('a quality may have a fraction', async () => {
  const { recipe } = parseQuery('format=jxl');
  const files = new Set();
  for (const quality of [90, 90.5, 91]) {
    const { body } = await runTransform({ recipe: { ...recipe, options: { quality } }, input: [png] });
    for await (const chunk of body) files.add(Buffer.from(chunk).toString('hex'));
  }
  expect(files.size).toBe(3);
});

test('a crop is drawn alone, and is the same', async () => {
  const expected = await pixelsOf(fromPixels(image).extract({ left: 21, top: 17, width: 9, height: 5 }));
  expect(maxDifference(await decoded(codestream, 'crop=21,17,9,5'), expected)).toBe(0);
});

describe('a lossy picture one row high', () => {
  test('has its true brightness', async () => {
    const row = await decoded(fixture('jxl/row.jxl'));
    expect([row.width, row.height]).toEqual([64, 1]);
    expect(pixelAt(row, 32, 0)).toEqual([100, 100, 100]);
  });

  test('keeps its alpha, and can be cropped', async () => {
    const pixel = (x) => (x < 32 ? [200, 60, 40, 255] : [40, 60, 200, 128]);
    const file = await transformed(
      await fromPixels(paint(64, 1, 4, pixel))
        .png()
        .toBuffer(),
      'format=jxl&q=90',
    );
    expect(
      maxDifference(
        await decoded(file, 'crop=48,0,8,1'),
        paint(8, 1, 4, () => pixel(48)),
      ),
    ).toBeLessThan(6);
  });

  test('has it too if only its coding is that low', async () =>
    expect(
      maxDifference(
        await decoded(fixture('jxl/upsampled-rows.jxl')),
        paint(64, 2, 3, () => [100, 100, 100]),
      ),
    ).toBeLessThan(3));

  test('is refused by name if it is HDR', async () =>
    expect(await failure(fixture('jxl/row-pq.jxl'), 'format=png')).toMatchObject({
      code: 'unsupported_format',
      message: expect.stringContaining('one row high'),
    }));
});

// Until 2023 libjxl always clamped here, so an old djxl gives 20 for both.
test.each([
  [false, 20 + -102 * (-102 / 255)],
  [true, 20],
])('a layer is weighted by an alpha below 0 unless it says to clamp (%s)', async (clamp, expected) => {
  const layers = [
    { value: 20, blend: Blend.replace },
    { value: -102, blend: Blend.alphaWeightedAdd, clamp },
  ];
  expect(pixelAt(await decoded(jxlOf(Channel.alpha, layers)), 4, 4)[0]).toBe(Math.round(expected));
});

test('CMYK is refused by name', async () =>
  expect(
    await failure(jxlOf(Channel.black, [{ value: 9, blend: Blend.replace }]), 'format=png'),
  ).toMatchObject({
    code: 'unsupported_format',
    message: expect.stringContaining('CMYK'),
  }));

describe('compressed boxes', async () => {
  const XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/"><dc:rights>Mine</dc:rights></x:xmpmeta>';
  const tagged = await fromPixels(image)
    .withExif({ IFD0: { Make: 'Pinhole' } })
    .jpeg()
    .toBuffer();
  const exif = (await sharp(tagged).metadata()).exif.subarray(6);
  const packed = (type, data) => box('brob', type, brotliCompressSync(data));
  const containerOf = (before, after = Buffer.alloc(0)) =>
    Buffer.concat([
      box('JXL ', '\r\n\x87\n'),
      box('ftyp', 'jxl ', field(4, 0), 'jxl '),
      before,
      box('jxlp', field(4, 0), codestream.subarray(0, 5)),
      box('jxlp', field(4, 0x80_00_00_01), codestream.subarray(5)),
      after,
    ]);
  const file = containerOf(packed('xml ', XMP), packed('Exif', wrapExif(exif)));

  test('give their EXIF and XMP, from before the codestream and after it', async () => {
    const kept = await sharp(await transformed(file, 'format=jpeg&metadata=keep')).metadata();
    expect([kept.exif.includes('Pinhole'), kept.xmp.includes('Mine')]).toEqual([true, true]);
    expect(JSON.stringify((await runInfo([file], 'full')).exif)).toContain('Pinhole');
    await expectSameForAnyChunking(file, 'format=jpeg&metadata=keep');
  });

  test('are held to the limit on metadata', async () => {
    const limits = { ...DEFAULT_LIMITS, maxMetadataBytes: 10_000 };
    const error = await failure(
      containerOf(packed('xml ', Buffer.alloc(10_001))),
      'format=png&metadata=keep',
      { limits },
    );
    expect(error).toMatchObject({ code: 'too_large', message: expect.stringContaining('METADATA') });
  });

  test('cost no picture if they are damaged', async () => {
    expect(maxDifference(await decoded(containerOf(box('brob', 'xml ', '\xfd\xfd\xfd'))), image)).toBe(0);
  });
});

describe('an animation', () => {
  // Three frames whose red is 40, 80 and 120.
  const file = fixture('jxl/moving.jxl');
  const tens = (frame) => Math.round(pixelAt(frame, 9, 9)[0] / 10);

  test('gives all its frames, and any one alone', async () => {
    const { frames } = await decodeFrames(file);
    expect(frames.map((frame) => [tens(frame), frame.delay]).flat()).toEqual([4, 70, 8, 70, 12, 70]);
    expect(tens(await decoded(file, 'frame=1'))).toBe(8);
  });

  test('is written with no warning', async () => {
    const { data, warnings } = await run(file, 'format=gif');
    expect([(await sharp(data).metadata()).pages, warnings.size]).toEqual([3, 0]);
  });
});
