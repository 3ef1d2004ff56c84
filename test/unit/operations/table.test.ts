import { describe, expect, test } from 'vitest';
import { animationOf } from '../../../src/engine/opening/animation.js';
import { describeArgument, isRequired } from '../../../src/operations/arguments.js';
import { OPERATIONS } from '../../../src/operations/table.js';
import { parseQuery } from '../../../src/query/parse.js';
import { failure, transformed } from '../../support/engine.js';
import { visibleRgba } from '../../support/frames.js';
import { maxDifference, paint, pixelAt, scene } from '../../support/images.js';
import { applyQuery, RAW_CATALOG, rawFile, readRaw } from '../../support/raw.js';
import { asFloats, asLevels, flat, withSecond } from './pixels.js';

const [WIDTH, HEIGHT] = [6, 19];
const second = withSecond(scene(5, 6, 4, 2));

/** A catalog whose raw format writes the frames of an animation one after another. */
const [raw] = RAW_CATALOG.formats;
const animating = { ...RAW_CATALOG, formats: [{ ...raw, encoder: { ...raw.encoder, animation: true } }] };

async function framesAfter(frames, query) {
  const inputs = { ...second.inputs, ...frames.map(rawFile) };
  const file = await transformed(animationOf(Object.keys(frames), {}), `${query}&format=raw`, {
    catalog: animating,
    inputs,
  });
  const length = file.length / frames.length;
  return frames.map((_, index) => readRaw(file.subarray(index * length, (index + 1) * length)));
}

const repaint = (image, channels, change) =>
  paint(image.width, image.height, channels, (x, y) => change(pixelAt(image, x, y), x, y));

/** Its grey is a whole level, so that an operation with a threshold sees the same in every layout. */
function tinted(channels) {
  const grey = scene(WIDTH, HEIGHT, 2 - (channels % 2));
  // The tint weighs 0.2126 * 13 - 0.7152 * 7 + 0.0722 * 31 = -0.0044 in grey.
  return channels < 3
    ? grey
    : repaint(grey, channels, ([level, ...alpha]) => [level + 13, level - 7, level + 31, ...alpha]);
}

describe.each(OPERATIONS)('$name', ({ name, example = '', args }) => {
  const query = `ops=${name}(${encodeURIComponent(example)})`;
  const apply = (image) => applyQuery(image, query, second);

  test.each([1, 2, 3, 4])('gives the same from 8 and 16 bits in %d channels', async (channels) => {
    const [shallow, deep] = [await apply(tinted(channels)), await apply(asFloats(tinted(channels)))];
    const levels = deep.data instanceof Float32Array ? asLevels(deep) : deep;
    expect(maxDifference(visibleRgba(levels), visibleRgba(shallow))).toBeLessThanOrEqual(1);
  });

  test('treats grey, and grey with alpha, as it treats the same pixels in RGBA', async () => {
    for (const grey of [tinted(1), tinted(2)]) {
      const [narrow, wide] = [await apply(grey), await apply(visibleRgba(grey))];
      expect(maxDifference(visibleRgba(narrow), visibleRgba(wide))).toBeLessThanOrEqual(1);
    }
  });

  test('works on every frame, and carries nothing from one to the next', async () => {
    const image = tinted(4);
    const frames = [image, await applyQuery(image, 'flip=hv'), image];
    const results = await framesAfter(frames, query);
    for (const [index, frame] of frames.entries())
      expect(maxDifference(results[index], await apply(frame))).toBe(0);
  });

  test('does not depend on how the rows are cut into strips', async () => {
    expect(maxDifference(await apply({ ...tinted(3), stripRows: 3 }), await apply(tinted(3)))).toBe(0);
  });

  test('lets no colour under zero alpha show', async () => {
    const hiding = (level) =>
      repaint(tinted(4), 4, (pixel, x, y) => (x < 2 || y % 7 === 3 ? [level, level, level, 0] : pixel));
    expect(maxDifference(visibleRgba(await apply(hiding(0))), visibleRgba(await apply(hiding(255))))).toBe(0);
  });

  if (Object.keys(args).length === 0) return;

  test('names itself, the argument, the value and what is allowed when an argument is wrong', () => {
    for (const [argument, schema] of Object.entries(args)) {
      if (['image', 'text'].includes(describeArgument(schema).format)) continue;
      const required = Object.entries(args).filter(([other, kind]) => other !== argument && isRequired(kind));
      const list = [
        ...required.map(([other, kind]) => `${other}=${describeArgument(kind).enum?.[0] ?? 1}`),
        `${argument}=bogus`,
      ];
      const message = expect.stringContaining(`${name}: ${argument}="bogus" is not allowed: expected `);
      expect(() => parseQuery(`ops=${name}(${list})`)).toThrow(
        expect.objectContaining({ code: 'invalid_query', message }),
      );
    }
  });
});

test.each([
  'blur(2)',
  'blur(40)',
  'sharpen(2,5)',
  'pixelate(4)',
  'resize(9,linear=true)',
  'resize(9,spread=3)',
  'resize(3,3,cover,smart)',
  'normalize()',
  'rotate(33,bg=c8643280)',
])('%s leaves a constant image constant', async (call) => {
  const pixel = call === 'normalize()' ? [90, 128] : [200, 100, 50, 128];
  const result = await applyQuery(flat(23, 37, pixel), `ops=${call}`);
  expect(maxDifference(result, flat(result.width, result.height, pixel))).toBe(0);
});

test('trim and normalize decide once for all frames', async () => {
  const dot = (left, level) => paint(9, 3, 1, (x, y) => [x === left && y === 1 ? level : 50]);
  const frames = await framesAfter([dot(2, 150), dot(4, 90)], 'trim&normalize');
  expect(frames.map(({ data }) => [...data])).toEqual([
    [255, 0, 0],
    [0, 0, 102],
  ]);
});

test.each([
  ['resize=9,weight=x', /give weight and support together/],
  ['resize=9,weight=x,support=1,filter=box', /either filter or weight/],
  ['resize=9,weight=x,support=40,spread=2', /support times spread is 80, and the most is 64/],
  ['pad=color=red', /give top, right, bottom or left/],
  ['blur=1001', /sigma="1001" is not allowed: expected a number from 0 to 1000/],
])('refuses %s', (query, message) => expect(() => parseQuery(query)).toThrow(message));

test.each([
  'pad(99999999)',
  'border(99999)',
  'ascii(),ascii(),ascii()',
  'resize(200000,1,fill),rotate(45)',
  'resize(9,99999,fill),composite(logo,scale=10),resize(99999,9,cover,smart)',
])('%s is refused from its plan', async (calls) => {
  const error = await failure(rawFile(scene(9, 9)), `ops=${calls}`, { ...second, catalog: RAW_CATALOG });
  expect(error.code).toBe('too_large');
});
