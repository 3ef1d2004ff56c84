import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { CURVES, GAMUTS } from '../../../src/colour/code-points.js';
import { buildProfile } from '../../../src/colour/icc/build.js';
import { gridOf } from '../../../src/engine/opening/grid.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { maxDifference, pixelAt, pixelsOf } from '../../support/images.js';
import { headerChunk, packRows, pngOf, uint32s } from '../../support/png.js';
import { deflateSync } from 'node:zlib';

const COLOUR_TYPES = { 1: 0, 2: 4, 3: 2, 4: 6 };
const STORED = [150, 90, 60];

const fixed = (...values) => uint32s(...values.map((value) => Math.round(value * 100_000)));
const gamma = (value) => ['gAMA', fixed(value)];
const codes = (primaries, transfer, fullRange = 1) => ['cICP', [primaries, transfer, 0, fullRange]];
const profile = (bytes) => ['iCCP', 'p\0\0', deflateSync(bytes)];
const ADOBE = ['cHRM', fixed(0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)];
const SRGB_CORNERS = ['cHRM', fixed(0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)];
const LINEAR_PROFILE = buildProfile(CURVES.get(8), GAMUTS.get(1));

/** A PNG of one pixel. */
function tagged(chunks, samples = STORED, bitDepth = 8) {
  const row = bitDepth === 8 ? samples : samples.flatMap((sample) => [sample >> 8, sample & 255]);
  const head = headerChunk(1, 1, bitDepth, COLOUR_TYPES[samples.length]);
  return pngOf([head, ...chunks, ['IDAT', packRows([row])], ['IEND']]);
}

async function shown(file, query = '', options = {}) {
  const { data, warnings } = await run(file, `format=png&depth=8&${query}`, options);
  const image = await pixelsOf(data);
  const [x, y] = image.width > 24 ? [24, 16] : [0, 0];
  return { pixel: pixelAt(image, x, y), warnings: [...warnings] };
}

function expectNear(pixel, expected, levels = 1) {
  expect(pixel).toHaveLength(expected.length);
  expect(Math.max(...pixel.map((level, at) => Math.abs(level - expected[at])))).toBeLessThanOrEqual(levels);
}

// The colours that are not the stored one are what Chromium 156 shows.
test.each([
  ['a gamma of 1', [gamma(1)], [202, 160, 133]],
  ['a gamma of 1/1.8', [gamma(0.55556)], [167, 109, 77]],
  ['a gamma near 1/2.2', [gamma(0.47)], STORED],
  ["sRGB's own gamma and corners", [gamma(0.45455), SRGB_CORNERS], STORED],
  ['corners with a gamma', [gamma(0.45455), ADOBE], [169, 90, 56]],
  ['corners alone', [ADOBE], STORED],
  ['code points for DCI-P3', [codes(11, 13)], [157, 86, 53]],
  ['code points for a gamma of 2.8', [codes(1, 5)], [131, 66, 36]],
  ['the sRGB mark before a gamma', [['sRGB', [0]], gamma(1)], STORED],
  ['a profile before the sRGB mark', [profile(LINEAR_PROFILE), ['sRGB', [0]]], [202, 160, 133]],
  ['code points before a profile', [codes(1, 13), profile(LINEAR_PROFILE)], STORED],
])('a PNG is shown by %s', async (_, chunks, expected) => {
  const { pixel, warnings } = await shown(tagged(chunks));
  expectNear(pixel, expected);
  expect(warnings).toEqual([]);
});

test('grey and narrow-range samples are brought into sRGB too', async () => {
  expectNear((await shown(tagged([gamma(1)], [128, 40]))).pixel, [188, 188, 188, 40]);
  expectNear((await shown(tagged([codes(1, 13, 0)], [16, 235, 126]))).pixel, [0, 255, 128]);
});

test.each([
  ['unknown code points', [codes(200, 13)], STORED],
  ['a logarithmic curve', [codes(1, 9), gamma(1)], [202, 160, 133]],
  ['a broken profile', [profile(Buffer.alloc(300, 7))], STORED],
  ['a wild gamma', [gamma(4000)], STORED],
  ['corners on one line', [gamma(1), ['cHRM', fixed(0.3, 0.3, 0.1, 0.1, 0.2, 0.2, 0.4, 0.4)]], STORED],
])('%s: it warns, and takes what else there is', async (_, chunks, expected) => {
  const { pixel, warnings } = await shown(tagged(chunks));
  expectNear(pixel, expected);
  expect(warnings).toEqual(['colour-ignored']);
});

describe('the cases from bug reports', () => {
  test('cICP names Display P3', async () => {
    expectNear((await shown(fixture('colour/cicp-p3.png'))).pixel, [217, 42, 23]);
  });

  test.each([
    ['', 146],
    ['profile=ignore', 128],
  ])('gAMA with "%s"', async (query, grey) => {
    const image = await pixelsOf(await transformed(fixture('colour/gama.png'), query));
    expectNear(pixelAt(image, 72, 48), [grey, grey, grey]);
  });

  test.each(['pq.avif', 'pq.jxl'])('%s is tone-mapped', async (name) => {
    expectNear((await shown(fixture(`colour/${name}`))).pixel, [146, 41, 26], 4);
  });

  test('premultiplied HEIC alpha is undone', async () => {
    expectNear((await shown(fixture('colour/prem.heic'))).pixel, [199, 100, 50, 128], 2);
  });
});

describe('HDR', () => {
  const pqOf = (nits) => {
    const power = (nits / 10_000) ** 0.1593017578125;
    return Math.round(65_535 * ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375);
  };
  const greyAt = async (nits, chunks = []) =>
    (await shown(tagged([codes(9, 16), ...chunks], [pqOf(nits)], 16))).pixel[0];
  const peak = (nits) => ['cLLI', uint32s(nits * 10_000, 0)];

  test('reference white is half of white, and the highlights rise from there to the peak', async () => {
    const greys = await Promise.all([0, 20.3, 203, 400, 700, 1000, 9000].map((nits) => greyAt(nits)));
    expectNear(greys, [0, 63, 188, 229, 248, 255, 255]);
  });

  test('a lower peak leaves white brighter', async () => {
    expectNear([await greyAt(203, [peak(400)]), await greyAt(203, [peak(203)])], [229, 255]);
  });

  test("HLG's reference white is the same as PQ's, and alpha is left alone", async () => {
    const signal = 0.75 * 65_536;
    const { pixel } = await shown(tagged([codes(9, 18)], [signal, signal, signal, 0x4040], 16));
    expectNear(pixel, [188, 188, 188, 64]);
  });

  test('signals that share their high byte stay apart', async () => {
    const [low, high] = await Promise.all(
      [0x9000, 0x90ff].map((signal) => shown(tagged([codes(9, 16)], [signal], 16))),
    );
    expect(high.pixel[0] - low.pixel[0]).toBeGreaterThanOrEqual(2);
  });

  test("a profile's cicp tag says that a picture is HDR", async () => {
    const bytes = Buffer.from(LINEAR_PROFILE);
    const entry = bytes.indexOf('cprt');
    bytes.write('cicp', entry);
    bytes.write('cicp\0\0\0\0\x09\x10\0\x01', bytes.readUInt32BE(entry + 4), 'latin1');
    expectNear((await shown(tagged([profile(bytes)], Array(3).fill(pqOf(203)), 16))).pixel, [188, 188, 188]);
  });
});

describe('profile=ignore', () => {
  const inputs = { other: tagged([gamma(1)]) };

  test.each([[gamma(1)], [codes(9, 16)], [profile(Buffer.alloc(300))]])('passes over %s', async (chunk) => {
    expect(await shown(tagged([chunk]), 'profile=ignore')).toEqual({ pixel: STORED, warnings: [] });
  });

  test.each([
    ['a second image', tagged([], [0, 0, 0]), 'composite=other'],
    ['the cells of a grid', gridOf(['other'], {}), ''],
  ])('holds for %s', async (_, input, query) => {
    expect((await shown(input, `${query}&profile=ignore`, { inputs })).pixel).toEqual(STORED);
    expectNear((await shown(input, query, { inputs })).pixel, [202, 160, 133]);
  });
});

describe('metadata=keep looks the same as without it', () => {
  const file = fixture('colour/prophoto.jpg');
  const inputs = { logo: tagged([]) };

  test.each([
    ['w=12&flip=h&rotate=90', true],
    ['gray', false],
    ['border=3,color=c83c28', false],
    ['w=40&h=10&fit=contain&bg=teal', false],
    ['invert', false],
    ['normalize', false],
    ['composite=logo', false],
    ['w=9&linear', false],
  ])('%s', async (query, handedOn) => {
    const [kept, stripped] = await Promise.all(
      ['keep', 'strip'].map((mode) => transformed(file, `format=png&metadata=${mode}&${query}`, { inputs })),
    );
    expect(maxDifference(await pixelsOf(kept), await pixelsOf(stripped))).toBeLessThanOrEqual(1);
    expect((await sharp(kept).metadata()).icc !== undefined).toBe(handedOn);
  });

  test.each([
    ['a gamma', tagged([gamma(1)]), 'format=png'],
    ['HDR', tagged([codes(9, 18)]), 'format=png'],
    ['a background under alpha', tagged([codes(9, 13)], [...STORED, 0]), 'format=jpeg&q=100&bg=c83c28'],
  ])('and so does %s', async (_, input, query) => {
    const [kept, stripped] = await Promise.all(
      [`${query}&metadata=keep`, query].map((each) => transformed(input, each)),
    );
    expect(maxDifference(await pixelsOf(kept), await pixelsOf(stripped))).toBeLessThanOrEqual(1);
  });
});
