import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { decodedRgba } from '../../support/decoded.js';
import { visibleRgba } from '../../support/frames.js';
import { fromPixels, maxDifference, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

function icon(entries, type = 1) {
  const directory = Buffer.alloc(6 + 16 * entries.length);
  directory.set([0, 0, type, 0, entries.length]);
  let offset = directory.length;
  for (const [index, { side, bits, data }] of entries.entries()) {
    directory.set([side, side, 0, 0, 1, 0, bits], 6 + 16 * index);
    directory.writeUInt32LE(data.length, 14 + 16 * index);
    directory.writeUInt32LE(offset, 18 + 16 * index);
    offset += data.length;
  }
  return Buffer.concat([directory, ...entries.map(({ data }) => data)]);
}

/** A 2x2 entry whose mask hides the bottom left pixel. `body` is the palette and the rows, bottom one first. */
function bitmap(bits, body) {
  const info = Buffer.alloc(40);
  info.set([40, 0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0, 1, 0, bits]);
  return { side: 2, bits, data: Buffer.from([...info, ...body, 0x80, 0, 0, 0, 0, 0, 0, 0]) };
}

const bilevel = bitmap(1, [0, 0, 0, 0, 255, 255, 255, 0, 0x40, 0, 0, 0, 0x80, 0, 0, 0]);
const deep = (alpha) => bitmap(32, [1, 2, 3, alpha, 4, 5, 6, alpha, 7, 8, 9, alpha, 10, 11, 12, alpha]);
const samplesOf = async (file) => [...(await decodedRgba(file)).data];

describe('icons and cursors', () => {
  it('applies the mask', async () => {
    const expected = [255, 255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 0, 255, 255, 255, 255];
    expect(await samplesOf(icon([bilevel], 2))).toEqual(expected);
    expect((await runInfo([icon([bilevel], 2)], 'header')).format).toBe('cur');
  });

  it('takes the deepest entry, and its alpha channel unless that is empty', async () => {
    expect(await samplesOf(icon([bilevel, deep(99)]))).toEqual([
      9, 8, 7, 99, 12, 11, 10, 99, 3, 2, 1, 99, 6, 5, 4, 99,
    ]);
    expect(await samplesOf(icon([deep(0)]))).toEqual([
      9, 8, 7, 255, 12, 11, 10, 255, 0, 0, 0, 0, 6, 5, 4, 255,
    ]);
  });

  it('takes the largest entry, which may be a PNG larger than the directory can say', async () => {
    const image = scene(300, 300, 4);
    const file = icon([deep(9), { side: 0, bits: 32, data: await fromPixels(image).png().toBuffer() }]);
    expect(await runInfo([file], 'header')).toMatchObject({ format: 'ico', width: 300, height: 300 });
    expect(maxDifference(await decodedRgba(file), visibleRgba(image))).toBe(0);
  });

  it('does not depend on chunking, and refuses a truncated file', async () => {
    await expectSameForAnyChunking(icon([bilevel, deep(99)]));
    await expectTruncationRefused(icon([bilevel, deep(99)]));
  });
});
