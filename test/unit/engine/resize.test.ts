import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failure } from '../../support/engine.js';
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
import { applyQuery, RAW_CATALOG, rawFile } from '../../support/raw.js';

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const FILTERS = {
  point: [0, () => 1],
  box: [0.5, () => 1],
  triangle: [1, (x) => 1 - x],
  catrom: [2, (x) => (x < 1 ? 1.5 * x ** 3 - 2.5 * x ** 2 + 1 : -0.5 * x ** 3 + 2.5 * x ** 2 - 4 * x + 2)],
  mitchell: [
    2,
    (x) =>
      (x < 1 ? 7 * x ** 3 - 12 * x ** 2 + 16 / 3 : (-7 / 3) * x ** 3 + 12 * x ** 2 - 20 * x + 32 / 3) / 6,
  ],
  gaussian: [2, (x) => Math.exp(-2 * x * x)],
  lanczos2: [2, (x) => sinc(x) * sinc(x / 2)],
  lanczos3: [3, (x) => sinc(x) * sinc(x / 3)],
};

function plainTaps(n, m, [support, weight]) {
  let stretch = Math.max(n / m + 1e-12, 1);
  let radius = stretch * support;
  if (radius < 0.5) [radius, stretch] = [0.5, 1];
  return Array.from({ length: m }, (_, i) => {
    const centre = ((i + 0.5) * n) / m + 1e-12;
    const taps = [];
    for (
      let j = Math.trunc(Math.max(centre - radius + 0.5, 0));
      j < Math.trunc(Math.min(centre + radius + 0.5, n));
      j++
    ) {
      taps.push([j, weight(Math.abs(j + 0.5 - centre) / stretch)]);
    }
    const sum = taps.reduce((total, [, value]) => total + value, 0);
    return taps.map(([j, value]) => [j, value / sum]);
  });
}

/** The resize formula in doubles, with no clamping. `full` is the value of white. */
function plainResize(image, width, height, filter, full) {
  const { channels } = image;
  const [across, down] = [
    plainTaps(image.width, width, FILTERS[filter]),
    plainTaps(image.height, height, FILTERS[filter]),
  ];
  const alpha = channels % 2 === 0 ? channels - 1 : -1;
  const data = new Float64Array(width * height * channels);
  for (let at = 0; at < width * height; at++) {
    const sums = data.subarray(at * channels, (at + 1) * channels);
    for (const [y, v] of down[Math.floor(at / width)]) {
      for (const [x, u] of across[at % width]) {
        const from = (y * image.width + x) * channels;
        const cover = alpha < 0 ? 1 : image.data[from + alpha] / full;
        for (let c = 0; c < channels; c++)
          sums[c] += u * v * image.data[from + c] * (c === alpha ? 1 : cover);
      }
    }
    for (let c = 0; c < alpha; c++) sums[c] *= full / sums[alpha];
  }
  return { width, height, channels, data };
}

function noise(width, height, channels, seed) {
  const next = random(seed);
  // Alpha stays high enough that dividing by it does not magnify the last bit.
  return paint(width, height, channels, () =>
    Array.from({ length: channels }, (_, c) =>
      channels % 2 === 0 && c === channels - 1 ? 120 + 135 * next() : 255 * next(),
    ),
  );
}

const side = fc.integer({ min: 1, max: 70 });
const cases = fc.record({
  from: fc.tuple(side, side),
  to: fc.tuple(side, side),
  channels: fc.integer({ min: 1, max: 4 }),
  filter: fc.constantFrom(...Object.keys(FILTERS)),
  stripRows: fc.integer({ min: 1, max: 16 }),
});

async function expectFormula({ from, to, channels, filter, stripRows }, layout) {
  const bytes = noise(...from, channels, from[0]);
  const image =
    layout === 'float' ? { ...bytes, data: Float32Array.from(bytes.data, (level) => level / 255) } : bytes;
  const result = await applyQuery({ ...image, stripRows }, `w=${to[0]}&h=${to[1]}&fit=fill&filter=${filter}`);
  const expected = plainResize(image, ...to, filter, layout === 'float' ? 1 : 255);
  if (layout === 'float') expect(maxDifference(result, expected)).toBeLessThan(1e-5);
  else
    expect(
      maxDifference(result, { ...expected, data: expected.data.map((v) => Math.min(255, Math.max(0, v))) }),
    ).toBeLessThan(0.7);
}

describe.each(['bytes', 'float'])('resampling %s', (layout) => {
  test('follows the formula at any size, filter, channel count and strip height', async () => {
    await fc.assert(
      fc.asyncProperty(cases, (sample) => expectFormula(sample, layout)),
      { seed: 7, numRuns: 120 },
    );
  });

  test.each([1, 3, 4])(
    'follows it when a tall filter is summed in instalments, with %i channels',
    async (channels) => {
      for (const height of [1, 2, 9, 23]) {
        await expectFormula(
          { from: [5, 1501], to: [3, height], channels, filter: 'lanczos3', stripRows: 7 },
          layout,
        );
      }
    },
  );
});

test('a constant image stays constant', async () => {
  const result = await applyQuery(
    paint(997, 31, 4, () => [1, 128, 254, 77]),
    'w=13&h=50&fit=fill',
  );
  expect(
    maxDifference(
      result,
      paint(13, 50, 4, () => [1, 128, 254, 77]),
    ),
  ).toBe(0);
});

test('colour under zero alpha does not bleed', async () => {
  const result = await applyQuery(
    paint(64, 8, 4, (x) => (x < 31 ? [255, 255, 255, 255] : [255, 0, 0, 0])),
    'w=16',
  );
  const edge = pixelAt(result, 7, 0);
  expect(edge.slice(0, 3)).toEqual([255, 255, 255]);
  expect(edge[3]).toBeGreaterThan(100);
  expect(edge[3]).toBeLessThan(250);
});

test('memory follows the width and not the height', async () => {
  const memoryFor = async (height) => {
    let peak = 0;
    await applyQuery(
      { width: 2000, height, channels: 1, data: new Uint8Array(2000 * height) },
      'w=20&h=4&fit=fill',
      { admit: async (bytes) => void (peak = bytes) },
    );
    return peak;
  };
  expect(await memoryFor(8000)).toBeLessThanOrEqual((await memoryFor(800)) + 2 ** 20);
});

describe('fits', () => {
  const photo = scene(301, 200);

  test.each([
    ['w=100', 100, 66],
    ['h=100', 151, 100],
    ['w=100&h=100', 100, 66],
    ['w=100&h=100&fit=outside', 151, 100],
    ['w=100&h=100&fit=cover', 100, 100],
    ['w=100&h=100&fit=contain', 100, 100],
    ['w=100&h=100&fit=pad', 100, 100],
    ['w=100&h=100&fit=fill', 100, 100],
    ['w=600', 301, 200],
    ['w=600&enlarge=true', 600, 399],
    ['w=600&h=600&fit=scale-down&enlarge=true', 301, 200],
    ['w=600&h=600&fit=cover', 600, 600],
    ['w=250&h=600&fit=cover&enlarge=false', 250, 200],
    ['w=600&h=600&fit=contain&enlarge=false', 600, 600],
    ['w=50&dpr=2', 100, 66],
    ['scale=2', 602, 400],
    ['scale=0.0001', 1, 1],
  ])('%s gives %ix%i', async (query, width, height) => {
    expect(await applyQuery(photo, query)).toMatchObject({ width, height });
  });

  const positions = [
    'center',
    'north',
    'northeast',
    'east',
    'southeast',
    'south',
    'southwest',
    'west',
    'northwest',
  ];
  test.each(positions.flatMap((position) => ['cover', 'contain'].map((fit) => [fit, position])))(
    '%s to the %s agrees with sharp',
    async (fit, position) => {
      for (const [width, height] of [
        [90, 90],
        [120, 41],
      ]) {
        const expected = await pixelsOf(
          fromPixels(photo).resize(width, height, { fit, position, background: 'teal' }),
        );
        const result = await applyQuery(
          photo,
          `w=${width}&h=${height}&fit=${fit}&gravity=${position}&bg=teal`,
        );
        expect(psnr(result, expected)).toBeGreaterThan(40);
      }
    },
  );

  test('a focal point is centred as far as the edges allow', async () => {
    const ramp = paint(200, 20, 1, (x) => [x]);
    const leftEdge = async (gravity) =>
      (await applyQuery(ramp, `w=20&h=20&fit=cover&gravity=${gravity}`)).data[0];
    expect([await leftEdge('0.3x0.6'), await leftEdge('0.01x0'), await leftEdge('1x1')]).toEqual([
      50, 0, 180,
    ]);
  });

  test('padding is transparent where the format has alpha', async () => {
    expect(pixelAt(await applyQuery(photo, 'w=60&h=60&fit=contain'), 0, 0)).toEqual([0, 0, 0, 0]);
  });
});

test('a stage that would be too large is refused even if the result is small', async () => {
  const error = await failure(rawFile(scene(8, 8)), 'ops=resize(scale=5000),resize(w=8)', {
    catalog: RAW_CATALOG,
  });
  expect(error).toMatchObject({
    code: 'too_large',
    message: expect.stringContaining('SCANLINE_MAX_OUTPUT_PIXELS'),
  });
});
