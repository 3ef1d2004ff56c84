import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_FIRST_PARTITION_BYTES } from '../../src/formats/webp/write/lossy/mode-budget.js';
import { scratchFolder } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, maxDifference, paint, pixelsOf, random, scene } from '../support/images.js';
import { withLossyEncoder } from '../support/vp8.js';

const MACROBLOCK_BYTES = 384;

function noise(width, height, level = (value) => 256 * value) {
  const next = random(width);
  const data = Buffer.alloc(3 * width * height);
  for (let at = 0; at < data.length; at++) data[at] = level(next());
  return { data, width, height, channels: 3 };
}

/** The planes that libwebp has before its loop filter, once webpinfo has passed the file. */
function unfilteredPlanes(file) {
  const path = join(scratchFolder(), 'result.webp');
  writeFileSync(path, file);
  expect(String(execFileSync('webpinfo', ['-diag', path]))).toMatch(/^(?!.*Warning).*No error detected/s);
  return execFileSync('dwebp', ['-quiet', '-nofilter', '-yuv', path, '-o', '-'], { maxBuffer: 2 ** 30 });
}

/** The same planes from the encoder's macroblocks. */
function planesOf(macroblocks, { width, height }) {
  const rows = [];
  for (const [side, offset] of [
    [16, 0],
    [8, 256],
    [8, 264],
  ]) {
    for (let y = 0; y < Math.ceil((height * side) / 16); y++) {
      const first =
        Math.floor(y / side) * Math.ceil(width / 16) * MACROBLOCK_BYTES + offset + 16 * (y % side);
      const row = Buffer.alloc(Math.ceil((width * side) / 16));
      for (let x = 0; x < row.length; x++)
        row[x] = macroblocks[first + Math.floor(x / side) * MACROBLOCK_BYTES + (x % side)];
      rows.push(row);
    }
  }
  return Buffer.concat(rows);
}

/** Gives the file. */
function expectSameReconstruction(image, settings) {
  return withLossyEncoder(image, async ({ encoder, encode, workspace }) => {
    const length = Math.ceil(image.width / 16) * Math.ceil(image.height / 16) * MACROBLOCK_BYTES;
    const address = (encoder.reconstruction = workspace.allocate(length));
    const file = await encode(image, settings);
    const ours = planesOf(workspace.bytes.subarray(address, address + length), image);
    expect(unfilteredPlanes(file).equals(ours)).toBe(true);
    return file;
  });
}

const PICTURES = {
  'one pixel': scene(1, 1),
  'a scene': scene(211, 137),
  'the widest': scene(16_383, 3),
  'the tallest': scene(3, 16_383),
  noise: noise(97, 83),
  'black and white noise': noise(64, 64, (value) => 255 * Math.round(value)),
  'large squares': paint(99, 99, 3, (x, y) =>
    [0, 1, 2].map((channel) => 255 * (((x >> 4) + (y >> (4 + channel))) & 1)),
  ),
  'clear patches': paint(150, 90, 4, (x, y) => [x, 2 * y, x ^ y, (x % 50) + (y % 40) < 30 ? 255 : 0]),
};

test.each(Object.keys(PICTURES))('libwebp decodes what the encoder reconstructs: %s', async (name) => {
  for (const [quality, effort] of [
    [0, 4],
    [40, 0],
    [62.5, 1],
    [80, 4],
    [100, 0],
    [100, 10],
  ])
    await expectSameReconstruction(PICTURES[name], { quality, effort });
});

test('noise at quality 100 fills the first partition and no more', { timeout: 120_000 }, async () => {
  const file = await expectSameReconstruction(noise(6000, 5000), { quality: 100, effort: 1 });
  expect(file.readUIntLE(20, 3) >> 5).toBeGreaterThan(0.75 * MAX_FIRST_PARTITION_BYTES);
});

test('Chromium shows what sharp reads', async () => {
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-sync'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const image of Object.values(PICTURES)) {
    const input = await fromPixels(image).withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>').png().toBuffer();
    const file = await transformed(input, `format=webp&q=100&metadata=${image.width % 2 ? 'keep' : 'strip'}`);
    unfilteredPlanes(file);
    const shown = await page.evaluate(async (base64) => {
      const bitmap = await createImageBitmap(new Blob([Uint8Array.fromBase64(base64)]));
      const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
      context.fillRect(0, 0, bitmap.width, bitmap.height);
      context.drawImage(bitmap, 0, 0);
      const { data } = context.getImageData(0, 0, bitmap.width, bitmap.height);
      return new Uint8Array(data.filter((_, index) => index % 4 < 3)).toBase64();
    }, file.toString('base64'));
    const expected = await pixelsOf(fromPixels(await pixelsOf(file)).flatten());
    expect(maxDifference({ ...expected, data: Buffer.from(shown, 'base64') }, expected)).toBeLessThanOrEqual(
      1,
    );
  }
});
