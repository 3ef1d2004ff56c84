import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { runInfo } from '../../../src/engine/info.js';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { failure, transformed } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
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

it.each(['lead-headers', 'tail-script'])('opens %s.pdf, despite the text around it', async (name) => {
  const page = await drawn('', fixture(`pdf/${name}.pdf`));
  expect([page.width, page.height, pixelAt(page, 50, 50), pixelAt(page, 150, 50)]).toEqual([
    200,
    100,
    RED,
    BLUE,
  ]);
});

it.each([
  ['a warning in HTML before it', '<br />\n<b>Warning</b>: no headers<br />\n', ''],
  ['1024 bytes before it', 'x'.repeat(1024), ''],
  ['a long page after it', '', '<p>This object is 1 objection.</p>'.repeat(500)],
  ['padding after it', '', '\0'.repeat(9000)],
])('opens a file with %s', async (_what, before, after) => {
  const page = await drawn('', Buffer.concat([Buffer.from(before), file, Buffer.from(after)]));
  expect(pixelAt(page, 5, 5)).toEqual(RED);
});

it('takes neither a later signature nor one within a drawing for a PDF', async () => {
  expect((await failure(Buffer.concat([Buffer.alloc(1025, 'x'), file]))).code).toBe('unsupported_format');
  const drawing = Buffer.from('<svg width="4" height="4"><!-- %PDF-1.4 --></svg>');
  expect((await runInfo([drawing], 'header')).format).toBe('svg');
});

it.each(['A PDF starts with %PDF and ends.', '{"error":"expected %PDF-1.4"}'])(
  'does not take %s for a PDF',
  async (text) => {
    expect(await failure(Buffer.from(text))).toMatchObject({
      code: 'unsupported_format',
      message: expect.stringContaining('looks like'),
    });
  },
);

it('refuses a file whose last revision is cut off', async () => {
  const error = await failure(Buffer.concat([file, Buffer.from('5 0 obj\n<< /Length 9')]));
  expect(error.message).toMatch(/truncated/);
});

it('says that it needs a password', async () => {
  const key = `<${'ab'.repeat(32)}>`;
  const locked = pdfOf([{ content: corner }], {
    trailer: `/ID [<01> <01>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${key} /U ${key} >>`,
  });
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
