import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { decodedRgba } from '../../support/decoded.js';
import { failure } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { visibleRgba } from '../../support/frames.js';
import { maxDifference, scene } from '../../support/images.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';
import { psdOf } from '../../support/psd.js';

const [BITMAP, GREY, INDEXED, CMYK, MULTICHANNEL, LAB] = [0, 1, 2, 4, 7, 9];
const [CHANNEL_NAMES, PROFILE, TRANSPARENT_INDEX, VERSION] = [1006, 1039, 1047, 1057];
const each = (...samples) => samples.map((sample) => [sample].flat());
const float = (value) => [...Buffer.from(Float32Array.of(value).buffer).reverse()];
const palette = [10, 20, 30].flatMap((level) => Array(256).fill(level));
const { icc } = await sharp(fixture('p3.jpg')).metadata();

describe.each([{}, { rle: true }, { large: true, rle: true }, { large: true, layers: 2 }])(
  'a PSD of %o',
  (options) => {
    const image = scene(37, 21);
    const planes = [0, 1, 2].map((channel) => image.data.filter((_, at) => at % 3 === channel));
    const file = psdOf({ width: 37, height: 21, ...options }, planes);

    it('is read exactly', async () =>
      expect(maxDifference(await decodedRgba(file), visibleRgba(image))).toBe(0));
    it('does not depend on chunking', () => expectSameForAnyChunking(file));
    it('is refused when truncated', () => expectTruncationRefused(file));
  },
);

it.each([
  ['bitmap', { mode: BITMAP, depth: 1 }, each(0x80), [0, 0, 0, 255]],
  ['grey', { mode: GREY, depth: 16 }, each([100, 100]), [100, 100, 100, 255]],
  ['linear floats', { mode: GREY, depth: 32 }, each(float(0.216)), [128, 128, 128, 255]],
  [
    'indexed',
    { mode: INDEXED, palette, resources: { [TRANSPARENT_INDEX]: [0, 6] } },
    each(5),
    [10, 20, 30, 255],
  ],
  [
    'a transparent index',
    { mode: INDEXED, palette, resources: { [TRANSPARENT_INDEX]: [0, 5] } },
    each(5),
    [0, 0, 0, 0],
  ],
  ['CMYK', { mode: CMYK }, each(255, 0, 100, 255), [255, 0, 100, 255]],
  ['CMYK on white', { mode: CMYK, layers: -1 }, each(255, 204, 224, 255, 51), [255, 0, 100, 51]],
  [
    'deep CMYK',
    { mode: CMYK, depth: 16 },
    each([255, 255], [0, 0], [100, 100], [255, 255], [51, 51]),
    [255, 0, 100, 51],
  ],
  // Red is 54.29, 80.80, 69.89 under D50.
  ['Lab', { mode: LAB, depth: 16 }, each([138, 251], [208, 205], [197, 228]), [255, 0, 0, 255]],
  ['Lab on white', { mode: LAB, layers: -1 }, each(204, 128, 128, 51), [0, 0, 0, 51]],
  ['RGB on white', { layers: -1 }, each(244, 216, 212, 51), [200, 60, 40, 51]],
  [
    'deep RGB on white',
    { depth: 16, layers: -1 },
    each([244, 244], [216, 216], [212, 212], [51, 51]),
    [200, 60, 40, 51],
  ],
  [
    'a saved selection',
    { layers: 1, resources: { [CHANNEL_NAMES]: [1, 65] } },
    each(1, 2, 3, 0),
    [1, 2, 3, 255],
  ],
  ['a profile', { resources: { [PROFILE]: icc } }, each(186, 71, 50), [200, 60, 40, 255]],
])('reads %s', async (_, options, planes, shown) => {
  const { data } = await decodedRgba(psdOf({ width: 1, ...options }, planes));
  shown.forEach((level, channel) => expect(Math.abs(data[channel] - level)).toBeLessThanOrEqual(1));
});

it('reports its density', async () => {
  const resources = { 1005: [1, 44, 0, 0, 0, 1, 0, 1, 1, 44, 0, 0, 0, 1, 0, 1] };
  expect((await runInfo([psdOf({ width: 1, resources }, each(1, 2, 3))], 'header')).density).toBe(300);
});

it.each([
  [{ layers: 1, resources: { [VERSION]: [0, 0, 0, 1, 0] } }, 'unsupported_format', /Maximize Compatibility/],
  [{ mode: MULTICHANNEL }, 'unsupported_format', /Multichannel/],
  [{ mode: CMYK }, 'corrupt_image', /3 channels/],
  [{ mode: INDEXED }, 'corrupt_image', /no palette/],
  [{ depth: 7 }, 'corrupt_image', /7-bit/],
  [{ width: 2, rle: true }, 'corrupt_image', /too little data/],
  [{ width: 9000, height: 9000 }, 'too_large', /MAX_JOB_MEMORY/],
])('refuses %o', async (options, code, message) => {
  const file = psdOf({ width: 1, ...options, height: 1 }, each(1, 2, 3));
  file.writeUInt32BE(options.height ?? 1, 14);
  const error = await failure(file, 'format=png', { limits: { ...DEFAULT_LIMITS, maxJobMemory: 32 << 20 } });
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});
