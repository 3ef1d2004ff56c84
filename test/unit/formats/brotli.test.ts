import { brotliCompressSync, constants } from 'node:zlib';
import { expect, test } from 'vitest';
import { decompressBrotli } from '../../../src/compression/brotli.js';
import { chunked } from '../../support/engine.js';

const text = Buffer.from(Array.from({ length: 40_000 }, (_, index) => `line ${index % 977}`).join('\n'));
const pack = (params = {}) =>
  brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 4, ...params } });
const packed = pack();

async function unpack(chunks, maxBytes = text.length) {
  const pieces = [];
  for await (const piece of decompressBrotli(chunks, maxBytes)) pieces.push(piece);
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
