import { constants, crc32, deflateSync, inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Deflater } from '../../../src/compression/deflater.js';
import { Inflater, inflateWhole, sourceOf } from '../../../src/compression/inflater.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { random, scene } from '../../support/images.js';

const job = { pause: () => undefined };
const inflated = async (bytes) => {
  const result = await inflateWhole(bytes, job, async () => undefined);
  return result && Buffer.from(result);
};

const next = random(7);
const bytesOf = (length, byteAt) => Buffer.from(Uint8Array.from({ length }, (_, at) => byteAt(at)));

/** Copies of every length from every distance, between noise. */
function echoes(length) {
  const bytes = bytesOf(length, () => 256 * next());
  for (let at = 1; at < length; at += Math.floor(4 * next())) {
    const distance = Math.min(Math.floor(2 ** (15.1 * next())), at);
    for (let left = 2 ** (9 * next()); left > 0 && at < length; left--, at++)
      bytes[at] = bytes[at - distance];
  }
  return bytes;
}

const SAMPLES = Object.entries({
  'one byte': Buffer.of(9),
  'full bytes': Buffer.alloc(600_000, 255),
  noise: bytesOf(300_000, () => 256 * next()),
  'bytes rare enough for the longest codes': bytesOf(200_000, () => -Math.log2(next()) * 1.5),
  echoes: echoes(500_000),
  pixels: scene(200, 150).data,
});

it('continues a CRC-32 as zlib does, at every length and alignment', () => {
  const workspace = Workspace.acquire(0);
  const bytes = bytesOf(70_000, () => 256 * next());
  const address = workspace.store(bytes);
  const around = (length) => Array.from({ length: 700 }, (_, more) => length + more);
  for (const length of [0, 16_600, 33_300, 69_000].flatMap(around)) {
    const [start, before] = [length % 17, Math.floor(2 ** 32 * next())];
    expect(workspace.kernels.continueCrc(before, address + start, length) >>> 0).toBe(
      crc32(bytes.subarray(start, start + length), before),
    );
  }
  workspace.release();
});

it('inflates two streams by turns in one workspace', async () => {
  const workspace = Workspace.acquire(0);
  const originals = [echoes(900_000), bytesOf(900_000, () => -Math.log2(next()) * 9)];
  const inflaters = originals.map(() => new Inflater(workspace, job, 'The data', 1000));
  for (const [index, inflater] of inflaters.entries())
    await inflater.begin(sourceOf(deflateSync(originals[index])));
  for (let at = 0; at < 900_000; at += 1000) {
    for (const [index, inflater] of inflaters.entries()) {
      await inflater.fill(1000);
      const start = inflater.take(1000);
      expect(originals[index].compare(workspace.bytes, start, start + 1000, at, at + 1000)).toBe(0);
    }
  }
  workspace.release();
});

describe('inflating', () => {
  const { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const settings = [
    { level: 0 },
    { level: 9 },
    { memLevel: 1 },
    ...[Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE].map((strategy) => ({ strategy })),
  ];

  it.each(SAMPLES)('undoes every kind of block that zlib writes for %s', async (_, data) => {
    for (const options of settings)
      expect((await inflated(deflateSync(data, options))).equals(data)).toBe(true);
  });

  it('agrees with zlib on damaged streams', async () => {
    const streams = settings.map((options) => deflateSync(echoes(3000), options));
    for (let round = 0; round < 1500; round++) {
      const stream = Buffer.from(streams[round % streams.length]);
      stream[2 + Math.floor(next() ** 3 * (stream.length - 2))] ^= 1 << (8 * next());
      const ours = await inflated(stream);
      try {
        expect(ours).toEqual(inflateSync(stream));
      } catch (error) {
        if (!error.code?.startsWith('Z_')) throw error;
        // We do without a checksum that is cut off.
        if (error.code !== 'Z_BUF_ERROR') expect(ours).toBeUndefined();
      }
    }
  });
});

describe('deflating', () => {
  function deflated(data, effort, step, noisy = () => false) {
    const workspace = Workspace.acquire(Deflater.memory(step));
    const deflater = new Deflater(workspace, step, effort);
    const pieces = [];
    for (let at = 0; at < data.length; at += step) {
      const piece = data.subarray(at, at + step);
      workspace.bytes.set(piece, deflater.input);
      pieces.push(deflater.write(piece.length, at + step >= data.length, noisy()));
    }
    expect(workspace.allocatedBytes).toBeLessThanOrEqual(Deflater.memory(step));
    workspace.release();
    return Buffer.concat(pieces);
  }

  it.each(SAMPLES)('writes %s so that zlib reads it', (_, data) => {
    for (const [effort, step] of [
      [0, 1001],
      [5, 131_072],
      [10, 40_000],
    ]) {
      expect(inflateSync(deflated(data, effort, step)).equals(data)).toBe(true);
    }
  });

  it.each(SAMPLES)('writes %s so, whichever pieces are called noisy', (_, data) => {
    expect(inflateSync(deflated(data, 5, 20_000, () => next() < 0.5)).equals(data)).toBe(true);
  });

  it.each(SAMPLES.slice(1))('packs %s about as well as zlib', (_, data) => {
    expect(deflated(data, 5, 131_072).length).toBeLessThan(1.1 * deflateSync(data).length);
  });
});
