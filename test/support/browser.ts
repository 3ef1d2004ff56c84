import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

const PATIENCE = { timeout: 60_000, interval: 25 };

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--disable-gpu',
  ],
});
afterAll(() => browser.close());

export const PHONE = { viewport: { width: 360, height: 740 } };
const DESKTOP = { width: 1200, height: 720 };

// One tab serves all tests of a file, as a new one takes longer than most of them.
const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
const [faults, servers] = [[], new Set()];
page.setDefaultTimeout(PATIENCE.timeout);
page.on('pageerror', (error) => faults.push(error.message));
page.on(
  'console',
  (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
);
page.on('request', (request) => servers.has(new URL(request.url()).origin) || faults.push(request.url()));

/** A page that fails its test on a script error, a breach of the content policy or a request to anywhere else. */
export async function openPage({ url }, path, { viewport = DESKTOP, colorScheme = 'light' } = {}) {
  servers.add(url);
  onTestFinished(() => expect(faults.splice(0)).toEqual([]));
  await page.setViewportSize(viewport);
  await page.emulateMedia({ colorScheme });
  const response = await page.goto(url + path);
  expect(response.headers()['content-security-policy']).toMatch(/^default-src 'none'(?!.*unsafe)/);
  return page;
}

export const eventually = (read) => expect.poll(read, PATIENCE);

export const expectText = (page, selector, pattern) =>
  eventually(() => page.locator(selector).textContent()).toMatch(pattern);

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

/** Waits until the result fits the recipe. */
export const settled = (page) => page.waitForSelector('body[data-state=done]');

export const widthOf = (page) => page.evaluate(() => globalThis.document.documentElement.scrollWidth);
