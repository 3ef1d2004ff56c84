import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { execute, scratchFolder } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fixture } from '../support/fixtures.js';
import { fromPixels, pixelAt, pixelsOf, psnr, scene } from '../support/images.js';

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
});
const page = await browser.newPage();
afterAll(() => browser.close());

/** As a page shows it: upright, and in sRGB. */
async function inChromium(file) {
  const png = await page.evaluate(async (base64) => {
    const image = Object.assign(new globalThis.Image(), { src: `data:image/avif;base64,${base64}` });
    await image.decode();
    const canvas = globalThis.document.createElement('canvas');
    Object.assign(canvas, { width: image.width, height: image.height })
      .getContext('2d')
      .drawImage(image, 0, 0);
    return canvas.toDataURL().split(',')[1];
  }, file.toString('base64'));
  return Buffer.from(png, 'base64');
}

async function byAvifdec(file, codec) {
  const [from, to] = ['in.avif', 'out.png'].map((name) => join(scratchFolder(), name));
  writeFileSync(from, file);
  expect(await execute('avifdec', ['--codec', codec, from, to])).toMatchObject({ code: 0 });
  return readFileSync(to);
}

const onGrey = (file) =>
  pixelsOf(sharp(file, { autoOrient: true }).flatten({ background: 'grey' }).toColourspace('srgb'));

test.each([
  [1, 1, 3, ''],
  [1, 1, 4, ''],
  [2, 131, 1, ''],
  [67, 45, 2, ''],
  [67, 45, 3, 'subsampling=444'],
  [131, 67, 3, ''],
  [131, 67, 4, ''],
  [131, 67, 4, 'subsampling=444'],
  [32_768, 3, 3, ''],
  [3, 32_768, 4, ''],
])('every reader shows %ix%i with %i channels and "%s"', async (width, height, channels, query) => {
  const png = await fromPixels(scene(Math.max(width, 64), Math.max(height, 64), channels))
    .extract({ left: 0, top: 0, width, height })
    .png()
    .toBuffer();
  const file = await transformed(png, `format=avif&q=80&${query}`);
  const views = [await inChromium(file), await byAvifdec(file, 'dav1d'), await byAvifdec(file, 'aom'), file];
  for (const view of views) expect(psnr(await onGrey(view), await onGrey(png))).toBeGreaterThan(36);
});

test('Chromium applies a profile that was kept', async () => {
  const file = await transformed(fixture('p3.jpg'), 'format=avif&q=90&metadata=keep');
  expect((await sharp(file).metadata()).hasProfile).toBe(true);
  const shown = pixelAt(await pixelsOf(await inChromium(file)), 24, 16);
  for (const [channel, level] of [200, 60, 40].entries())
    expect(Math.abs(shown[channel] - level)).toBeLessThan(4);
});

test.each([2, 3, 4, 5, 6, 7, 8])(
  'Chromium turns orientation %i upright, with its alpha',
  async (orientation) => {
    const png = await fromPixels(scene(70, 46, 4))
      .withMetadata({ orientation })
      .png()
      .toBuffer();
    const file = await transformed(png, 'format=avif&q=80&metadata=keep&orient=false');
    expect(psnr(await onGrey(await inChromium(file)), await onGrey(png))).toBeGreaterThan(36);
  },
);
