import { readFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { ours, tagged } from '../seeds.js';

const [withAlpha, boxed] = await ours(
  await tagged().png().toBuffer(),
  'format=jxl&alpha=0.5',
  'format=jxl&metadata=keep',
);

const packed = Buffer.concat([
  Buffer.from('....brobxml '),
  brotliCompressSync('<dc:rights>Mine, all mine</dc:rights>'),
]);
packed.writeUInt32BE(packed.length);
const firstMetadata = boxed.indexOf('Exif') - 4;

export const seeds = [
  withAlpha,
  Buffer.concat([boxed.subarray(0, firstMetadata), packed, boxed.subarray(firstMetadata)]),
  ...['colour/pq.jxl', 'jxl/moving.jxl'].map((name) =>
    readFileSync(new URL(`../../test/fixtures/${name}`, import.meta.url)),
  ),
];
