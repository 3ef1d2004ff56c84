import { describe, expect, it } from 'vitest';
import { failure, transformed } from '../../support/engine.js';
import { decodeFrames, visibleRgba } from '../../support/frames.js';
import { fromPixels, maxDifference, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

function bmpOf({ width, height, bits, compression = 0, table = [] }, pixels) {
  const head = Buffer.alloc(54, 'BM'.padEnd(54, '\0'));
  const fields = [54 + 4 * table.length, 40, width, height, 1 + (bits << 16), compression];
  fields.forEach((value, index) => head.writeInt32LE(value, 10 + 4 * index));
  return Buffer.concat([head, Buffer.from(Uint32Array.from(table).buffer), Buffer.from(pixels)]);
}

const GREYS = [0x090909, 0x111111, 0x222222];
const firstFrame = async (file) => (await decodeFrames(file)).frames[0];

const FILES = [
  [
    'padded rows from the bottom up',
    { width: 1, height: 2, bits: 24 },
    [1, 2, 3, 0, 4, 5, 6],
    [6, 5, 4, 3, 2, 1],
  ],
  [
    'rows from the top down',
    { width: 1, height: -2, bits: 32 },
    [1, 2, 3, 9, 4, 5, 6, 9],
    [3, 2, 1, 6, 5, 4],
  ],
  ['one bit', { width: 3, height: 1, bits: 1, table: [0xffffff, 0] }, [0b0100_0000], [255, 0, 255]],
  [
    'an index that the palette lacks',
    { width: 2, height: 1, bits: 8, table: [0x010203] },
    [0, 7],
    [1, 2, 3, 0, 0, 0],
  ],
  [
    'bit fields',
    { width: 1, height: 1, bits: 16, compression: 3, table: [0xf800, 0x7e0, 0x1f] },
    [0x10, 0xfc],
    [255, 130, 132],
  ],
  [
    '8-bit runs that move and overshoot',
    { width: 3, height: 3, bits: 8, compression: 1, table: GREYS },
    [0, 3, 1, 2, 1, 0, 0, 0, 0, 2, 1, 1, 200, 2],
    [9, 0x22, 0x22, 9, 9, 9, 0x11, 0x22, 0x11],
  ],
  [
    '4-bit runs',
    { width: 6, height: 1, bits: 4, compression: 2, table: GREYS },
    [3, 0x12, 0, 3, 0x20, 0x10],
    [0x11, 0x22, 0x11, 0x22, 9, 0x11],
  ],
];

describe('reading BMP', () => {
  it.each(FILES)('reads %s', async (_, facts, pixels, expected) => {
    const file = bmpOf(facts, pixels);
    expect([...(await firstFrame(file)).data]).toEqual(expected);
    await expectSameForAnyChunking(file);
    await expectTruncationRefused(file);
  });

  it.each([
    ['too_large', /pixels/, { width: 100_000, height: 100_000, bits: 24 }],
    ['corrupt_image', /size of -1x1/, { width: -1, height: 1, bits: 24 }],
    ['corrupt_image', /7 bits/, { width: 1, height: 1, bits: 7, table: GREYS }],
    ['corrupt_image', /masks/, { width: 1, height: 1, bits: 32, compression: 3, table: [5, 2, 8] }],
    ['unsupported_format', /64 bits/, { width: 1, height: 1, bits: 64 }],
  ])('refuses with %s: %s', async (code, message, facts) => {
    expect(await failure(bmpOf(facts, Buffer.alloc(8)))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  it('does not take text that starts with BM', async () => {
    expect((await failure(Buffer.from('BMX bicycles are for racing.'))).message).toMatch(/plain text/);
  });
});

describe('writing BMP', () => {
  it.each([
    [1, 24, 54 + 112 * 21],
    [2, 32, 138 + 148 * 21],
    [3, 24, 54 + 112 * 21],
    [4, 32, 138 + 148 * 21],
  ])('writes %i channels in %i bits', async (channels, bits, length) => {
    const image = scene(37, 21, channels);
    const written = await transformed(await fromPixels(image).png().toBuffer(), 'format=bmp&dpi=254');
    expect([written.length, written.readUInt32LE(2), written[28], written.readUInt32LE(38)]).toEqual([
      length,
      length,
      bits,
      10_000,
    ]);
    expect(maxDifference(visibleRgba(await firstFrame(written)), visibleRgba(image))).toBe(0);
  });
});
