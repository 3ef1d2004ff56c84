import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, run, transformed } from '../../support/engine.js';
import { pixelAt, pixelsOf } from '../../support/images.js';
import { pdfOf } from '../../support/pdf.js';
import { expectSameForAnyChunking, expectTruncationRefused } from '../../support/properties.js';

const [RED, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
];

/** Red in the top left quarter; all blue; and the first again, turned to the right. */
const corner = '1 0 0 rg 0 15 20 15 re f';
const file = pdfOf([
  { content: corner },
  { content: '0 0 1 rg 0 0 40 30 re f' },
  { content: corner, extra: '/Rotate 90' },
]);
const drawn = async (query, pdf = file) => pixelsOf(await transformed(pdf, `format=png&${query}`));

it('has the size of its first page in points, and a count of pages', async () =>
  expect(await runInfo([file], 'header')).toMatchObject({
    format: 'pdf',
    width: 40,
    height: 30,
    frames: 3,
    animated: false,
    metadata: { title: 'A title' },
  }));

it('is drawn on white at the size asked for, with a crisp edge', async () => {
  const page = await drawn('w=800');
  expect([page.height, pixelAt(page, 399, 299), pixelAt(page, 400, 299), pixelAt(page, 399, 300)]).toEqual([
    600,
    RED,
    WHITE,
    WHITE,
  ]);
});

it('draws a window of a page', async () => {
  const part = await drawn('ops=crop(15,10,10,10),resize(w=100)');
  expect([pixelAt(part, 49, 49), pixelAt(part, 50, 49), pixelAt(part, 49, 50)]).toEqual([RED, WHITE, WHITE]);
});

it('takes frame as the page', async () => {
  expect(pixelAt(await drawn('frame=1'), 30, 20)).toEqual(BLUE);
  const turned = await drawn('frame=2');
  expect([turned.width, turned.height, pixelAt(turned, 25, 5)]).toEqual([30, 40, RED]);
  expect((await runInfo([await transformed(file, 'frames=0-1&format=tiff')], 'full')).frames).toBe(2);
  expect((await failure(file, 'frames=1-2&format=tiff')).message).toMatch(/Page 2 is 30x40/);
  expect((await failure(file, 'frame=3')).message).toMatch(/no frame 3/);
});

it('draws text in the standard fonts, and warns of one that it lacks', async () => {
  const textIn = (font, text) =>
    run(pdfOf([{ content: `BT /${font} 20 Tf 2 5 Td ${text} Tj ET` }]), 'format=png');
  const latin = await textIn('F', '(Hi)');
  expect([Math.min(...(await pixelsOf(latin.data)).data), ...latin.warnings]).toEqual([0]);
  expect([...(await textIn('J', '<732B>')).warnings]).toEqual(['not-drawn']);
});

it('says that it needs a password', async () => {
  const key = `<${'ab'.repeat(32)}>`;
  const locked = pdfOf(
    [{ content: corner }],
    `/ID [<01> <01>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${key} /U ${key} >>`,
  );
  expect(await failure(locked)).toMatchObject({
    code: 'unsupported_format',
    message: expect.stringMatching(/password/),
  });
});

it('gets more memory for a page that needs it, up to the limit', async () => {
  const content = deflateSync(Buffer.concat([Buffer.from(corner), Buffer.alloc(30 << 20, ' ')])).toString(
    'latin1',
  );
  const heavy = pdfOf([{ content, filter: '/Filter /FlateDecode' }]);
  expect(pixelAt(await drawn('', heavy), 5, 5)).toEqual(RED);
  expect((await failure(heavy, '', { limits: { ...DEFAULT_LIMITS, maxJobMemory: 44 << 20 } })).code).toBe(
    'too_large',
  );
});

it('does not depend on chunking', () => expectSameForAnyChunking(file));
it('is refused when truncated', () =>
  expectTruncationRefused(file, { spare: file.length - file.indexOf('trailer') }));
