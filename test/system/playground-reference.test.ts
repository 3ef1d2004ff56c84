import sharp from 'sharp';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { eventually, expectText, openPage, PHONE, widthOf } from '../support/browser.js';
import { startServer } from '../support/server.js';

const server = await startServer({ plugins: ['./examples/sepia.js'] });
afterAll(() => server.close());
const { operations, parameters } = (await server.api.get('/playground/catalog.json')).body;

test('an operation has its table, its picture and an example that opens in the playground', async () => {
  const page = await openPage(server, '/docs#op-rotate', PHONE);
  const entry = page.locator('#op-rotate');
  await eventually(() =>
    entry
      .locator('img')
      .last()
      .evaluate((image) => image.naturalWidth),
  ).toBe(342);
  expect(await entry.locator('tbody tr').first().locator('td').allTextContents()).toEqual([
    'degrees',
    '-3600 to 3600',
    'required',
    expect.stringContaining('The angle'),
  ]);
  expect(await page.locator('article h4').allTextContents()).toEqual(operations.map(({ name }) => name));
  await expectText(page, '#op-sepia', /strength0 to 11/);
  await expectText(page, '#parameters', /q1 to 100, whole, or low medium high/);
  await page.getByText('/v1/fetch', { exact: true }).click();
  await expectText(page, 'details[open]', /url.*Scanline-Warning/s);
  expect(await widthOf(page)).toBe(360);

  await entry.getByRole('link', { name: 'Open in the playground' }).click();
  await expectText(page, '#after-facts', '342 × 271');
});

test("every operation's picture differs from the one before it", async () => {
  async function pixels(name, side) {
    const { body } = await server.api.get(`/playground/pictures/${name}/${side}`).expect(200);
    return sharp(body).ensureAlpha().raw().toBuffer();
  }
  for (const { name } of operations) {
    const [before, after] = [await pixels(name, 'before'), await pixels(name, 'after')];
    // By more than the coding of the pictures could cause.
    expect(before.filter((sample, at) => !(Math.abs(sample - after[at]) < 24)).length, name).toBeGreaterThan(
      300,
    );
  }
  await server.api.get('/playground/pictures/constructor/after').expect(404);
  await server.api.get('/playground/pictures/blur/calls').expect(404);
});

test("every parameter's example works", async () => {
  const picture = await sharp('samples/sample.jpg').resize(1000).toBuffer();
  const examples = parameters.filter(({ example }) => example);
  expect(examples.length).toBeGreaterThan(15);
  for (const { name, example } of examples) {
    expect(new URLSearchParams(example).has(name), example).toBe(true);
    expect((await server.post(`/v1/transform?${example}`, picture)).status, example).toBe(200);
  }
});

test("openapi.yaml has the arguments' ranges, in words and as schemas", async () => {
  const { blur } = parse(await (await fetch(`${server.url}/openapi.yaml`)).text()).components.parameters;
  expect(blur.description).toContain('`sigma` (0 to 1000; required)');
  expect(blur['x-arguments'][0]).toEqual({
    name: 'sigma',
    required: true,
    schema: { type: 'number', minimum: 0, maximum: 1000 },
  });
});

test('without the playground, the reference stays and does not link to it', async () => {
  const closed = await startServer({ playground: false });
  onTestFinished(() => closed.close());
  const page = await openPage(closed, '/docs');
  await expectText(page, '#op-blur', 'sigma');
  expect(await page.locator('a[href^="./"]:visible').count()).toBe(0);
  await closed.api.get('/playground/access.json').expect(404);
});
