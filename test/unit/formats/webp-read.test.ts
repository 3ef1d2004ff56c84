import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { openInputImage } from '../../../src/engine/opening/input-image.js';
import { JobSession } from '../../../src/engine/session.js';
import { runTransform } from '../../../src/engine/transform.js';
import { parseQuery } from '../../../src/query/parse.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { chunked, failure, run, transformed } from '../../support/engine.js';
import {
  fromPixels,
  maxDifference,
  paint,
  pixelAt,
  pixelsOf,
  psnr,
  random,
  scene,
} from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';
import { chunksOf, codeWord, evenCode, losslessOf, simpleCode, webpOf } from '../../support/webp.js';

const decoded = async (file, query = '') => pixelsOf(await transformed(file, `format=png&effort=0&${query}`));
const webp = (image, options) => fromPixels(image).webp(options).toBuffer();
const LOSSLESS = { lossless: true };

function noise(width, height, channels) {
  const next = random(7);
  return paint(width, height, channels, () =>
    Array.from({ length: channels }, () => 1 + Math.floor(255 * next())),
  );
}

const banded = (colours) => paint(45, 31, 3, (x, y) => [((x * x + 3 * y) % colours) * 3, 90, 200]);
const frames = await Promise.all(
  [1, 2, 3].map((seed) =>
    fromPixels(scene(20, 18, 4, seed))
      .png()
      .toBuffer(),
  ),
);
const animation = (options) =>
  sharp(frames, { join: { animated: true } })
    .webp(options)
    .toBuffer();

const FILES = {
  lossy: await webp(scene(45, 51)),
  'lossy with alpha': await webp(scene(45, 51, 4)),
  lossless: await webp(scene(45, 51), LOSSLESS),
  'lossless with alpha': await webp(scene(45, 51, 4), LOSSLESS),
};

async function opened(file) {
  const session = new JobSession({});
  return openInputImage(session.read([file]), session);
}

describe.each(Object.entries(FILES))('%s', (_, file) => {
  test('is exactly what libwebp gives', async () => {
    expect(maxDifference(await decoded(file), await pixelsOf(file))).toBe(0);
  });
  test('is exact in a crop', async () => {
    const part = sharp(file).extract({ left: 3, top: 5, width: 20, height: 11 });
    expect(maxDifference(await decoded(file, 'crop=3,5,20,11'), await pixelsOf(part))).toBe(0);
  });
  test('does not depend on chunking', () => expectSameForAnyChunking(file));
  test.each(['format=png', 'format=jpeg&w=9', 'format=png&crop=0,0,4,4'])(
    'is refused when truncated, for %s',
    (query) => expectTruncationRefused(file, { query, from: 32, spare: 1 }),
  );

  const shortened = webpOf(
    chunksOf(file).map(([type, data]) => [type, /^VP8[ L]/.test(type) ? data.subarray(0, -40) : data]),
  );
  test.each([
    ['the file', file.subarray(0, -40)],
    ['its chunk', shortened],
  ])('keeps its first rows under lenient if %s ends early', async (_, short) => {
    expect(await failure(short, 'format=png')).toMatchObject({
      code: 'corrupt_image',
      message: expect.stringMatching(/truncated/),
    });
    const { data, warnings } = await run(short, 'format=png&lenient');
    const [image, whole] = [await pixelsOf(data), await pixelsOf(file)];
    expect([...warnings]).toEqual(['truncated']);
    const firstRows = ({ data, width, channels }) => data.subarray(0, 12 * width * channels);
    expect(firstRows(image)).toEqual(firstRows(whole));
    expect(pixelAt(image, 44, 50)).toEqual(image.channels === 4 ? [0, 0, 0, 0] : [128, 128, 128]);
  });
});

test.each([
  [1, 1],
  [2, 17],
  [16, 16],
  [17, 8],
  [33, 9],
  [15, 40],
  [3, 25],
])('%ix%i is exact', async (width, height) => {
  for (const file of [
    await webp(noise(width, height, 4), { quality: 30 }),
    await webp(noise(width, height, 4), LOSSLESS),
  ])
    expect(maxDifference(await decoded(file), await pixelsOf(file))).toBe(0);
});

test.each([2, 4, 16, 70])('a palette of up to %i colours is exact', async (colours) => {
  expect(maxDifference(await decoded(await webp(banded(colours), LOSSLESS)), banded(colours))).toBe(0);
});

describe.each([
  ['lossy', { quality: 100, effort: 0 }],
  ['lossless', { ...LOSSLESS, effort: 0 }],
])('a %s file of many windows', async (_, options) => {
  const file = await webp(noise(400, 400, 3), options);

  test.each([[[1 << 20]], [[7, 12_289, 500]], [[36_864]]])('is exact in chunks of %j', async (sizes) => {
    expect(file.length).toBeGreaterThan(120_000);
    expect(maxDifference(await decoded(chunked(file, sizes)), await pixelsOf(file))).toBe(0);
  });

  test('is decoded while it arrives', async () => {
    let sent = 0;
    function* input() {
      for (const chunk of chunked(file, [4096])) {
        sent += chunk.length;
        yield chunk;
      }
    }
    const { body } = await runTransform({ recipe: parseQuery('format=ppm').recipe, input: input() }, {});
    let received = 0;
    for await (const chunk of body) if ((received += chunk.length) > 100_000) break;
    expect(sent).toBeLessThan(0.7 * file.length);
  });
});

test('lossy planes reach a JPEG with their full range', async () => {
  const colours = [
    [0, 0, 0],
    [255, 255, 255],
    [200, 30, 40],
    [20, 90, 220],
  ];
  const file = await webp(
    paint(256, 64, 3, (x) => colours[x >> 6]),
    { quality: 100 },
  );
  for (const [query, width] of [
    ['format=jpeg&q=100', 256],
    ['format=jpeg&q=100&w=64', 64],
    ['format=png&w=128', 128],
  ]) {
    const image = await pixelsOf(await transformed(file, query));
    for (const [index, colour] of colours.entries()) {
      const found = pixelAt(image, ((index + 0.5) * width) / 4, 8);
      expect(
        Math.max(...found.map((level, channel) => Math.abs(level - colour[channel]))),
      ).toBeLessThanOrEqual(3);
    }
  }
});

test.each([
  [false, (level) => ((level - 16) * 255) / 219],
  [true, (level) => ((level - 128) * 255) / 224 + 128],
])('widening a range, chroma %s, follows its formula', (chroma, formula) => {
  const workspace = Workspace.acquire(0);
  const levels = Uint8Array.from({ length: 256 }, (_, level) => level);
  const at = workspace.store(levels);
  workspace.kernels.widenRange(at, at, 256, chroma);
  for (const level of levels)
    expect(Math.abs(workspace.bytes[at + level] - Math.min(Math.max(formula(level), 0), 255))).toBeLessThan(
      0.51,
    );
  workspace.release();
});

test.each([200, 60])(
  'a lossy picture reduced to %i wide is near the reduction of its pixels',
  async (width) => {
    const file = await webp(scene(320, 243));
    const expected = await decoded(await sharp(file).png().toBuffer(), `w=${width}`);
    expect(psnr(await decoded(file, `w=${width}`), expected)).toBeGreaterThan(36);
  },
);

test.each(['lossy with alpha', 'lossless with alpha'])(
  '%s keeps it though the flags omit it',
  async (name) => {
    const flags = Buffer.of(0, 0, 0, 0, 44, 0, 0, 50, 0, 0);
    const file = webpOf([['VP8X', flags], ...chunksOf(FILES[name]).filter(([type]) => type !== 'VP8X')]);
    expect(maxDifference(await decoded(file), await pixelsOf(FILES[name]))).toBe(0);
    expect(await runInfo([file], 'full')).toMatchObject({ alpha: true, channels: 4 });
  },
);

test.each([
  ['gradual', scene(45, 51, 4)],
  ['noisy', noise(20, 20, 4)],
  ['indexed', paint(20, 20, 4, (x, y) => [9 * (x % 3), 50, 70, y % 5 ? 255 : 100])],
  ['even', paint(40, 40, 4, (x, y) => [6 * x, 6 * y, 70, 100])],
])("%s alpha is shown though the lossless header's hint omits it", async (_, image) => {
  const file = await webp(image, LOSSLESS);
  file[24] &= ~0x10;
  expect(await runInfo([file], 'header')).toMatchObject({ alpha: false });
  expect(maxDifference(await decoded(file), image)).toBe(0);
});

test('the header says whether all of the picture is lossless', async () => {
  const files = [
    FILES.lossy,
    FILES['lossy with alpha'],
    FILES.lossless,
    await animation(LOSSLESS),
    await animation(),
  ];
  const mixed = webpOf([...chunksOf(files[3]), chunksOf(files[4]).at(-1)]);
  const images = await Promise.all([...files, mixed].map(opened));
  expect(images.map(({ header }) => header.lossless)).toEqual([false, false, true, true, false, false]);
});

describe('an animation', async () => {
  const file = await animation({ delay: [30, 70, 500] });
  test('has the frames that libwebp gives', async () => {
    for (const page of [0, 1, 2])
      expect(
        psnr(await decoded(file, `frame=${page}`), await pixelsOf(sharp(file, { page }))),
      ).toBeGreaterThan(45);
  });
  test('does not depend on chunking', () => expectSameForAnyChunking(file));
  test('is refused when truncated', () => expectTruncationRefused(file, { from: 32, spare: 1 }));
  test('keeps its whole frames under lenient', async () => {
    const short = file.subarray(0, -chunksOf(file).at(-1)[1].length + 20);
    const { data, warnings } = await run(short, 'format=png&lenient');
    expect([...warnings]).toEqual(['truncated']);
    expect(await runInfo([data], 'full')).toMatchObject({ delays: [30, 70] });
  });
});

test('a file that is cut inside its EXIF is still shown under lenient', async () => {
  const file = await sharp(FILES.lossy)
    .withExif({ IFD0: { Artist: 'a' } })
    .webp()
    .toBuffer();
  expect(await failure(file.subarray(0, -9))).toMatchObject({ code: 'corrupt_image' });
  expect(maxDifference(await decoded(file.subarray(0, -9), 'lenient'), await pixelsOf(file))).toBe(0);
});

describe('a lossless stream', () => {
  const PLAIN = [
    [0, 1],
    [0, 1],
    [0, 1],
  ];
  const OPAQUE = [...simpleCode(0), ...simpleCode(0), ...simpleCode(255)];
  // Two greens, then copies of 1 pixel and of 3073 to 4096.
  const GREEN = evenCode(280, [10, 20, 256, 279]);
  const literal = (index) => codeWord(index, 2);

  test('copies from as far back as it may, after its history has started over', async () => {
    // Each distance has 18 extra bits, and the greatest is 2^20 less the 120 neighbours.
    const [width, height, distance] = [2048, 1024, (1 << 20) - 120];
    const fields = [...PLAIN, ...GREEN, ...OPAQUE, ...simpleCode(1, 39), ...literal(1), ...literal(0)];
    let count = 2;
    const copy = (length, far) => {
      fields.push(
        ...literal(3),
        [length - 3073, 10],
        [Number(far), 1],
        ...(far ? [[(1 << 18) - 1, 18]] : []),
      );
      count += length;
    };
    while (count < distance - 4096) copy(4096, false);
    copy(distance - count, false);
    while (count < width * height - 4096) copy(4096, true);
    for (; count < width * height; count++) fields.push(...literal(2), [1, 1], [(1 << 18) - 1, 18]);
    const data = await transformed(losslessOf(width, height, fields), 'format=pam');
    const pixels = data.subarray(-4 * width * height);
    const marked = [];
    for (let at = pixels.indexOf(20); at >= 0; at = pixels.indexOf(20, at + 1)) marked.push(at >> 2);
    expect(marked).toEqual([0, distance, 2 * distance]);
  });

  test('may name a group of codes far past those that it uses', async () => {
    const tiles = [[0, 3], [0, 1], ...[0, 30, 0, 0, 0].flatMap((symbol) => simpleCode(symbol))];
    const group = (green) => [...simpleCode(green), ...OPAQUE, ...simpleCode(0)];
    const unused = Array.from({ length: 30 * 256 }, () => group(1)).flat();
    const file = losslessOf(2, 2, [[0, 1], [0, 1], [1, 1], ...tiles, ...unused, ...group(77)]);
    expect(pixelAt(await decoded(file), 1, 1)).toEqual([0, 77, 0, 255]);
  });

  const CODES = [...PLAIN, ...GREEN, ...OPAQUE, ...simpleCode(1)];
  test.each([
    ['a copy begins before', [...CODES, ...literal(2)]],
    ['a copy ends after', [...CODES, ...literal(0), ...literal(3), [0, 10]]],
    ['a prefix code is not complete', [...PLAIN, ...evenCode(279, [1, 2, 3, 300])]],
    [
      'transform twice',
      [
        [1, 1],
        [2, 2],
        [1, 1],
        [2, 2],
      ],
    ],
    [
      'colour cache',
      [
        [0, 1],
        [1, 1],
        [12, 4],
      ],
    ],
  ])('is refused with "%s"', async (words, fields) => {
    expect(await failure(losslessOf(4, 4, [...fields, [0, 16]]))).toMatchObject({
      code: 'corrupt_image',
      message: expect.stringContaining(words),
    });
  });
});

test('the plan for a lossy picture does not follow its height', async () => {
  const tall = Buffer.from(FILES.lossy);
  tall.writeUInt16LE(16_000, 28);
  const [short, long] = await Promise.all([FILES.lossy, tall].map(opened));
  expect(long.header.height).toBe(16_000);
  expect(long.decoder({}).memory).toBe(short.decoder({}).memory);
});
