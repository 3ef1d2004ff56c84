import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { pixelAt, pixelsOf } from '../../support/images.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const samplesIn = async (file) => [...(await pixelsOf(await transformed(file, 'format=png'))).data];

describe('a GIF', () => {
  /** 2x1, with no palette, and the indices 0 and 1. */
  const bare = hex('474946383961 0200 0100 00 00 00 2c 0000 0000 0200 0100 00 02 02 440a 00');

  it('keeps a first frame that has no control block', async () => {
    const file = fixture('odd/first-no-delay.gif');
    const [red, green, blue] = pixelAt(await pixelsOf(await transformed(file, 'frame=0&format=png')), 4, 4);
    expect(red - Math.max(green, blue)).toBeGreaterThan(128);
    expect((await runInfo([file], 'full')).frames).toBe(3);
  });

  it('with no palette is black and white', async () =>
    expect(await samplesIn(Buffer.concat([bare, hex('3b')]))).toEqual([0, 0, 0, 255, 255, 255]));

  it.each([
    [3, []],
    [300, ['damaged']],
  ])('ends at %i bytes of junk', async (length, warnings) => {
    const result = await run(Buffer.concat([bare, Buffer.alloc(length, 0x77)]), 'format=png');
    expect(await samplesIn(result.data)).toEqual([0, 0, 0, 255, 255, 255]);
    expect([...result.warnings]).toEqual(warnings);
  });
});

describe.each([108, 124])('a plain BMP with a header of %i bytes', (size) => {
  function bmpOf(alphaMask, pixels) {
    const head = Buffer.alloc(14 + size);
    head.write('BM');
    [head.length, size, 2, 1, 0x200001].forEach((value, index) => head.writeUInt32LE(value, 10 + 4 * index));
    head.writeUInt32LE(alphaMask, 14 + 52);
    return Buffer.concat([head, Buffer.from(pixels)]);
  }

  it.each([
    [
      'has the alpha that its mask states',
      0xff000000,
      [1, 2, 3, 40, 5, 6, 7, 80],
      [3, 2, 1, 40, 7, 6, 5, 80],
    ],
    ['is opaque with no mask', 0, [1, 2, 3, 40, 5, 6, 7, 80], [3, 2, 1, 7, 6, 5]],
    ['is opaque if all alpha is 0', 0xff000000, [1, 2, 3, 0, 5, 6, 7, 0], [3, 2, 1, 255, 7, 6, 5, 255]],
  ])('%s', async (_, mask, stored, shown) => expect(await samplesIn(bmpOf(mask, stored))).toEqual(shown));
});
