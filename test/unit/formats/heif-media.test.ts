import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader } from '../../../src/image/byte-reader.js';
import { TruncatedError } from '../../../src/image/errors.js';
import { MediaData } from '../../../src/isobmff/media.js';
import { chunked } from '../../support/engine.js';

function mediaOf(file, sizes) {
  const job = { reserved: 0, reserve: async (bytes) => void (job.reserved += bytes) };
  return { job, media: new MediaData(new ByteReader(chunked(file, sizes)), job) };
}

async function bytesOf(pieces) {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return Buffer.concat(all);
}

test('any pieces of a file can be read in any order, however it is cut', async () => {
  const file = Uint8Array.from({ length: 600 }, (_, at) => (at * 7) % 251);
  const extent = fc.record({ offset: fc.nat(400), length: fc.nat(200) });
  const locations = fc.array(fc.record({ extents: fc.array(extent, { maxLength: 3 }) }), { maxLength: 6 });
  const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
  const readsAll = async (wanted, cuts, held) => {
    const { media } = mediaOf(file, cuts);
    await media.hold(held);
    const claims = wanted.map((location) => media.claim(location));
    for (const [index, { extents }] of wanted.entries())
      expect(await bytesOf(claims[index])).toEqual(
        Buffer.concat(extents.map(({ offset, length }) => file.subarray(offset, offset + length))),
      );
    await expect(media.finish(file.length + 1)).rejects.toThrow(TruncatedError);
  };
  await fc.assert(fc.asyncProperty(locations, sizes, fc.nat(600), readsAll), {
    seed: 20_261_220,
    numRuns: 300,
  });
});

test('data is paid for only while it waits for its turn', async () => {
  const MIB = 1 << 20;
  const peakOf = async (order) => {
    const { job, media } = mediaOf(new Uint8Array(8 * MIB), [65_536]);
    const claims = order.map((at) => media.claim({ extents: [{ offset: at * MIB, length: MIB }] }));
    for (const claim of claims) await bytesOf(claim);
    return job.reserved / MIB;
  };
  expect(await peakOf([0, 1, 2, 3, 5, 7])).toBeLessThan(0.5);
  expect(await peakOf([7, 5, 3, 2, 1, 0])).toBeGreaterThan(5);
});
