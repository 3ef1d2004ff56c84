import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { expectText, openPage, press, settled } from '../support/browser.js';
import { COMMAND, execute } from '../support/command.js';
import { startServer } from '../support/server.js';

const sources = { holiday: pathToFileURL(resolve('samples')).href };

async function serve(settings) {
  const server = await startServer({ sources, ...settings });
  onTestFinished(() => server.close());
  return server;
}

async function openFile(page, path) {
  await page.fill('#source', path);
  await press(page, 'Open');
}

async function factsAt(url) {
  const response = await fetch(url);
  expect([url, response.status]).toEqual([url, 200]);
  return sharp(await response.arrayBuffer()).metadata();
}

test('on a source, the copied URL opens in a browser and the srcset has the widths that it claims', async () => {
  const page = await openPage(await serve(), '/?w=700&h=350&fit=cover&ops=border(10)&format=jpeg');
  const copied = async (name) => {
    await press(page, name);
    return page.evaluate(() => globalThis.navigator.clipboard.readText());
  };
  await openFile(page, 'holiday/missing.jpg');
  await expectText(page, '#source-field #fault', 'holiday/missing.jpg');
  await openFile(page, 'holiday/sample.jpg');
  await settled(page);
  await page.reload();
  await expectText(page, '#name', 'holiday/sample.jpg');
  await expectText(page, '#sizes', '64.2 kB → ');

  const candidates = [...(await copied('Copy srcset')).matchAll(/(http\S+) (\d+)w/g)];
  expect(candidates.map(([, , width]) => Number(width))).toEqual([160, 320, 720]);
  for (const [, url, claimed] of candidates) {
    const { width, height } = await factsAt(url.replaceAll('&amp;', '&'));
    expect([width, height]).toEqual([Number(claimed), Math.round((claimed * 370) / 720)]);
  }
  const response = await page.goto(await copied('Copy URL'));
  expect([response.status(), response.headers()['content-type']]).toEqual([200, 'image/jpeg']);
});

test('a key opens a guarded service, which names its sources and presets to no one else', async () => {
  const server = await serve({ apiKeys: ['sesame'], presets: { postcard: 'w=60' } });
  for (const path of [
    '/',
    '/playground/access.json',
    '/playground/catalog.json',
    '/playground/openapi.json',
  ]) {
    const response = await fetch(server.url + path, { headers: { authorization: 'Bearer wrong' } });
    expect(await response.text()).not.toMatch(/holiday|postcard|sesame/);
  }
  const page = await openPage(server, '/?w=100');
  await expectText(page, '#key-field #fault', 'needs a valid API key');
  await page.fill('#key', 'sesame');
  await expectText(page, '#after-facts', '100 × 67');
  await expectText(page, '#source-hint', 'holiday');
  await expectText(page, '#curl', 'Bearer $API_KEY');
  expect(page.url() + (await page.content())).not.toContain('sesame');
});

test('where URLs must be signed, the page gives the command that signs, and learns no secret', async () => {
  const server = await serve({ signingKeys: ['top-secret'] });
  expect((await server.api.get('/playground/access.json')).text).not.toMatch(/holiday|top-secret/);
  const page = await openPage(server, '/?w=100');
  await expectText(page, '#source-hint', 'signed URLs only');
  await openFile(page, 'holiday/sample.jpg');
  const command = (await page.locator('#sign').textContent()).replace('scanline', `node '${COMMAND}'`);
  const { stdout } = await execute('sh', ['-c', command], { env: { SCANLINE_SIGNING_KEYS: 'top-secret' } });
  expect(await factsAt(stdout.toString().trim())).toMatchObject({ width: 100 });
});

test('a service of presets offers those, and nothing that it would refuse', async () => {
  const server = await serve({ presetsOnly: true, presets: { small: 'w=60', large: 'w=120' } });
  const page = await openPage(server, '/#image=holiday/sample.jpg');
  await expectText(page, '#after-facts', '60 × 40');
  await page.getByRole('radio', { name: 'large' }).click();
  await expectText(page, '#url', /sample\.jpg\?preset=large$/);
  expect(await page.locator('#operation').isVisible()).toBe(false);
});
