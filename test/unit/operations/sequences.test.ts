// A few random operations in one request give what they give in one request each. The planner reorders and fuses
// steps, and this is what shows that it may. `SEQUENCES=5000` tries more seeds.
import { describe, expect, test } from 'vitest';
import { OPERATIONS } from '../../../src/operations/table.js';
import { transformed } from '../../support/engine.js';
import { fromPixels, random, scene } from '../../support/images.js';
import { applyQuery, RAW_CATALOG, rawFile, readRaw } from '../../support/raw.js';
import { asFloats, withSecond } from './pixels.js';

const SEEDS = Number(process.env.SEQUENCES ?? 300);

/** They run a model or need fonts, and have tests of their own. */
const LEFT_OUT = ['redact', 'text'];

/** Their working space is not written, so no second request can go on from it. */
const IN_OTHER_SPACES = ['colorspace', 'assume'];

/** For each operation, a call with random arguments that suit a picture of the given size. */
function callsFor(next, { width, height }) {
  const whole = (least, most) => least + Math.floor(next() * (most - least + 1));
  const number = (least, most) => (least + next() * (most - least)).toFixed(2);
  const oneOf = (...choices) => choices[whole(0, choices.length - 1)];
  const colour = () => oneOf('teal', 'white', 'ff000080', 'transparent');
  const fill = () => oneOf(colour(), colour(), 'edge', 'blur', 'auto');
  const filter = () => oneOf('', '', ',filter=mitchell', ',filter=box', ',filter=point', ',linear=true');
  const fit = () => oneOf('inside', 'cover', 'cover,gravity=southeast', 'contain', 'fill');
  return {
    crop: () => [whole(0, width >> 1), whole(0, height >> 1), whole(8, 40), whole(8, 40)],
    trim: () => [whole(5, 60)],
    rotate: () => oneOf([90], [180], [270], [whole(1, 80), fill()]),
    flip: () => [oneOf('h', 'v')],
    resize: () => [whole(8, 70), whole(8, 70), `fit=${fit()}${filter()}`],
    pad: () => [whole(0, 6), whole(0, 6), whole(0, 6), whole(0, 6), fill()],
    border: () => [whole(1, 4), colour()],
    round: () => [whole(2, 20)],
    blur: () => [number(0.5, 6)],
    sharpen: () => [number(0.5, 2)],
    convolve: () => [0, 1, 0, 1, whole(1, 4), 1, 0, 2, 0],
    pixelate: () => [whole(2, 7)],
    curve: () => [oneOf('x^2', '1-x', 'x/2,channel=g', 'x/2,channel=a')],
    brightness: () => [number(0.5, 1.5)],
    contrast: () => [number(0.5, 1.5)],
    saturation: () => [number(0, 1.5)],
    hue: () => [whole(0, 359)],
    tint: () => ['teal'],
    gamma: () => [number(0.6, 1.6)],
    invert: () => [],
    threshold: () => [],
    dither: () => [],
    clip: () => [],
    normalize: () => [],
    wraparound: () => [],
    gray: () => [],
    alpha: () => [number(0.3, 1)],
    flatten: () => [colour()],
    ascii: () => [],
    composite: () => ['logo', oneOf('over', 'multiply', 'xor'), whole(-4, 9), whole(-4, 9)],
    substitute: () => ['logo', whole(-4, 9), whole(-4, 9)],
  };
}

const NAMES = Object.keys(callsFor(random(0), { width: 1, height: 1 }));
const RINGING = ['resize', 'sharpen'];
const GEOMETRY = ['crop', 'resize', 'rotate', 'flip'];

/** A rounding error before one of these can change a whole pixel, or the size. */
const DISCONTINUOUS = ['trim', 'threshold', 'dither', 'wraparound', 'ascii'];

const options = { ...withSecond(scene(14, 11, 4, 7)), catalog: RAW_CATALOG };

/** On the scale of bytes, with colour times alpha. */
function levelsOf({ data, channels }) {
  const full = data instanceof Float32Array ? 1 : 255;
  const alphaAt = (index) => index - (index % channels) + channels - 1;
  const weightAt = (index) => (channels % 2 || index === alphaAt(index) ? 1 : data[alphaAt(index)] / full);
  return Float64Array.from(data, (sample, index) => (255 * sample * weightAt(index)) / full);
}

/** The errors of one request against one for each call, which `suits` chooses among random ones. */
async function compare(seed, fileOf, suits) {
  const next = random(Math.imul(seed, 2654435761));
  const pick = (list) => list[Math.floor(next() * list.length)];
  const [width, height] = [30, 20].map((least) => least + Math.floor(40 * next()));
  const orientation = next() < 0.5 ? 1 : pick([2, 3, 4, 5, 6, 7, 8]);
  const file = await fileOf(scene(width, height, pick([1, 2, 3, 4]), seed), orientation);
  const resultOf = async (calls) =>
    readRaw(await transformed(file, `ops=${calls}&profile=ignore&format=raw`, options));

  let stepwise = await resultOf([]);
  const calls: string[] = [];
  for (let tries = pick([2, 3, 4, 5]); tries > 0; tries--) {
    const name = pick(next() < 0.4 ? GEOMETRY : NAMES);
    const call = `${name}(${callsFor(next, stepwise)[name]()})`;
    if (!suits(call, calls)) continue;
    calls.push(call);
    stepwise = await applyQuery(stepwise, `ops=${call}`, options);
  }
  const label = `seed ${seed}: ${calls}`;
  const { data, ...shape } = await resultOf(calls);
  expect(stepwise, label).toMatchObject(shape);
  const expected = levelsOf(stepwise);
  return {
    label,
    errors: levelsOf({ data, ...shape }).map((level, index) => Math.abs(level - expected[index])),
  };
}

const isAny = (call, names) => names.some((name) => call.startsWith(`${name}(`));
const seeds = Array.from({ length: SEEDS }, (_, index) => index + 1);

test('every operation is among the random ones, or has a reason not to be', () => {
  const known = [...NAMES, ...LEFT_OUT, ...IN_OTHER_SPACES];
  expect(OPERATIONS.map(({ name }) => name).sort()).toEqual(known.sort());
});

describe('one request gives what several give', { timeout: 200 * SEEDS }, () => {
  test('in floats, where nothing is rounded or clamped', async () => {
    const fileOf = (image, orientation) => rawFile({ ...asFloats(image), orientation });
    // The first three make bytes. `normalize` clips overshoot as an image file would, and our raw one does not.
    const suits = (call, earlier) =>
      !earlier.some((other) =>
        isAny(other, ['threshold', 'dither', 'ascii', ...(call === 'normalize()' ? RINGING : [])]),
      );
    for (const seed of seeds) {
      const { label, errors } = await compare(seed, fileOf, suits);
      expect(
        errors.reduce((most, error) => Math.max(most, error)),
        label,
      ).toBeLessThan(0.05);
    }
  });

  const asJpeg = (image, orientation) =>
    fromPixels(image).withMetadata({ orientation }).jpeg({ quality: 90 }).toBuffer();

  // A JPEG is decoded at reduced scale, and resized as planes.
  test.each([
    ['bytes', (image, orientation) => rawFile({ ...image, orientation }), 1.5],
    ['a JPEG', asJpeg, 3],
  ])('from %s, but for rounding', async (_, fileOf, tolerance) => {
    // Between requests a sample is clamped, so nothing may follow a call that pushes it far out of range.
    // In one request, a curve also sees the overshoot of a filter.
    const pushesOut = (call) => isAny(call, ['brightness', 'contrast', 'saturation', 'hue', 'tint']);
    const suits = (call, earlier) =>
      !isAny(call, DISCONTINUOUS) &&
      !call.includes('auto') &&
      !earlier.some((other) => pushesOut(other) || (isAny(call, ['curve']) && isAny(other, RINGING)));
    for (const seed of seeds) {
      const { label, errors } = await compare(seed, fileOf, suits);
      const meanSquare = errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length;
      // `normalize` stretches the rounding errors too.
      const gain = label.includes('normalize') ? 2 : 1;
      expect.soft(Math.sqrt(meanSquare) / gain, label).toBeLessThan(tolerance);
    }
  });
});
