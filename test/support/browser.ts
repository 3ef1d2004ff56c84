import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

const PATIENCE = { timeout: 60_000, interval: 25 };

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium']).toString().trim(),
  args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
});
afterAll(() => browser.close());

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };

/** A page that fails its test on a script error, a breach of the content policy or a request to anywhere else. */
export async function openPage({ url }, path, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, ...options });
  page.setDefaultTimeout(PATIENCE.timeout);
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
