import { expect, test } from 'vitest';
import { Workspace } from '../../../src/workspace/workspace.js';
import { random } from '../../support/images.js';

const WIDTH = 11;
const workspace = Workspace.acquire(0);
const { kernels } = workspace;
const next = random(5);
const levels = (top) => Array.from({ length: WIDTH }, () => Math.floor(top * next()));
const floatsAt = (address, count) => [...workspace.floats.subarray(address / 4, address / 4 + count)];
const clamp = (value) => Math.min(Math.max(value, 0), 1);

test.each([Uint8Array, Uint16Array])('chroma is interpolated down and across, from a %o', (Levels) => {
  const [near, far] = [0, 1].map(() => levels(256 ** Levels.BYTES_PER_ELEMENT));
  const [narrow, wide] = [workspace.allocate(256) + 16, workspace.allocate(256)];
  const rows = [near, far].map((row) => workspace.store(Levels.from(row)));
  kernels.blendLevels(...rows, Levels === Uint16Array, WIDTH, 0.25, narrow);
  kernels.doubleLevels(narrow, WIDTH, 0.25, 0.5, wide);
  const blended = near.map((level, x) => 0.75 * level + 0.25 * far[x]);
  expect(floatsAt(wide, 2 * WIDTH)).toEqual(
    blended.flatMap((own, x) => [
      0.75 * own + 0.25 * (blended[x - 1] ?? own),
      (own + (blended[x + 1] ?? own)) / 2,
    ]),
  );
});

test.each([1, 2, 3, 4].flatMap((channels) => [false, true].map((float) => [channels, float])))(
  'levels are mixed into %i channels, as floats: %s',
  (channels, float) => {
    const planes = [0, 1, 2, 3].map(() => levels(99).map((level) => level + 1));
    const matrix = [0, 1, 2].map(() => [next() / 100, next() / 200, -next() / 200, 0.05]);
    const premultiplied = channels % 2 === 0;
    const rows = planes.map((plane) => workspace.store(Float32Array.from(plane)));
    const [weights, to] = [
      workspace.store(Float32Array.of(...matrix.flat(), 0.01, 0)),
      workspace.allocate(256),
    ];
    kernels.mixLevels(...rows, WIDTH, weights, channels, premultiplied, float, to);
    const expected = planes[3].flatMap((opacity, x) => {
      const alpha = premultiplied ? opacity / 100 : 1;
      const colour = matrix.map(
        ([a, b, c, d]) => (a * planes[0][x] + b * planes[1][x] + c * planes[2][x] + d) / alpha,
      );
      return [...colour.slice(0, channels < 3 ? 1 : 3).map(clamp), ...(premultiplied ? [alpha] : [])];
    });
    const got = float
      ? floatsAt(to, expected.length)
      : [...workspace.bytes.subarray(to, to + expected.length)];
    const errors = expected.map((value, at) => Math.abs(value * (float ? 1 : 255) - got[at]));
    expect(Math.max(...errors)).toBeLessThan(float ? 1e-5 : 0.501);
  },
);

test('premultiplied bytes are divided by their alpha, rounded to nearest', () => {
  const pixels = Array.from({ length: 256 * 256 }, (_, at) => [
    at & 255,
    (7 * at) & 255,
    255 - (at & 255),
    at >> 8,
  ]);
  const address = workspace.store(Uint8Array.from(pixels.flat()));
  kernels.unpremultiplyRows(address, 1024, 256, 256);
  const straight = pixels.flatMap(([red, green, blue, alpha]) => [
    ...[red, green, blue].map((level) => (alpha ? Math.min(Math.round((255 * level) / alpha), 255) : level)),
    alpha,
  ]);
  expect(Buffer.from(straight).equals(workspace.bytes.subarray(address, address + straight.length))).toBe(
    true,
  );
});
