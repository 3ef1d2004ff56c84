import { expect, test } from 'vitest';
import { ScanlineError } from '../../src/image/errors.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { transformed } from '../support/engine.js';
import { fromPixels, paint, pixelsOf } from '../support/images.js';

const plain = (colour) =>
  fromPixels(paint(64, 48, 3, (x, y) => colour.map((level) => level + ((x * y) % 9))))
    .png()
    .toBuffer();
const [secret, grey] = await Promise.all([plain([240, 0, 240]), plain([90, 90, 90])]);

/** Files cut short, and files with bytes missing before their end. */
const damaged = (file) =>
  [0.3, 0.6, 0.9].flatMap((share) => {
    const head = file.subarray(0, Math.floor(share * file.length));
    return [head, Buffer.concat([head, file.subarray(-12)])];
  });

test.each([
  'jpeg',
  'jpeg&progressive',
  'png',
  'png&colors=16',
  'gif',
  'bmp',
  'ppm',
  'tiff',
  'webp',
  'webp&lossless',
  'avif',
  'jxl',
])('after a magenta %s, no damaged grey one shows any magenta', async (format) => {
  const [before, file] = await Promise.all(
    [secret, grey].map((image) => transformed(image, `format=${format}`)),
  );
  const show = (input) =>
    transformed(input, 'format=png&lenient&flatten').then(
      pixelsOf,
      (error) => void expect(error).toBeInstanceOf(ScanlineError),
    );
  const isMagenta = ({ data }) =>
    data.some((red, at) => at % 3 === 0 && red > 220 && data[at + 1] < 30 && data[at + 2] > 220);
  for (const input of damaged(file)) {
    expect(isMagenta(await show(before))).toBe(true);
    const result = await show(input);
    expect(result !== undefined && isMagenta(result)).toBe(false);
  }
});

test('a workspace comes back wiped', () => {
  const used = Workspace.acquire(0);
  const address = used.allocate(100_000);
  used.bytes.fill(0xa5, address, address + 100_064);
  used.release();
  const next = Workspace.acquire(0);
  expect([next === used, next.bytes.subarray(address, address + 100_064).some(Boolean)]).toEqual([
    true,
    false,
  ]);
  next.release();
});

test('only the workspaces that are in use or idle count as kept', () => {
  Workspace.acquire(0).release();
  const large = Workspace.acquire(200 << 20);
  const withLarge = Workspace.keptBytes;
  large.allocate(100 << 20);
  large.release();
  expect(withLarge - Workspace.keptBytes).toBe(large.bytes.length);
});
