import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { execute } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';
import { startServer } from '../support/server.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const file = await transformed(
  await fromPixels(scene(90, 60)).png().toBuffer(),
  `title=${encodeURIComponent(MARKUP)}`,
);

const server = await startServer({ plugins: ['./examples/sepia.js'] });
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
});
afterAll(() => Promise.all([browser.close(), server.close()]));

/** A page that fails its test on a script error, a breach of the content policy or a request to anywhere else. */
async function open(path = '/', { url = server.url, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 640 }, ...options });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => new URL(request.url()).origin !== url && faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url + path);
  return page;
}

const expectText = (page, id, pattern) =>
  expect.poll(() => page.locator(`#${id}`).textContent(), { timeout: 20_000 }).toMatch(pattern);

/** With SCREENSHOTS set to a folder, the tests leave pictures there. */
const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

async function add(page, name) {
  await page.selectOption('#operation', name);
  await page.click('#add');
}

test('it opens on the sample, with sizes, timing and a curl command that works', async () => {
  const page = await open();
  await expectText(page, 'after-facts', /kB, 480 × 480 image\/jpeg, \d+ ms/);
  await add(page, 'round');
  await page.selectOption('#output [name=format]', 'png');
  await expectText(page, 'after-facts', /480 × 480 image\/png/);
  await expectText(page, 'before-facts', /sample\.jpg, .*1200 × 800/);
  await shoot(page, 'playground');
  const command = (await page.locator('#curl').textContent()).replace(/-o \S+$/, '-sSf --noproxy "*"');
  const { stdout } = await execute('sh', ['-c', command], { cwd: 'samples' });
  expect(stdout.toString('latin1', 1, 4)).toBe('PNG');
});

test("operations, a plugin's too, are added, moved and removed by keyboard", async () => {
  const page = await open();
  await expectText(page, 'url', /ops=resize/);
  await page.focus('#operation');
  await page.keyboard.type('sepia');
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await expectText(page, 'url', /ops=resize\(.*\),sepia\(/);
  await page.getByLabel('Move sepia up').press('Enter');
  await expectText(page, 'url', /ops=sepia\(.*\),resize\(/);
  await page.getByLabel('Remove resize').press('Enter');
  await expectText(page, 'after-facts', /1200 × 800/);
});

test('every operation works with the arguments that it starts with', async () => {
  const page = await open();
  await expectText(page, 'after-facts', /ms$/);
  await page.fill('#steps [name=w]', '40');
  await page.fill('#steps [name=h]', '40');
  for (const name of await page.locator('#operation option').allTextContents()) {
    const response = page.waitForResponse((candidate) =>
      new URL(candidate.url()).searchParams.get('ops')?.includes(`),${name}(`),
    );
    await add(page, name);
    expect([name, (await response).status()]).toEqual([name, 200]);
    await page.locator('#steps .remove').last().click();
  }
});

test.each(['pick', 'drop', 'paste'])(
  'a file comes by %s, and its name and metadata stay text',
  async (way) => {
    const page = await open();
    await expectText(page, 'after-facts', /ms$/);
    const name = `${MARKUP}.png`;
    if (way === 'pick') await page.setInputFiles('#file', { name, mimeType: 'image/png', buffer: file });
    else {
      await page.evaluate(
        ([way, name, bytes]) => {
          const data = new globalThis.DataTransfer();
          data.items.add(new File([Uint8Array.from(bytes)], name));
          const event =
            way === 'drop'
              ? new globalThis.DragEvent(way, { dataTransfer: data })
              : new globalThis.ClipboardEvent(way, { clipboardData: data });
          globalThis.document.dispatchEvent(event);
        },
        [way, name, [...file]],
      );
    }
    await expectText(page, 'before-text', MARKUP);
    await expectText(page, 'before-facts', `${name}, `);
    expect(await page.locator('img[src=x]').count()).toBe(0);
  },
);

test('an error is shown in words, and a key opens a guarded service', async () => {
  const guarded = await startServer({ apiKeys: ['sesame'] });
  onTestFinished(() => guarded.close());
  const page = await open('/', { url: guarded.url });
  await expectText(page, 'error', /needs a valid API key/);
  await page.fill('#key', 'sesame');
  await expectText(page, 'after-facts', /480 × 480/);
  expect(await page.locator('#curl').textContent()).not.toContain('sesame');
  await page.fill('#steps [name=w]', '0');
  await expectText(page, 'error', /w="0" is not allowed/);
});

test.each([
  ['/', 'after-facts', /ms$/],
  ['/docs', 'reference', /POST \/v1\/transform[^]*sepia/],
])("%s fits a phone's width", async (path, id, content) => {
  const page = await open(path, { viewport: { width: 360, height: 740 } });
  await expectText(page, id, content);
  if (path === '/docs') await page.locator('summary').first().click();
  await shoot(page, `phone-${id}`);
  expect(await page.evaluate(() => globalThis.document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
