import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, expect, it } from 'vitest';
import { corpusFile, corpusFiles } from '../support/corpus.js';
import { transformed } from '../support/engine.js';
import { fixture } from '../support/fixtures.js';
import { fromPixels, scene } from '../support/images.js';

const folder = mkdtempSync(join(tmpdir(), 'webp-'));
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: ['--disable-background-networking', '--disable-component-update', '--disable-sync'],
});
const page = await browser.newPage();
// Only a secure page, such as a file, has `ImageDecoder`.
await page.goto(`file://${saved('empty.html', '')}`);
afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function saved(name, data) {
  writeFileSync(join(folder, name), data);
  return join(folder, name);
}

/** A canvas premultiplies, so only alpha and the colours of opaque pixels come back as they were. */
const comparable = (rgba) => rgba.map((level, at) => (at % 4 === 3 || rgba[at | 3] === 255 ? level : 0));

/** In base64. Chromium has to decode every frame to reach it. */
const lastFrameInChromium = (file) =>
  page.evaluate(async (base64) => {
    const data = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const decoder = new globalThis.ImageDecoder({ data, type: 'image/webp' });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const { image } = await decoder.decode({ frameIndex: decoder.tracks.selectedTrack.frameCount - 1 });
    const size = [image.displayWidth, image.displayHeight];
    const context = new globalThis.OffscreenCanvas(...size).getContext('2d');
    context.drawImage(image, 0, 0);
    return btoa(
      Array.from(context.getImageData(0, 0, ...size).data, (level) => String.fromCharCode(level)).join(''),
    );
  }, file.toString('base64'));

async function expectOpened(file) {
  expect(execFileSync('webpinfo', ['-diag', saved('result.webp', file)]).toString()).toContain(
    'No error detected',
  );
  const { pages = 1 } = await sharp(file).metadata();
  const last = await sharp(file, { page: pages - 1 })
    .ensureAlpha()
    .raw()
    .toBuffer();
  expect(comparable(Buffer.from(await lastFrameInChromium(file), 'base64')).equals(comparable(last))).toBe(
    true,
  );
}

it.each([
  [1, 1],
  [16_383, 2],
  [2, 16_383],
  [901, 701],
])('a lossless WebP of %ix%i opens in webpinfo, dwebp, sharp and Chromium', async (width, height) => {
  const image = scene(width, height, 4);
  const file = await transformed(await fromPixels(image).png().toBuffer(), 'format=webp&lossless=true');
  await expectOpened(file);
  const pam = execFileSync('dwebp', ['-quiet', '-pam', saved('result.webp', file), '-o', '-'], {
    maxBuffer: 2 ** 24,
  });
  expect(pam.subarray(-image.data.length).equals(image.data)).toBe(true);
});

it.each([
  ...corpusFiles('gif/animated', /\.gif$/).map((name) => [name, corpusFile(name)]),
  ['screen.gif', fixture('bytes/screen.gif')],
])('%s as WebP opens in webpinfo, sharp and Chromium', async (_, gif) => {
  for (const query of ['format=webp', 'format=webp&w=77']) await expectOpened(await transformed(gif, query));
});
