import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { eventually, expectText, openPage, PHONE, press, settled, widthOf } from '../support/browser.js';
import { execute } from '../support/command.js';
import { transformed } from '../support/engine.js';
import { fromPixels, scene } from '../support/images.js';
import { startServer } from '../support/server.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const SAMPLE = readFileSync('samples/sample.jpg');
const small = await transformed(
  await fromPixels(scene(90, 60)).png().toBuffer(),
  `title=${encodeURIComponent(MARKUP)}`,
);

const server = await startServer({ plugins: ['./examples/sepia.js'] });
afterAll(() => server.close());

async function open(query, options) {
  const page = await openPage(server, `/?${query}`, options);
  await settled(page);
  return page;
}

const expectQuery = (page, pattern) =>
  eventually(() => decodeURIComponent(new URL(page.url()).search)).toMatch(pattern);
const field = (page, name) => page.locator(`.field[data-name=${name}]`);
const boxOf = (page, selector) => page.locator(selector).boundingBox();
const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

async function add(page, name) {
  await page.selectOption('#operation', name);
  await press(page, 'Add');
}

async function choose(page, name, buffer) {
  const chooser = page.waitForEvent('filechooser');
  await press(page, 'Choose a file');
  await (await chooser).setFiles({ name, mimeType: 'application/octet-stream', buffer });
}

/** Between two points of an element, given as shares of its sides. */
async function dragOver(page, selector, from, to) {
  const { x, y, width, height } = await boxOf(page, selector);
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 2 });
  await page.mouse.up();
}

async function download(page, name) {
  const started = page.waitForEvent('download');
  await page.getByRole('link', { name, exact: true }).click();
  return readFileSync(await (await started).path());
}

test('it opens on the sample, under a split that can be moved, zoomed and panned', async () => {
  const page = await open('');
  await expectText(page, '#before-facts', 'JPEG · 1200 × 800');
  await expectText(page, '#after-facts', 'AVIF · 1200 × 800');
  await expectText(
    page,
    '#saved',
    `${kilobytes(SAMPLE.length - (await download(page, 'Download')).length)} saved`,
  );
  const fitted = await boxOf(page, '#after img');
  expect(await boxOf(page, '#before img')).toEqual(fitted);

  const split = page.getByRole('slider', { name: /^Split/ });
  await dragOver(page, '#stage', [0.5, 0.3], [0.25, 0.3]);
  await split.press('ArrowRight');
  expect(await split.getAttribute('aria-valuenow')).toBe('30');
  const sideAt = (x) =>
    page.evaluate((x) => globalThis.document.elementFromPoint(x, 300).parentElement.id, x);
  expect([await sideAt(200), await sideAt(300)]).toEqual(['before', 'after']);

  await press(page, '1:1');
  const actual = await boxOf(page, '#after img');
  expect(actual).toMatchObject({ width: 1200, height: 800 });
  await dragOver(page, '#stage', [0.6, 0.5], [0.7, 0.5]);
  expect((await boxOf(page, '#after img')).x - actual.x).toBeCloseTo(84, -1);
  await page.mouse.wheel(0, -300);
  await expectText(page, '#zoom', '200%');
  await page.locator('#stage').press('0');
  expect(await boxOf(page, '#after img')).toEqual(fitted);
});

test('the strip has the sizes of three formats at one named quality, and a click takes one', async () => {
  const page = await open('w=300&format=png');
  await page.locator('#strip').getByRole('radio', { name: 'high' }).click();
  for (const format of ['jpeg', 'webp', 'avif']) {
    const { body } = await server.post(`/v1/transform?w=300&format=${format}&q=high`, SAMPLE);
    await expectText(page, `.tile[data-format=${format}][aria-busy=false] b`, kilobytes(body.length));
  }
  await page.click('.tile[data-format=webp]');
  await expectText(page, '#after-facts', 'WebP · 300 × 200');
  await expectQuery(page, /format=webp&q=high$/);
});

test("the recipe lives in the page's URL, which takes any query of the API", async () => {
  const words = "it's, (1+1) & #2";
  const ops = encodeURIComponent(`text('${words.replace("'", "''")}',20)`);
  const query = `ops=${ops}&pad=4,8&width=200&grey&fm=png`;
  const page = await open(query);
  expect(await page.locator('.card h3').allTextContents()).toEqual(['resize', 'pad', 'gray', 'text']);
  expect(await page.locator('textarea').inputValue()).toBe(words);
  expect(
    (await download(page, 'Download')).equals((await server.post(`/v1/transform?${query}`, SAMPLE)).body),
  ).toBe(true);

  await field(page, 'w').first().getByRole('slider').fill('100');
  await field(page, 'color').first().locator('[type=color]').fill('#ff8800');
  await field(page, 'gravity').last().getByRole('radio', { name: 'southeast' }).click();
  await expectQuery(page, /^\?w=100&ops=pad\(.*color=ff8800\).*gravity=southeast/);
  await page.reload();
  await expectText(page, '#after-facts', 'PNG · 116 × 75');
  expect(await page.locator('textarea').inputValue()).toBe(words);

  const command = (await page.locator('#curl').textContent()).replace(/-o \S+$/, '-sSf --noproxy "*"');
  const { stdout } = await execute('sh', ['-c', command], { cwd: 'samples' });
  expect(stdout.equals(await download(page, 'Download'))).toBe(true);
  expect(await page.getByRole('button', { name: 'Copy URL' }).count()).toBe(0);
});

test('a crop is dragged on the picture, and the focal point is clicked', async () => {
  const page = await open('w=600&format=jpeg');
  await add(page, 'crop');
  await dragOver(page, '.overlay', [0.1, 0.1], [0.6, 0.9]);
  await dragOver(page, '.overlay', [0.6, 0.9], [0.5, 0.6]);
  await dragOver(page, '.overlay', [0.3, 0.3], [0.4, 0.3]);
  await page.keyboard.press('ArrowDown');
  await press(page, 'Done');
  await expectQuery(page, 'crop(x=0.2,y=0.11,w=0.4,h=0.5,relative=true)');
  await expectText(page, '#after-facts', '240 × 200');
  expect(await page.locator('#before img').evaluate((image) => image.naturalWidth)).toBe(240);

  await field(page, 'h').first().getByRole('textbox').fill('100');
  await page.locator('.pick-point').first().click();
  await dragOver(page, '.overlay', [0.7, 0.2], [0.7, 0.2]);
  await expectQuery(page, 'w=600&h=100&gravity=0.7x0.2&fit=cover');
});

test('each recipe is one click, and Back undoes it', async () => {
  const page = await open('w=100');
  for (const [recipe, facts] of [
    ['Avatar', 'WebP · 400 × 400'],
    ['Social card', 'JPEG · 1200 × 630'],
    ['Watermark', 'WebP · 1200 × 800'],
    ['Under 20 kB', /WebP · 960 × 640 · (1?\d\.\d|20\.0) kB/],
  ]) {
    await press(page, recipe);
    await expectText(page, '#after-facts', facts);
  }
  await page.evaluate(() => globalThis.history.go(-4));
  await expectText(page, '#after-facts', 'JPEG · 100 × 67');

  await press(page, 'Recover JPEGs');
  await expectText(page, '#recovery-status', 'Found 4 JPEGs');
  const { stdout } = await execute('tar', ['-xO', '001.jpg'], {
    input: await download(page, 'Download all'),
  });
  expect(await sharp(stdout).metadata()).toMatchObject({ width: 480, height: 400 });
  await page.locator('#recovered button').nth(1).click();
  await expectText(page, '#before-facts', '480 × 400');
});

test("operations, a plugin's too, are added, moved and removed by keyboard", async () => {
  const page = await open('w=100');
  await page.focus('#operation');
  await page.keyboard.type('sepia');
  for (const key of ['Tab', 'Enter', 'ArrowLeft']) await page.keyboard.press(key);
  await expectQuery(page, '?w=100&ops=sepia(strength=0.99)');
  await page.getByLabel('Move sepia up').press('Enter');
  await expectQuery(page, /ops=sepia\(.*\),resize\(/);
  // The focus has stayed in the card that moved.
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await expectQuery(page, /^\?w=100$/);
});

test('every operation works with the arguments that it starts with', async () => {
  const page = await open('w=40&format=png');
  await choose(page, 'small.png', small);
  // In a batch, as each edit waits for a pause in the typing.
  const names = await page.locator('#operation option').allTextContents();
  const addAll = (names) =>
    page.evaluate((names) => {
      const { document } = globalThis;
      while (document.querySelector('.card + .card')) document.querySelector('.card + .card .remove').click();
      for (const name of names) {
        document.querySelector('#operation').value = name;
        document.querySelector('#add').click();
      }
    }, names);
  for (let start = 0; start < names.length; start += 6) {
    const batch = names.slice(start, start + 6);
    await addAll(batch);
    await page.waitForSelector('body:not([data-state=working])');
    expect([batch, await page.locator('#error').textContent()]).toEqual([batch, '']);
    await expectQuery(page, new RegExp(batch.join('\\(.*')));
  }
});

test('a file comes by the chooser, a drop or a paste, and its name and metadata stay text', async () => {
  const page = await open('w=50');
  await choose(page, `chosen${MARKUP}.png`, small);
  await expectText(page, '#name', `chosen${MARKUP}.png`);
  for (const way of ['drop', 'paste']) {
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
      [way, `${way}${MARKUP}.png`, [...small]],
    );
    await expectText(page, '#name', `${way}${MARKUP}.png`);
    await expectText(page, '#before-text', MARKUP);
  }
  expect(await page.locator('img[src=x]').count()).toBe(0);

  // A browser draws neither side of this.
  await page.selectOption('[data-name=format] select', 'tiff');
  await choose(page, 'small.tif', await sharp(small).tiff().toBuffer());
  await expectText(page, '#before-facts', 'TIFF · 90 × 60');
  await expectText(page, '#after-facts', 'TIFF · 50 × 33');
  expect(await page.locator('.picture img').count()).toBe(2);
});

test('a second image is chosen, and a result that is no picture is shown as it is', async () => {
  const page = await open('w=40&composite=logo&format=png');
  const red = sharp({ create: { width: 50, height: 50, channels: 3, background: 'red' } });
  const chooser = page.waitForEvent('filechooser');
  await press(page, 'Choose…');
  await (
    await chooser
  ).setFiles({ name: 'red.png', mimeType: 'image/png', buffer: await red.png().toBuffer() });
  await expectText(page, '#curl', 'red.png');
  expect((await sharp(await download(page, 'Download')).stats()).channels[1].max).toBe(0);
  await page.selectOption('[data-name=format] select', 'blurhash');
  await expectText(page, '#plain pre', /^\S{28}\n?$/);
});

test('an error marks its field, even one that is folded away, and does not speak of curl', async () => {
  const page = await openPage(server, '/?w=100&ops=blur(1),blur(-2)');
  const marked = () =>
    page
      .locator('.invalid:has([aria-invalid]):has(#fault:visible)')
      .evaluateAll((fields) =>
        fields.map((node) => `${node.dataset.name}=${node.querySelector('input:not([type])').value}`),
      );
  await eventually(marked).toEqual(['sigma=-2']);
  await field(page, 'sigma').last().getByRole('textbox').fill('2');
  await field(page, 'w').getByRole('textbox').fill('0');
  await eventually(marked).toEqual(['w=0']);
  await expectText(page, '#error', 'w="0" is not allowed');
  await page.goto(`${server.url}/?w=100&spread=1`);
  await expectText(page, '#error', 'The recipe cannot be read. There is no parameter "spread"');
  await page.goto(`${server.url}/?ops=resize(100,spread=99)&maxbytes=10`);
  await eventually(marked).toEqual(['spread=99']);
  await field(page, 'spread').getByRole('textbox').fill('');
  await eventually(marked).toEqual(['maxbytes=10']);

  const text = Buffer.from('photo.jpg');
  expect((await server.post('/v1/info', text)).body.toString()).toContain('curl');
  await choose(page, 'notes.txt', text);
  await expectText(page, '#error', 'a file name');
  expect(await page.locator('#error').textContent()).not.toContain('curl');
  expect(await marked()).toEqual([]);
});

test('on a phone the picture stays in sight while the last field is edited, in the dark too', async () => {
  const page = await open('w=200&ops=blur(1),gamma(2)', { ...PHONE, colorScheme: 'dark' });
  expect(await widthOf(page)).toBe(360);
  await page.getByText('Metadata', { exact: true }).first().click();
  for (const name of ['recipe', 'w']) {
    const control = field(page, name).locator('input').last();
    await control.focus();
    const [picture, verdict, box] = [
      await boxOf(page, '#after'),
      await boxOf(page, '#verdict'),
      await control.boundingBox(),
    ];
    expect(await page.evaluate(() => globalThis.scrollY)).toBeGreaterThan(0);
    expect(picture.y).toBeGreaterThanOrEqual(0);
    expect(box.y).toBeGreaterThanOrEqual(verdict.y + verdict.height);
    expect(box.y + box.height).toBeLessThanOrEqual(740);
  }
  const background = () =>
    page.locator('body').evaluate((body) => globalThis.getComputedStyle(body).backgroundColor);
  expect(await background()).toBe('rgb(20, 23, 29)');
  await page.emulateMedia({ colorScheme: 'light' });
  expect(await background()).toBe('rgb(255, 255, 255)');
});
