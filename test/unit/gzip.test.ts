import { buffer } from 'node:stream/consumers';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { gunzip, inflate } from '../../src/compression/gzip.js';
import { ByteReader } from '../../src/image/byte-reader.js';
import { chunked } from '../support/engine.js';
import { scene } from '../support/images.js';

const data = Buffer.from(scene(400, 300).data);
const unpack = (decode, bytes) =>
  buffer(decode(new ByteReader(chunked(bytes, [1, 7000])), { pause: () => undefined }, 'The file'));

test('gzip members with names follow one another', async () => {
  const member = gzipSync(data);
  const named = Buffer.concat([
    member.subarray(0, 10).fill(8, 3, 4),
    Buffer.from('a.svg\0'),
    member.subarray(10),
  ]);
  const result = await unpack(gunzip, Buffer.concat([named, gzipSync('end')]));
  expect(result.equals(Buffer.concat([data, Buffer.from('end')]))).toBe(true);
});

test.each([deflateSync, deflateRawSync])('deflate is read with and without its wrapper', async (pack) => {
  expect((await unpack(inflate, pack(data))).equals(data)).toBe(true);
});

test('a cut or changed gzip file is refused', async () => {
  const file = gzipSync(data);
  for (const length of [5, 500, file.length - 1])
    await expect(unpack(gunzip, file.subarray(0, length))).rejects.toThrow(/truncated/);
  file[file.length - 8] ^= 1;
  await expect(unpack(gunzip, file)).rejects.toThrow(/checksum/);
});

test('a name of any length is passed over, without a wait for each byte', async () => {
  const file = gzipSync('text');
  file[3] = 8;
  const megabyte = Buffer.alloc(2 ** 20, 'A');
  const reader = new ByteReader([
    file.subarray(0, 10),
    ...Array(2000).fill(megabyte),
    Buffer.of(0),
    file.subarray(10),
  ]);
  const pieces = [];
  for await (const piece of gunzip(reader, { pause: () => undefined }, 'The file')) pieces.push(piece);
  expect(String(Buffer.concat(pieces))).toBe('text');
});
