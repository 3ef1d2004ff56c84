import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run, transformed } from '../../support/engine.js';
import { decodeFrames, visibleRgba } from '../../support/frames.js';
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
import { chunksOf, headerChunk, packRows, pngOf, uint32s } from '../../support/png.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
];
/** After the last pixel: the end of the deflate stream, its checksum, a CRC and IEND. */
const TAIL_BYTES = 2 + 4 + 4 + 12;
const PIXELS = ['IDAT', packRows(ROWS)];
const tiny = (...chunks) => pngOf([headerChunk(3, 2), ...chunks, ['IEND']]);
const firstFrame = async (file) => (await decodeFrames(file)).frames[0];
const samplesIn = async (file) => [...(await firstFrame(file)).data];
const photo = (options, channels = 3) =>
  fromPixels(scene(61, 45, channels))
    .png(options)
    .toBuffer();
const typesIn = (file) => chunksOf(file).map(([type]) => type);
/** The bit depth and colour type. */
const storageOf = (file) => [file[24], file[25]];

function flipped(file, at) {
  const copy = Buffer.from(file);
  copy[at] ^= 1;
  return copy;
}

describe('reading PNG', () => {
  const layouts = [1, 2, 3, 4].flatMap((channels) => [
    [channels, 'b-w', 'srgb'],
    [channels, 'grey16', 'rgb16'],
  ]);

  it.each(layouts)('undoes every filter for %i channels as %s or %s', async (channels, grey, colour) => {
    const next = random(channels);
    const bits = grey === 'b-w' ? 8 : 16;
    const stride = 1 + (37 * channels * bits) / 8;
    // Small residuals make the ties that Paeth's predictor must break in the right order.
    const residual = (at) => (at < 20 * stride ? 3 * next() - 1.5 : 256 * next());
    const rows = Uint8Array.from({ length: 40 * stride }, (_, at) =>
      at % stride ? residual(at) : 5 * next(),
    );
    const file = pngOf([
      headerChunk(37, 40, bits, [0, 4, 2, 6][channels - 1]),
      ['IDAT', deflateSync(rows)],
      ['IEND'],
    ]);
    const samples = (png) =>
      sharp(png)
        .toColourspace(bits === 8 ? 'srgb' : colour)
        .raw({ depth: 'ushort' })
        .toBuffer();
    expect((await samples(await transformed(file))).equals(await samples(file))).toBe(true);
  });

  it.each([{}, { progressive: true }, { palette: true, colours: 16 }])(
    'reads %o however it arrives',
    async (options) => {
      const file = await photo(options, 4);
      expect(maxDifference(await firstFrame(file), await pixelsOf(file))).toBe(0);
      await expectSameForAnyChunking(file);
      await expectTruncationRefused(file, { spare: TAIL_BYTES });
    },
  );

  it.each(
    Object.entries({
      'trailing bytes': Buffer.concat([tiny(PIXELS), Buffer.from('trailer')]),
      'no IEND': pngOf([headerChunk(3, 2), PIXELS]),
      'a damaged ancillary chunk': flipped(tiny(['tEXt', 'Title\0x'], PIXELS), 47),
      'a profile that does not inflate': tiny(['iCCP', 'name\0\0junk'], PIXELS),
      'a tRNS of the wrong size': tiny(['tRNS', [1]], PIXELS),
      'surplus rows': tiny([
        'IDAT',
        deflateSync(Buffer.concat([Buffer.of(0, 1, 2, 3, 0, 4, 5, 6), Buffer.alloc(5e6)])),
      ]),
      'bytes after the zlib stream': tiny([...PIXELS, 'more']),
      'no Adler checksum': tiny(['IDAT', PIXELS[1].subarray(0, -4)]),
      'empty and one-byte IDAT chunks': tiny(['IDAT'], ...[...PIXELS[1]].map((byte) => ['IDAT', [byte]]), [
        'IDAT',
      ]),
    }),
  )('tolerates %s', async (_, file) => {
    expect(await samplesIn(file)).toEqual(ROWS.flat());
  });

  it.each([
    [/CRC of its IDAT/, flipped(tiny(PIXELS), tiny(PIXELS).length - 13)],
    [/checksum is wrong/, tiny(['IDAT', flipped(PIXELS[1], PIXELS[1].length - 1)])],
    [/cannot be decompressed/, tiny(['IDAT', 'not zlib'])],
    [/fewer rows/, tiny(['IDAT', packRows(ROWS.slice(1))])],
    [/filter type/, tiny(['IDAT', deflateSync(Buffer.alloc(8, 5))])],
    [/critical chunk, ABCD/, tiny(['ABCD'], PIXELS)],
    [/no palette/, pngOf([headerChunk(3, 2, 8, 3), PIXELS])],
    [/before any pixel data/, tiny()],
    [/size of 0x2/, pngOf([headerChunk(0, 2), PIXELS])],
  ])('refuses with %s', async (message, file) => {
    expect(await failure(file)).toMatchObject({
      code: 'corrupt_image',
      message: expect.stringMatching(message),
    });
  });

  it('refuses a huge size from the first 33 bytes', async () => {
    expect((await failure(pngOf([headerChunk(100_000, 100_000)]))).code).toBe('too_large');
  });

  it.each([
    ['zTXt', 'Title\0\0'],
    ['iTXt', 'XML:com.adobe.xmp\0\x01\0\0\0'],
    ['iCCP', 'name\0\0'],
  ])('refuses a bomb in %s', async (...start) => {
    const limits = { ...DEFAULT_LIMITS, maxMetadataBytes: 100_000 };
    const error = await failure(tiny([...start, deflateSync(Buffer.alloc(1e6))], PIXELS), 'metadata=keep', {
      limits,
    });
    expect(error).toMatchObject({ code: 'too_large', message: expect.stringMatching(/MAX_METADATA_BYTES/) });
  });

  it('reads text of all three kinds, and trailing text in full detail only', async () => {
    const file = tiny(
      ['tEXt', 'Title\0Caf\xe9'],
      ['iTXt', 'Author\0\x01\0ja\0\0', deflateSync('北斎')],
      PIXELS,
      ['zTXt', 'Comment\0\0', deflateSync('late')],
    );
    expect((await runInfo([file], 'header')).metadata).toEqual({ title: 'Café', author: '北斎' });
    expect((await runInfo([file], 'full')).metadata.comment).toBe('late');
  });

  it('turns the image as eXIf says', async () => {
    const file = await fromPixels(scene(20, 10)).withMetadata({ orientation: 6 }).png().toBuffer();
    expect(await runInfo([file], 'header')).toMatchObject({ width: 10, height: 20, orientation: 6 });
  });

  it('gives the rows that a truncated file has when lenient', async () => {
    const file = await photo();
    const { data, warnings } = await run(file.subarray(0, file.length / 2), 'lenient=true');
    const [whole, part] = [await pixelsOf(file), await pixelsOf(data)];
    expect([...warnings]).toEqual(['truncated']);
    expect(part.data.subarray(0, 61 * 3 * 18)).toEqual(whole.data.subarray(0, 61 * 3 * 18));
    expect(pixelAt(part, 30, 44)).toEqual([0, 0, 0]);
  });

  it('gives a coarse picture of a truncated interlaced file when lenient', async () => {
    const file = await photo({ progressive: true });
    const part = await transformed(file.subarray(0, file.length / 3), 'lenient=true');
    expect(psnr(await pixelsOf(part), await pixelsOf(file))).toBeGreaterThan(28);
  });
});

describe('writing PNG', () => {
  it.each([1, 2, 3, 4])('keeps %i channels exactly, over several bands', async (channels) => {
    const file = await fromPixels(scene(401, 350, channels))
      .png()
      .toBuffer();
    const written = await transformed(file);
    expect(storageOf(written)).toEqual(storageOf(file));
    expect(maxDifference(await pixelsOf(written), await pixelsOf(file))).toBe(0);
    expect(written.length).toBeLessThan(file.length);
  });

  it('leaves repeated shapes unfiltered, which is smaller', async () => {
    const next = random(3);
    const glyphs = Array.from({ length: 20 }, () => Array.from({ length: 64 }, () => 255 * next()));
    const text = Array.from({ length: 2500 }, () => glyphs[Math.floor(20 * next())]);
    const page = paint(400, 400, 3, (x, y) =>
      Array(3).fill(text[(y >> 3) * 50 + (x >> 3)][(y % 8) * 8 + (x % 8)]),
    );
    const file = await fromPixels(page).png().toBuffer();
    expect((await transformed(file)).length).toBeLessThan(1.05 * file.length);
  });

  it.each([1, 2, 4, 16])('writes grey at depth=%i, and keeps 1 and 16 bits unasked', async (depth) => {
    const top = Math.min(2 ** depth - 1, 255);
    const levels = paint(13, 5, 1, (x, y) => [(((x + y) % (top + 1)) * 255) / top]);
    const written = await transformed(await fromPixels(levels).png().toBuffer(), `depth=${depth}`);
    expect(storageOf(written)).toEqual([depth, 0]);
    expect(maxDifference(await pixelsOf(sharp(written).toColourspace('b-w')), levels)).toBe(0);
    expect(storageOf(await transformed(written))).toEqual([depth === 2 || depth === 4 ? 8 : depth, 0]);
  });

  it.each([
    [2, 1],
    [4, 2],
    [11, 4],
    [200, 8],
  ])('indexes %i colours exactly in %i bits', async (count, bits) => {
    const colourOf = (index) => [index, 255 - index, 7, index % 3 ? 255 : index];
    const image = paint(67, 9, 4, (x, y) => colourOf((x + 67 * y) % count));
    const written = await transformed(await fromPixels(image).png().toBuffer(), 'colors=256');
    expect(storageOf(written)).toEqual([bits, 3]);
    expect(maxDifference(visibleRgba(await pixelsOf(written)), visibleRgba(image))).toBe(0);
  });

  it('keeps a palette only when no format is named', async () => {
    const file = await photo({ palette: true, colours: 16 });
    expect(storageOf(await transformed(file, 'w=40'))).toEqual([8, 3]);
    expect(storageOf(await transformed(file, 'w=40&format=png'))).toEqual([8, 2]);
  });

  it.each([
    ['Café\nau lait', 'tEXt'],
    ['北斎', 'iTXt'],
    ['a\r\x07b', 'iTXt'],
    ['Ã©', 'iTXt'],
  ])('writes %j as %s', async (title, type) => {
    const written = await transformed(tiny(PIXELS), `title=${encodeURIComponent(title)}`);
    expect(typesIn(written)).toEqual(['IHDR', type, 'IDAT', 'IEND']);
    expect((await runInfo([written], 'header')).metadata).toEqual({ title });
  });

  it('writes the resolution', async () => {
    expect((await sharp(await transformed(tiny(PIXELS), 'dpi=300')).metadata()).density).toBe(300);
  });
});

describe('APNG', () => {
  const [KEEP, CLEAR, RESTORE] = [0, 1, 2];
  const control = ({ x = 0, width = 3, disposal = KEEP, blend = 0, delay = [1, 10] }) => [
    'fcTL',
    uint32s(0, width, 1, x, 0, delay[0] * 0x10000 + delay[1]),
    [disposal, blend],
  ];
  const frame = (placement, row) => [control(placement), ['fdAT', uint32s(0), packRows([row])]];
  const numbered = (chunks, next = 0) =>
    chunks.map(([type, data, ...rest]) =>
      type === 'IDAT' ? [type, data] : [type, uint32s(next++), data.subarray(4), ...rest],
    );
  const unnumbered = (count, ...chunks) =>
    pngOf([headerChunk(3, 1, 8, 4), ['acTL', uint32s(count, 3)], ...chunks, ['IEND']]);
  const animation = (count, ...chunks) => unnumbered(count, ...numbered(chunks));
  const base = ['IDAT', packRows([[100, 255, 100, 255, 100, 255]])];
  const file = animation(
    4,
    control({}),
    base,
    ...frame({ x: 1, width: 2, blend: 1, disposal: RESTORE, delay: [5, 0] }, [200, 51, 9, 0]),
    ...frame({ width: 1, disposal: CLEAR, delay: [100, 1] }, [7, 8]),
    ...frame({ x: 2, width: 1 }, [50, 255]),
  );
  const composed = [
    [100, [100, 255, 100, 255, 100, 255]],
    [50, [100, 255, 120, 255, 100, 255]],
    [100_000, [7, 8, 100, 255, 100, 255]],
    [100, [0, 0, 100, 255, 50, 255]],
  ];
  const framesIn = async (png) =>
    (await decodeFrames(png)).frames.map(({ delay, data }) => [delay, [...data]]);

  it('blends and disposes', async () => {
    expect(await framesIn(file)).toEqual(composed);
    await expectSameForAnyChunking(file);
    await expectTruncationRefused(file, { spare: TAIL_BYTES });
  });

  it('writes frames, delays and the loop count back', async () => {
    const written = await transformed(file);
    expect(await framesIn(written)).toEqual(composed);
    expect(await runInfo([written], 'full')).toMatchObject({
      frames: 4,
      loop: 3,
      delays: composed.map(([delay]) => delay),
    });
  });

  it('gives all frames one palette', async () => {
    const written = await transformed(file, 'colors=16');
    const rgbaIn = async (png) => (await decodeFrames(png)).frames.map(visibleRgba);
    expect(storageOf(written)).toEqual([4, 3]);
    expect(await rgbaIn(written)).toEqual(await rgbaIn(file));
  });

  it('passes over a default image that is no frame', async () => {
    expect(await samplesIn(animation(1, base, ...frame({ width: 1 }, [1, 2])))).toEqual([1, 2, 0, 0, 0, 0]);
  });

  it('writes one frame as an ordinary PNG', async () => {
    expect(typesIn(await transformed(file, 'frames=3-9'))).toEqual(['IHDR', 'IDAT', 'IEND']);
  });

  const blank = frame({}, Array(6).fill(0));

  it.each(
    Object.entries({
      'a frame outside the image': animation(2, control({}), base, ...frame({ x: 1 }, Array(6).fill(0))),
      'a first frame that is too small': animation(2, control({ width: 1 }), base, ...blank),
      'no frames': animation(1, base),
      'too few frames': animation(3, base, ...blank, ...blank),
      'too many frames': animation(1, base, ...blank, ...blank),
      'an impossible count': animation(2 ** 31, base, ...blank),
      'data without control': animation(1, base, blank[1]),
      'control without data': animation(2, base, control({}), ...blank),
      'wrong sequence numbers': unnumbered(2, base, ...blank, ...blank),
    }),
  )('shows the default image for %s', async (_, broken) => {
    const { data, warnings } = await run(broken);
    expect(await framesIn(data)).toEqual([[0, composed[0][1]]]);
    expect([...warnings]).toEqual(['animation-dropped']);
    expect(await runInfo([broken], 'full')).toMatchObject({ animated: false, frames: 1 });
  });
});
