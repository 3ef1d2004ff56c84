import { expect, test } from 'vitest';
import { SharpHalver } from '../../../src/colour/sharp-chroma.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { random } from '../../support/images.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const planeOf = (width, height, sampleAt) =>
  range(height).map((y) => range(width).map((x) => sampleAt(x, y)));

/** Planes are arrays of rows. `hiddenFrom` is the first run of 16 columns that cannot be seen. */
async function halve(planes, { largestWidth, hiddenFrom } = {}) {
  const [width, height] = [planes[0][0].length, planes[0].length];
  const workspace = Workspace.acquire(0);
  const stripOf = (rows) => ({
    address: workspace.store(Uint8Array.from(rows.flat())),
    stride: width,
    rows: rows.length,
  });
  const masks = Uint16Array.from(range(Math.ceil(width / 16)), (run) => (run < hiddenFrom ? 0xffff : 0));
  const visible = hiddenFrom ? [{ address: workspace.store(masks), stride: 0, rows: 1 }] : [];
  async function* bands() {
    for (let top = 0; top < height; top += 16)
      yield [...planes.map((plane) => stripOf(plane.slice(top, top + 16))), ...visible];
  }
  const result = [[], [], []];
  const halver = new SharpHalver(workspace, largestWidth ?? width);
  for await (const band of halver.halve(bands(), { width, height })) {
    band.forEach(({ address, stride, rows }, plane) => {
      const length = plane === 0 ? width : Math.ceil(width / 2);
      result[plane].push(...planeOf(length, rows, (x, y) => workspace.bytes[address + y * stride + x]));
    });
  }
  workspace.release();
  return result;
}

/** A sample of halved chroma as a decoder enlarges it. */
function enlarged(plane, x, y) {
  const taps = (at, count) => [
    [at >> 1, 3 / 4],
    [Math.min(Math.max((at >> 1) + (at & 1 ? 1 : -1), 0), count - 1), 1 / 4],
  ];
  let sum = 0;
  for (const [row, down] of taps(y, plane.length))
    for (const [column, across] of taps(x, plane[0].length)) sum += down * across * plane[row][column];
  return sum;
}

/** The luminance of a JFIF colour on an sRGB screen, on the scale of levels. */
function lightness(luma, cb, cr) {
  const light = (level) => (Math.min(Math.max(level, 0), 255) / 255) ** 2.2;
  const red = light(luma + 1.402 * (cr - 128));
  const green = light(luma - 0.344136 * (cb - 128) - 0.714136 * (cr - 128));
  const blue = light(luma + 1.772 * (cb - 128));
  return 255 * (0.2126 * red + 0.7152 * green + 0.0722 * blue) ** (1 / 2.2);
}

/** Red lines on green. */
const stripes = (width, height) =>
  [
    [88, 100],
    [97, 106],
    [230, 64],
  ].map((levels) => planeOf(width, height, (x, y) => levels[Number((x + 2 * y) % 9 > 2)]));

test.each([
  [1, 1],
  [2, 17],
  [17, 2],
  [33, 35],
  [48, 32],
])('soft colours of %ix%i keep their luma, and their chroma is averaged', async (width, height) => {
  const next = random(width);
  const luma = planeOf(width, height, () => Math.floor(256 * next()));
  const [cb, cr] = [planeOf(width, height, (x) => 60 + 2 * x), planeOf(width, height, (_, y) => 200 - 2 * y)];
  const half = [Math.ceil(width / 2), Math.ceil(height / 2)];
  expect(await halve([luma, cb, cr])).toEqual([
    luma,
    planeOf(...half, (x) => 60 + 2 * x + Math.min(2 * x + 1, width - 1)),
    planeOf(...half, (_, y) => 200 - 2 * y - Math.min(2 * y + 1, height - 1)),
  ]);
});

test('edges between colours keep their lightness in every row and column', async () => {
  const [width, height] = [45, 37];
  const planes = stripes(width, height);
  const averaged = planes.map((plane) =>
    planeOf(23, 19, (x, y) => {
      const at = (corner) => plane[Math.min(2 * y + (corner >> 1), 36)][Math.min(2 * x + (corner & 1), 44)];
      return (at(0) + at(1) + at(2) + at(3)) / 4;
    }),
  );
  const worstError = ([luma, cb, cr]) =>
    Math.max(
      ...planeOf(width, height, (x, y) =>
        Math.abs(
          lightness(luma[y][x], enlarged(cb, x, y), enlarged(cr, x, y)) -
            lightness(...planes.map((plane) => plane[y][x])),
        ),
      ).flat(),
    );
  expect(worstError(await halve(planes))).toBeLessThan(worstError([planes[0], averaged[1], averaged[2]]) / 3);
});

test('the result does not depend on the room that the halver has', async () => {
  expect(await halve(stripes(45, 37), { largestWidth: 300 })).toEqual(await halve(stripes(45, 37)));
});

test('hidden colours have no effect on the others', async () => {
  const shownOf = async (hidden) => {
    const planes = stripes(64, 20).map((plane) => plane.map((row) => row.fill(hidden, 32)));
    const result = await halve(planes, { hiddenFrom: 2 });
    return result.map((plane) => plane.map((row) => row.slice(0, row.length / 2)));
  };
  expect(await shownOf(0)).toEqual(await shownOf(255));
});
