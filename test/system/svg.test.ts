import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { dataUrl, SHAPES, svg, TEXTS } from '../support/drawings.js';
import { run, transformed } from '../support/engine.js';
import { fixture } from '../support/fixtures.js';
import { fromPixels, maxDifference, paint, pixelsOf } from '../support/images.js';
import { inkOf } from '../support/ink.js';

// Needs DejaVu, Noto's core and colour emoji fonts, and one for Chinese.

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-lcd-text',
    '--font-render-hinting=none',
  ],
});
const page = await browser.newPage();
afterAll(() => browser.close());

async function inChromium(text) {
  const url = await page.evaluate(
    async (source) => {
      const image = Object.assign(new globalThis.Image(), { src: source });
      await image.decode();
      const canvas = Object.assign(globalThis.document.createElement('canvas'), {
        width: image.width,
        height: image.height,
      });
      canvas.getContext('2d').drawImage(image, 0, 0);
      return canvas.toDataURL();
    },
    dataUrl('image/svg+xml', text),
  );
  return Buffer.from(url.split(',')[1], 'base64');
}

/** The largest difference once both are blurred, since the two smooth their edges differently. */
async function difference(one, other) {
  const soft = (file) => pixelsOf(sharp(file).flatten({ background: 'white' }).blur(3));
  return maxDifference(await soft(one), await soft(other));
}

// Chromium puts glyphs on whole rows of pixels and darkens them, so text gets more room.
test.each([
  ...Object.entries(SHAPES).map(([name, text]) => [name, text, 16]),
  ...Object.entries(TEXTS).map(([name, text]) => [name, text, 36]),
])('%s looks as in Chromium', async (_, text, tolerance) => {
  const [theirs, ours] = [await inChromium(text), await run(Buffer.from(text), 'format=png')];
  expect(await difference(ours.data, theirs)).toBeLessThanOrEqual(tolerance);
  expect(await difference(await transformed(Buffer.from(svg(''))), theirs)).toBeGreaterThan(tolerance);
  expect([...ours.warnings]).toEqual([]);
});

test.each(Object.entries(SHAPES))('%s looks the same in Chromium once cleaned', async (_, text) => {
  expect(
    await difference(
      await inChromium(await transformed(Buffer.from(text), 'format=svg')),
      await inChromium(text),
    ),
  ).toBe(0);
});

test.each([
  ['cjk.svg', 74, 90],
  ['font-monospace.svg', 135, 148],
])('the ink of %s is %i to %i wide', async (name, least, most) => {
  const { data, warnings } = await run(fixture(`svg/${name}`));
  const { width } = inkOf(await pixelsOf(data));
  expect([width >= least, width <= most, warnings.size]).toEqual([true, true, 0]);
});

test.each([
  ['Arabic', '\u0645\u0631\u062d\u0628\u0627 \u0628\u0643!', 'DejaVu Sans', 'rtl'],
  ['Devanagari', '\u0915\u094d\u0937\u093f\u0924\u093f\u091c', 'Noto Sans Devanagari', 'ltr'],
  ['Chinese', '\u4f60\u597d', 'sans-serif', 'ltr'],
  ['emoji', '\u{1f469}\u200d\u{1f680}\u{1f1e9}\u{1f1ea}', 'Noto Color Emoji', 'ltr'],
])('the text operation shapes %s as Chromium does', async (_, words, family, direction) => {
  const paper = await fromPixels(paint(160, 80, 3, () => [255, 255, 255]))
    .png()
    .toBuffer();
  const ours = await run(paper, `text=${encodeURIComponent(words)},size=32,font=DejaVu Sans`);
  const theirs = await inChromium(
    svg(
      `<text x="80" y="50" text-anchor="middle" direction="${direction}" font-size="32" font-family="${family}">${words}</text>`,
    ),
  );
  // The operation centres its line's box, so the two baselines differ by some rows.
  const band = (file, top) => sharp(file).extract({ left: 0, top, width: 160, height: 60 }).toBuffer();
  const differences = [];
  for (let top = 6; top <= 14; top++)
    differences.push(await difference(await band(ours.data, top), await band(theirs, 10)));
  expect(Math.min(...differences)).toBeLessThanOrEqual(36);
  expect([...ours.warnings]).toEqual([]);
});

const hostile = (origin) =>
  `<?xml-stylesheet href="${origin}/sheet" type="text/css"?>${svg(
    `<script>console.log('ran')</script><script href="${origin}/script"/>
    <h:script xmlns:h="http://www.w3.org/1999/xhtml">console.log('ran')</h:script>
    <style>@import url(${origin}/import);@font-face{font-family:a;src:url(${origin}/font)}
    svg{background:image-set("${origin}/set" 1x);cursor:url(${origin}/cursor),auto}rect{mask:u\\72l(${origin}/mask)}</style>
    <text y="20" font-family="a">a</text><image href="${origin}/image" width="9" height="9"/><use href="${origin}/use#a"/>
    <filter id="f"><feImage href="${origin}/filter"/></filter><rect width="9" height="9" filter="url(#f)" fill="url(${origin}/fill#a)"/>
    <image width="9" height="9"><set attributeName="href" to="${origin}/animated" onbegin="console.log('ran')"/></image>
    <foreignObject width="9" height="9"><iframe xmlns="http://www.w3.org/1999/xhtml" src="${origin}/frame"/></foreignObject>
    <a href="javascript:console.log('ran')"><circle cx="80" cy="40" r="30" onclick="console.log('ran')"/></a>`,
    `onload="console.log('ran')"`,
  )}`;

/** Opens what `make` gives as a page of its own, with no policy to protect it, and clicks on it. */
async function visit(make) {
  const [requests, messages] = [[], []];
  let file = '';
  const server = createServer((request, response) => {
    if (request.url === '/') return response.setHeader('content-type', 'image/svg+xml').end(file);
    if (request.url !== '/favicon.ico') requests.push(request.url);
    response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const tab = await browser.newPage();
  onTestFinished(() => tab.close().then(() => void server.close()));
  tab.on('console', (message) => message.text() === 'ran' && messages.push(message.text()));
  file = await make(origin);
  await tab.goto(origin, { waitUntil: 'networkidle' });
  await tab.mouse.click(80, 40);
  return { circles: await tab.locator('circle').count(), requests, scripts: messages.length };
}

test('a cleaned SVG runs no script and loads nothing, where the original does both', async () => {
  const original = await visit(hostile);
  expect(Math.min(original.scripts, original.requests.length)).toBeGreaterThanOrEqual(4);
  const cleaned = await visit((origin) => transformed(Buffer.from(hostile(origin)), 'format=svg'));
  expect(cleaned).toEqual({ circles: 1, requests: [], scripts: 0 });
});
