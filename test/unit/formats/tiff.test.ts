import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { longsField, writeDirectory } from '../../../src/metadata/fields.js';
import { Tag } from '../../../src/formats/tiff/tags.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { decodedRgba } from '../../support/decoded.js';
import { failure, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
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
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';
import { RAW_CATALOG, rawFile } from '../../support/raw.js';

const reference = async (file, options) => visibleRgba(await pixelsOf(sharp(file, options)));
const written = (image, query = '') =>
  transformed(rawFile(image), `format=tiff&${query}`, { catalog: RAW_CATALOG });
const TILES = { tile: true, tileWidth: 32, tileHeight: 16 };

/** A file of one strip, by default of 8-bit grey. Tags go by name. */
function craft(tags, data) {
  const all = {
    BitsPerSample: 8,
    PhotometricInterpretation: 1,
    StripOffsets: 8,
    StripByteCounts: data.length,
    ...tags,
  };
  const fields = Object.entries(all).map(([name, values]) => longsField(Tag[name], [values].flat()));
  const head = Buffer.from('II*\0\0\0\0\0');
  head.writeUInt32LE(8 + data.length, 4);
  return Buffer.concat([head, Buffer.from(data), writeDirectory(fields, 8 + data.length, 0)]);
}

const samplesOf = async (file) => [...(await decodeFrames(file)).frames[0].data];

describe('reading TIFF', () => {
  it.each([
    [3, { compression: 'none' }],
    [1, { compression: 'packbits' }],
    [3, { compression: 'lzw', predictor: 'none' }],
    [4, { compression: 'lzw', ...TILES }],
    [1, { compression: 'deflate', bitdepth: 4, miniswhite: true, predictor: 'none' }],
    [2, { compression: 'deflate', bigtiff: true }],
  ])('agrees with sharp on %i channels with %o', async (channels, options) => {
    const file = await fromPixels(scene(203, 150, channels))
      .tiff(options)
      .toBuffer();
    expect(maxDifference(await decodedRgba(file), await reference(file))).toBe(0);
  });

  it.each([{ quality: 80 }, { quality: 95 }, TILES])('agrees with sharp on JPEG with %o', async (options) => {
    const file = await fromPixels(scene(203, 150))
      .tiff({ compression: 'jpeg', ...options })
      .toBuffer();
    expect(psnr(await decodedRgba(file), await reference(file))).toBeGreaterThan(48);
  });

  it('knows every fax code', async () => {
    // Between blank rows, runs are coded by their length.
    const run = (y) => (y % 2 ? 0 : y < 128 ? y / 2 : (y / 2 - 63) * 64);
    const image = paint(5400, 210, 1, (x, y) => [x >= run(y) && x < 2 * run(y) ? 0 : 255]);
    const file = await fromPixels(image)
      .tiff({ compression: 'ccittfax4', bitdepth: 1, miniswhite: true })
      .toBuffer();
    expect(maxDifference((await decodeFrames(file)).frames[0], image)).toBe(0);
  });

  it('reads fax rows that each start on a byte', async () => {
    // White 2, black 3, white 1; then white 6.
    const tags = {
      ImageWidth: 6,
      ImageLength: 2,
      BitsPerSample: 1,
      PhotometricInterpretation: 0,
      Compression: 2,
    };
    const levels = await samplesOf(craft(tags, [0b0111_10_00, 0b0111_0000, 0b1110_0000]));
    expect(levels).toEqual([255, 255, 0, 0, 0, 255, ...Array(6).fill(255)]);
  });

  it.each([
    [8, [0x80, 0, 0x7f]],
    [16, [0, 0x80, 0x80, 0, 0xff, 0x7f]],
  ])('spreads signed samples of %i bits from black to white', async (BitsPerSample, data) => {
    const image = await decodedRgba(
      craft({ ImageWidth: 3, ImageLength: 1, BitsPerSample, SampleFormat: 2 }, data),
    );
    expect([0, 1, 2].map((x) => pixelAt(image, x, 0)[0])).toEqual([0, 128, 255]);
  });

  it.each([
    ['lab.tif', 16, [197, 61, 41], 6],
    ['cmyk-alpha.tif', 48, [255, 0, 0], 4],
  ])('reads %s', async (name, y, colour, tolerance) => {
    const pixel = pixelAt(await decodedRgba(fixture(`odd/${name}`)), 24, y);
    colour.forEach((level, channel) =>
      expect(Math.abs(pixel[channel] - level)).toBeLessThanOrEqual(tolerance),
    );
  });

  it.each(['lab', 'labs'])("reads sharp's %s as the picture that it was made of", async (space) => {
    const image = scene(40, 30);
    const file = await fromPixels(image).toColourspace(space).tiff({ compression: 'lzw' }).toBuffer();
    expect((await runInfo([file], 'header')).colorSpace).toBe('lab');
    expect(psnr(await decodedRgba(file), visibleRgba(image))).toBeGreaterThan(40);
  });

  it('reads subsampled YCbCr', async () => {
    const tags = { ImageWidth: 3, ImageLength: 1, SamplesPerPixel: 3, PhotometricInterpretation: 6 };
    const levels = await samplesOf(craft(tags, [10, 20, 0, 0, 128, 128, 76, 0, 0, 0, 85, 255]));
    expect(levels).toEqual([10, 10, 10, 20, 20, 20, 254, 0, 0]);
  });

  it.each([
    [0, [50]],
    [1, [125, 102]],
    [2, [50, 102]],
  ])('reads an extra sample of kind %i', async (ExtraSamples, expected) => {
    expect(
      await samplesOf(craft({ ImageWidth: 1, ImageLength: 1, SamplesPerPixel: 2, ExtraSamples }, [50, 102])),
    ).toEqual(expected);
  });

  it.each([{ compression: 'lzw', ...TILES }, { compression: 'deflate' }, { compression: 'jpeg' }])(
    'does not depend on chunking, and refuses a truncated file (%o)',
    async (options) => {
      const file = await fromPixels(scene(40, 30)).tiff(options).toBuffer();
      await expectSameForAnyChunking(file, 'format=tiff');
      await expectTruncationRefused(await transformed(file, ''), { query: 'format=tiff' });
      await expectTruncationRefused(file.subarray(0, file.readUInt32LE(4) + 100), { query: 'format=tiff' });
    },
  );

  it('keeps neither the data before a late directory for facts, nor that behind an early one for pixels', async () => {
    const limits = { ...DEFAULT_LIMITS, maxJobMemory: 4 << 20 };
    const next = random(1);
    const data = new Uint8Array(2000 * 3000).map(() => next() * 256);
    const late = craft({ ImageWidth: 2000, ImageLength: 3000 }, data);
    expect(await runInfo([late], 'header', { limits })).toMatchObject({ width: 2000, height: 3000 });
    expect((await failure(late, 'crop=0,0,9,9', { limits })).code).toBe('too_large');
    const corner = await transformed(await transformed(late, 'effort=0'), 'crop=1998,2999,2,1', { limits });
    expect(await samplesOf(corner)).toEqual([...data.subarray(-2)]);
  });

  it.each([
    [{ Compression: 34712 }, 'unsupported_format', /JPEG 2000/],
    [{ PhotometricInterpretation: 32803 }, 'unsupported_format', /camera raw/],
    [{ NewSubfileType: 1, SubIFDs: 99 }, 'unsupported_format', /camera raw/],
    [{ ImageWidth: 1e5, ImageLength: 1e5 }, 'too_large', /MAX_PIXELS/],
    [{ TileWidth: 1e6, TileLength: 1e6 }, 'too_large', /MAX_PIXELS/],
    [{ TileWidth: 0 }, 'corrupt_image', /parts of 0x0/],
    [{ RowsPerStrip: 1 }, 'corrupt_image', /4 strips/],
    [{ Compression: 8 }, 'corrupt_image', /deflate/],
    [{ Compression: 32773 }, 'corrupt_image', /too little/],
  ])('refuses %o', async (tags, code, message) => {
    const error = await failure(craft({ ImageWidth: 4, ImageLength: 4, ...tags }, [1, 2, 3]), 'format=tiff');
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('writing TIFF', () => {
  it.each([1, 2, 3, 4])('keeps %i channels, in 8 and 16 bits', async (channels) => {
    const image = scene(301, 170, channels);
    for (const depth of [8, 16]) {
      const file = await written(image, `depth=${depth}`);
      expect(await sharp(file).metadata()).toMatchObject({
        channels,
        depth: depth === 8 ? 'uchar' : 'ushort',
      });
      expect(maxDifference(await reference(file), visibleRgba(image))).toBe(0);
      expect(maxDifference(await decodedRgba(file), visibleRgba(image))).toBe(0);
    }
  });

  it('keeps a bilevel image at one bit', async () => {
    const source = await fromPixels(scene(83, 45, 1))
      .tiff({ compression: 'ccittfax4', bitdepth: 1 })
      .toBuffer();
    const file = await transformed(source, '');
    expect((await runInfo([file], 'header')).bitDepth).toBe(1);
    expect(maxDifference(await reference(file), await reference(source))).toBe(0);
  });

  it('writes the resolution and text', async () => {
    const file = await written(scene(9, 9), 'dpi=300&author=Zo%C3%AB&title=ab');
    expect((await sharp(file).metadata()).density).toBe(300);
    expect((await runInfo([file], 'header')).metadata).toEqual({ author: 'Zoë', title: 'ab' });
  });

  it('makes a page of each frame, and frames of pages', async () => {
    const { data } = scene(21, 45);
    const gif = await sharp(data, { raw: { width: 21, height: 45, channels: 3, pageHeight: 15 } })
      .gif()
      .toBuffer();
    const file = await transformed(gif, 'format=tiff');
    expect(maxDifference(await reference(file, { pages: -1 }), await reference(gif, { pages: -1 }))).toBe(0);
    const lastTwo = await transformed(file, 'frames=1-2');
    expect(
      maxDifference(await reference(lastTwo, { pages: -1 }), await reference(gif, { page: 1, pages: 2 })),
    ).toBe(0);
  });
});
