import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { extract } from 'tar-stream';
import { expect, test } from 'vitest';
import { carveJpegs, runCarve } from '../../../src/engine/carve.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { chunked } from '../../support/engine.js';
import { fromPixels, paint, random, scene } from '../../support/images.js';

const photo = (width, options) =>
  fromPixels(scene(width, 64))
    .jpeg({ optimiseCoding: false, quality: 95, ...options })
    .toBuffer();
const [plain, progressive, thumbnail] = await Promise.all([
  photo(160),
  photo(90, { progressive: true }),
  photo(8),
]);

function segment(marker, ...parts) {
  const body = Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );
  return Buffer.concat([Buffer.of(0xff, marker, (body.length + 2) >> 8, (body.length + 2) & 255), body]);
}

const withSegment = (file, added) => Buffer.concat([file.subarray(0, 2), added, file.subarray(2)]);
const jfif = (file) => withSegment(file, segment(0xe0, 'JFIF\0\x01\x01\0\0\x01\0\x01\0\0'));

/** An empty first directory, and a second that places a thumbnail right after itself. */
const TIFF = Buffer.from(
  '4d4d002a00000008' + '00000000000e' + '0001' + '020100040000000100000020' + '00000000',
  'hex',
);
const camera = withSegment(plain, segment(0xe1, 'Exif\0\0', TIFF, jfif(thumbnail), Buffer.alloc(9000, 1)));

function junk(length, seed = 1) {
  const next = random(seed);
  return Buffer.from(Array.from({ length }, () => 256 * next()));
}

async function carved(parts, sizes = [1 << 20], host = {}) {
  const files = [];
  for await (const file of carveJpegs(chunked(Buffer.concat(parts), sizes), host)) files.push(file);
  return files;
}

const outline = (files) => files.map(({ offset, length, complete }) => [offset, length, complete]);

test.each([[[1]], [[7, 500]], [[1 << 20]]])(
  'finds files at any offset, without thumbnails or slack, in chunks of %j',
  async (sizes) => {
    const files = await carved([junk(33), camera, progressive, junk(1001), plain], sizes);
    expect(files.map(({ bytes }) => Buffer.from(bytes))).toEqual([camera, progressive, plain]);
    expect(files[1]).toMatchObject({
      name: '001.jpg',
      offset: 33 + camera.length,
      width: 90,
      height: 64,
      complete: true,
    });
  },
);

test('ignores stray start markers, and finds a file within their reach', async () => {
  const strays = Array.from({ length: 256 }, (_, marker) => [
    Buffer.of(0xff, 0xd8, 0xff, marker),
    junk(40, marker),
  ]).flat();
  expect(outline(await carved([...strays, plain, junk(70_000)]))).toEqual([[256 * 44, plain.length, true]]);
});

test.each([
  ['nothing', Buffer.alloc(0)],
  ['blank space', Buffer.alloc(700)],
  ['erased space', Buffer.alloc(700, 0xff)],
  ['other data', junk(3000)],
])('a file that is cut anywhere and followed by %s does not swallow the next', async (_, gap) => {
  for (const file of [camera, jfif(progressive)]) {
    for (let cut = 24; cut < file.length - 2; cut += 61) {
      const next = jfif(plain);
      const files = await carved([file.subarray(0, cut), gap, next]);
      expect(outline(files), `cut at ${cut}`).toEqual([
        [0, expect.any(Number), false],
        [cut + gap.length, next.length, true],
      ]);
    }
  }
});

test.each([
  ['zeros', Buffer.alloc(512)],
  ['other data', junk(2048)],
])('marks a file whose middle is overwritten with %s', async (_, patch) => {
  const damaged = Buffer.from(plain);
  damaged.set(patch, 1500);
  expect(await carved([damaged])).toMatchObject([{ complete: false, width: 160 }]);
});

test('does not take a flat area for a blank sector', async () => {
  const flat = await fromPixels(paint(512, 512, 1, () => [128]))
    .jpeg()
    .toBuffer();
  expect(flat.includes(Buffer.alloc(512))).toBe(true);
  expect(outline(await carved([flat]))).toEqual([[0, flat.length, true]]);
});

test('cuts a file at a sixth of the memory limit, and keeps to the byte limit', async () => {
  const limits = { ...DEFAULT_LIMITS, maxJobMemory: 6 * 50_000 };
  const endless = [plain.subarray(0, 2000), Buffer.alloc(200_000, 1), plain];
  expect(outline(await carved(endless, [999], { limits }))).toEqual([
    [0, 50_000, false],
    [202_000, plain.length, true],
  ]);
  await expect(
    buffer(runCarve([plain], { limits: { ...DEFAULT_LIMITS, maxBytes: 9 } })),
  ).rejects.toMatchObject({ code: 'too_large' });
  await expect(buffer(runCarve([]))).rejects.toMatchObject({ code: 'invalid_request' });
});

test('writes a tar of the files and a manifest', async () => {
  const entries = {};
  for await (const entry of Readable.from(runCarve([junk(5), plain, camera.subarray(0, 30)])).pipe(extract()))
    entries[entry.header.name] = await buffer(entry);
  expect(Object.keys(entries)).toEqual(['000.jpg', '001.jpg', 'manifest.json']);
  expect(entries['000.jpg']).toEqual(plain);
  expect(JSON.parse(entries['manifest.json'])).toEqual([
    { name: '000.jpg', offset: 5, length: plain.length, width: 160, height: 64, complete: true },
    { name: '001.jpg', offset: 5 + plain.length, length: 30, width: null, height: null, complete: false },
  ]);
});

test('lets go of its input when the reader of the tar leaves', async () => {
  const closed = new Promise((resolve) => {
    function* endless() {
      try {
        for (;;) yield plain;
      } finally {
        resolve(true);
      }
    }
    const tar = runCarve(endless());
    void tar.next().then(() => tar.return());
  });
  expect(await closed).toBe(true);
});

test('an empty scan header before any frame header is no file', async () => {
  const acTable = segment(0xc4, Buffer.of(0x10, 1), Buffer.alloc(15), Buffer.of(1));
  const files = await carved([Buffer.of(0xff, 0xd8), acTable, segment(0xda), junk(50), plain]);
  expect(files.map(({ length }) => length)).toEqual([plain.length]);
});
