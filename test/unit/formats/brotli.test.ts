import { brotliCompressSync, constants } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { decompressBrotli } from '../../../src/compression/brotli.js';
import { BrotliStreams } from '../../../src/workers/brotli-streams.js';
import { chunked } from '../../support/engine.js';

const text = Buffer.from(Array.from({ length: 40_000 }, (_, index) => `line ${index % 977}`).join('\n'));
const pack = (params = {}) =>
  brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 4, ...params } });
const packed = pack();

async function unpack(chunks, maxBytes = text.length, open = undefined) {
  const pieces = [];
  for await (const piece of decompressBrotli(chunks, maxBytes, open)) pieces.push(piece);
  return Buffer.concat(pieces);
}

test.each([[[packed.length]], [[1, 0, 300]]])('gives the bytes back from chunks of %j', async (sizes) => {
  expect((await unpack(chunked(packed, sizes))).equals(text)).toBe(true);
});

test('stops at its limit', async () => {
  await expect(unpack([packed], text.length - 1)).rejects.toMatchObject({ code: 'too_large' });
});

test.each([
  ['no data', Buffer.alloc(0)],
  ['a cut stream', packed.subarray(0, -1)],
  ['junk', Buffer.alloc(50, 0xfd)],
  ['a large window', pack({ [constants.BROTLI_PARAM_LARGE_WINDOW]: 1, [constants.BROTLI_PARAM_LGWIN]: 30 })],
])('refuses %s', async (_, data) => {
  await expect(unpack([data])).rejects.toMatchObject({ code: 'corrupt_image' });
});

test('streams in a thread keep apart, fail when it ends, and start another', async () => {
  const streams = new BrotliStreams();
  onTestFinished(() => streams.close());
  const inThread = (data) => unpack(chunked(data, [300]), Infinity, () => streams.open());
  const [whole, cut] = await Promise.allSettled([inThread(packed), inThread(packed.subarray(0, -1))]);
  expect([whole.value.equals(text), cut.reason.code]).toEqual([true, 'corrupt_image']);
  const interrupted = inThread(packed);
  streams.close();
  await expect(interrupted).rejects.toThrow('ended');
  expect((await inThread(packed)).equals(text)).toBe(true);
});
