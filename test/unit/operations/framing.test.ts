import { describe, expect, test } from 'vitest';
import { gridOf } from '../../../src/engine/opening/grid.js';
import { CELL_PARAMETERS, GRID_PARAMETERS } from '../../../src/query/grid-and-animation.js';
import { parseQuery } from '../../../src/query/parse.js';
import { run, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { maxDifference, paint, pixelAt, scene } from '../../support/images.js';
import { applyQuery, RAW_CATALOG, rawFile, readRaw } from '../../support/raw.js';
import { asFloats, asLevels, expectClose, flat, noise, samplesAfter } from './pixels.js';

const [RED, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
];
const sizeOf = ({ width, height }) => `${width}x${height}`;
const within = (x, y, [left, top, width, height]) =>
  x >= left && x < left + width && y >= top && y < top + height;
const expectSame = async (image, query, other) =>
  expect(await applyQuery(image, query)).toEqual(await applyQuery(image, other));

describe('trim', () => {
  const boxed = paint(30, 20, 3, (x, y) => (within(x, y, [4, 7, 10, 11]) ? RED : WHITE));

  test('takes a colour that the corner lacks', async () => {
    expect(sizeOf(await run(fixture('output/corner.png'), 'trim=10,color=transparent'))).toBe('40x30');
  });

  test.each([
    ['color=white', '4,7,10,11'],
    ['color=blue', '0,0,30,20'],
    ['even=x', '4,7,22,11'],
    ['even=y', '4,2,10,16'],
    ['even=both,keep=1', '3,1,24,18'],
    ['keep=5', '0,2,19,18'],
  ])('%s keeps %s', (args, region) => expectSame(boxed, `trim=${args}`, `crop=${region}`));

  test('takes the colour of either corner, and compares grey with a colour', async () => {
    const steps = paint(6, 1, 1, (x) => [[0, 0, 54, 54, 255, 255][x]]);
    expect(await samplesAfter(steps, 'trim=0,corner=bottomright')).toEqual([0, 0, 54, 54]);
    expect(await samplesAfter(steps, 'trim=0,corner=topleft')).toEqual([54, 54, 255, 255]);
    expect(await samplesAfter(steps, 'trim=color=yellow')).toHaveLength(6);
  });
});

describe('crop by gravity', () => {
  test.each([
    ['0,0,10,8,gravity=center', '10,6,10,8'],
    ['2,3,10,8,gravity=southeast', '18,9,10,8'],
    ['50,0,10,99,gravity=west', '20,0,10,20'],
    ['0,0,0.5,0.5,relative=true,gravity=0x1', '0,10,15,10'],
  ])('%s is %s', (args, region) => expectSame(scene(30, 20), `crop=${args}`, `crop=${region}`));

  test('smart finds a subject on both axes, and not the place between two', async () => {
    const busy = (x, y) => within(x, y, [8, 70, 24, 12]) || within(x, y, [70, 8, 12, 24]);
    const image = paint(96, 96, 1, (x, y) => [busy(x, y) ? 255 * ((x + y) % 2) : 128]);
    const { data } = await applyQuery(image, 'crop=0,0,30,30,gravity=smart');
    expect(data).toHaveLength(900);
    expect(data.filter((level) => level !== 128)).toHaveLength(24 * 12);
  });
});

describe('aspect', () => {
  test.each([
    ['aspect=16:9', '160x90'],
    ['aspect=1', '120x120'],
    ['aspect=1/2', '60x120'],
    ['aspect=16:9&w=80', '80x45'],
    ['aspect=16:9&h=45&dpr=2', '160x90'],
    ['aspect=16:9&w=3200', '160x90'],
    ['aspect=1:1&h=500&fit=cover', '120x120'],
    ['aspect=16:9&w=320&enlarge=true', '320x180'],
    ['aspect=2:1&scale=0.5', '80x40'],
    ['aspect=1:1&fit=contain', '160x160'],
    ['ops=resize(aspect=3:2,w=30)', '30x20'],
  ])('%s gives %s', async (query, size) =>
    expect(sizeOf(await applyQuery(scene(160, 120), query))).toBe(size),
  );

  test('only crops, by gravity', () =>
    expectSame(scene(40, 30), 'aspect=2:1&gravity=south', 'crop=0,10,40,20'));

  test.each([
    ['aspect=16:0', /expected a ratio/],
    ['aspect=-1:-1', /expected a ratio/],
    ['aspect=1&w=5&h=5', /only one of w and h/],
  ])('refuses %s', (query, message) => expect(() => parseQuery(query)).toThrow(message));
});

test.each(['ops=resize(w=20)&dpr=2', 'resize=,15&dpr=2', 'w=10&dpr=4'])(
  'dpr applies in %s',
  async (query) => {
    expect(sizeOf(await applyQuery(scene(80, 60), query))).toBe('40x30');
  },
);

describe('fills', () => {
  const halves = paint(40, 20, 3, (x) => (x < 20 ? RED : BLUE));

  test.each([1, 2, 3, 4])('edge repeats the outermost pixels of %d channels', async (channels) => {
    const image = noise(7, 21, channels);
    const clamp = (value, length) => Math.min(Math.max(value, 0), length - 1);
    const expected = paint(7 + 5, 21 + 53, channels, (x, y) =>
      pixelAt(image, clamp(x - 2, 7), clamp(y - 35, 21)),
    );
    expect(maxDifference(await applyQuery(image, 'pad=35,3,18,2,color=edge'), expected)).toBe(0);
  });

  test('auto takes the ground of the sides that grow, though a subject touches them', async () => {
    const image = paint(40, 20, 3, (x, y) => (x < 6 ? RED : within(x, y, [20, 5, 9, 9]) ? WHITE : BLUE));
    expect(pixelAt(await applyQuery(image, 'w=40&h=40&fit=contain&bg=auto'), 0, 0)).toEqual(BLUE);
    expect(pixelAt(await applyQuery(image, 'pad=left=4&bg=auto'), 0, 0)).toEqual(RED);
  });

  test('auto gives a transparent edge a transparent margin, or a white one in JPEG', async () => {
    const image = flat(4, 4, [9, 9, 9, 0]);
    expect(pixelAt(await applyQuery(image, 'pad=2&bg=auto'), 0, 0)[3]).toBe(0);
    const jpeg = await transformed(rawFile(image), 'pad=2&bg=auto&format=jpeg', { catalog: RAW_CATALOG });
    expect(pixelAt(readRaw(await transformed(jpeg, 'format=raw', { catalog: RAW_CATALOG })), 0, 0)).toEqual(
      WHITE,
    );
  });

  test('blur lays the untouched picture on a soft copy of itself', async () => {
    const result = await applyQuery(halves, 'w=40&h=60&fit=contain&bg=blur');
    expect(maxDifference(await applyQuery(result, 'crop=0,20,40,20'), halves)).toBe(0);
    const reds = Array.from({ length: 40 }, (_, x) => pixelAt(result, x, 3)[0]);
    expect([reds[0], reds[39]]).toEqual([255, 0]);
    expect(Math.max(...reds.slice(1).map((level, x) => reds[x] - level))).toBeLessThan(70);
  });

  test.each([1, 2, 3, 4])('blur is the same in bytes and floats, in %d channels', async (channels) => {
    const [image, query] = [scene(33, 21, channels), 'pad=3,9,20,5,color=blur'];
    expect(
      maxDifference(asLevels(await applyQuery(asFloats(image), query)), await applyQuery(image, query)),
    ).toBeLessThanOrEqual(2);
  });

  test.each(['blur', 'auto', 'edge'])('%s fills the corners of a rotation', async (fill) => {
    const result = await applyQuery(flat(50, 20, [200, 100, 50]), `rotate=35&bg=${fill}`);
    expect(sizeOf(result)).toBe(sizeOf(await applyQuery(halves, 'ops=resize(50,20,fill),rotate(35)')));
    expect(maxDifference(result, flat(result.width, result.height, [200, 100, 50]))).toBe(0);
  });
});

describe('a grid', () => {
  const wide = paint(80, 20, 3, (x, y) => (x < 60 ? BLUE : (x + y) % 2 ? RED : [200, 0, 0]));

  async function sheet(query) {
    const { extra } = parseQuery(query, { extra: { ...GRID_PARAMETERS, ...CELL_PARAMETERS } });
    const inputs = { wide: rawFile(wide) };
    return readRaw(
      await transformed(gridOf(['wide'], extra), 'format=raw', { catalog: RAW_CATALOG, inputs }),
    );
  }

  test.each([
    ['cell=20x20', 'w=20&h=20&fit=contain&bg=white'],
    ['cell=20x20&fit=contain&gravity=south', 'w=20&h=20&fit=contain&bg=white&gravity=south'],
    ['cell=10x10&fit=cover&gravity=east', 'w=10&h=10&fit=cover&gravity=east'],
    ['cell=20x20&fit=cover&gravity=smart', 'w=20&h=20&fit=cover&gravity=smart'],
    ['cell=30x30&fit=fill', 'w=30&h=30&fit=fill'],
    ['cell=100x40&fit=inside', 'pad=10&bg=white'],
  ])('with %s fits as %s does', async (query, alone) => {
    expectClose((await sheet(query)).data, await samplesAfter(wide, alone), 0);
  });
});
