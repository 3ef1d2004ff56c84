import { describe, expect, test } from 'vitest';
import { run } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { pixelAt, pixelsOf } from '../../support/images.js';
import { inkOf } from '../../support/ink.js';
import { pdfOf } from '../../support/pdf.js';

const [YELLOW, WHITE] = [
  [255, 255, 0],
  [255, 255, 255],
];
const TEXT = '/Subtype /Widget /FT /Tx /T (a)';
const BUTTON = '/Subtype /Widget /FT /Btn /T (a)';

const utf16 = (text) => `<FEFF${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`;

async function drawn(file, query = '') {
  const { data, warnings } = await run(file, `format=png&${query}`);
  const page = await pixelsOf(data);
  return { page, ink: inkOf(page), warnings: [...warnings] };
}

/** A page of 200x60 with one annotation, which has no appearance stream. */
const formOf = (entries, { form = '', page = '', catalog = '' } = {}) =>
  pdfOf([{ content: '', box: '0 0 200 60', extra: `/Annots [6 0 R] ${page}` }], {
    catalog: `/AcroForm << /Fields [6 0 R] /DR << /Font << /Helv 7 0 R >> >> ${form} >> ${catalog}`,
    objects: [
      `<< /Type /Annot /Rect [10 10 190 50] /DA (/Helv 20 Tf 0 g) ${entries} >>`,
      '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>',
    ],
  });

test('a field is drawn from its appearance stream, at any size and in a crop', async () => {
  const file = fixture('pdf/form-text.pdf');
  expect(pixelAt((await drawn(file)).page, 170, 25)).toEqual(YELLOW);
  const { page } = await drawn(file, 'ops=crop(170,10,20,20),resize(w=200)');
  expect([pixelAt(page, 99, 100), pixelAt(page, 100, 100), pixelAt(page, 99, 99)]).toEqual([
    YELLOW,
    WHITE,
    WHITE,
  ]);
});

test('curly quotes in a field are as narrow as straight ones', async () => {
  const [curly, straight] = await Promise.all(
    ['O’B’n’s “a”', `O'B'n's "a"`].map((text) => drawn(formOf(`${TEXT} /V ${utf16(text)}`))),
  );
  expect(Math.abs(curly.ink.right - straight.ink.right)).toBeLessThan(8);
  expect(curly.warnings).toEqual([]);
});

test('a filled form has its text and its tick', async () => {
  const inside = (box) => drawn(fixture('pdf/form-filled.pdf'), `crop=${box}`);
  const [text, tick] = [await inside('82,14,146,26'), await inside('82,58,20,20')];
  expect(text.ink.count).toBeGreaterThan(300);
  expect(tick.ink.count).toBeGreaterThan(15);
  expect(text.warnings).toEqual([]);
});

describe('without an appearance stream', () => {
  test.each([
    ['text', `${TEXT} /V (Hello)`],
    ['Czech text', `${TEXT} /V ${utf16('řeč')}`],
    ['Russian text', `${TEXT} /V ${utf16('Привет')}`],
    ['a field with no name', '/Subtype /Widget /FT /Tx /V (Hello)'],
    ['a choice', '/Subtype /Widget /FT /Ch /Ff 131072 /T (a) /Opt [(One) (Two)] /V (Two)'],
    ['a tick', `${BUTTON} /V /Yes /AS /Yes`],
    ['a tick of another name', `${BUTTON} /V /On /AS /On`],
    ['a tick with only a value', `${BUTTON} /V /Yes`],
    ['a radio button', `${BUTTON} /Ff 49152 /V /1 /AS /1`],
    ["a signature's border", '/Subtype /Widget /FT /Sig /T (a) /MK << /BC [0 0 0] >>'],
    ['a note', '/Subtype /FreeText /Border [0 0 0] /Contents (Hello)'],
    ['a line', '/Subtype /Line /L [20 20 180 40] /C [0 0 0]'],
    ['a polygon', '/Subtype /Polygon /Vertices [20 20 180 40 180 20] /C [0 0 0]'],
  ])('%s is drawn', async (_what, entries) => {
    const { ink, warnings } = await drawn(formOf(entries));
    expect(ink.count).toBeGreaterThan(80);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['a box that is not ticked', `${BUTTON} /V /Off /AS /Off`],
    ['a hidden field', `${TEXT} /V (Hello) /F 2`],
    ['a field that is only for print', `${TEXT} /V (Hello) /F 36`],
  ])('%s leaves the page white', async (_what, entries) => {
    const { page, warnings } = await drawn(formOf(entries));
    expect([page.data.every((level) => level === 255), warnings]).toEqual([true, []]);
  });

  test.each([
    ['letters that PDFium cannot encode', `${TEXT} /V ${utf16('Nguyễn')}`],
    ['text from right to left', `${TEXT} /V ${utf16('שלום')}`],
    ['a stamp', '/Subtype /Stamp /Name /Approved'],
  ])('%s: there is a warning', async (_what, entries) =>
    expect((await drawn(formOf(entries))).warnings).toEqual(['not-drawn']),
  );
});

test('black text has grey edges', async () => {
  const { page } = await drawn(formOf(`${TEXT} /V (Hello)`));
  expect(inkOf(page, ([red, , blue]) => red !== blue).count).toBe(0);
});

test('a field turns with its page', async () => {
  const { page } = await drawn(
    formOf(`${TEXT} /MK << /BG [1 1 0] >>`, { page: '/Rotate 90 /CropBox [5 0 200 55]' }),
  );
  expect(inkOf(page, ([, , blue]) => blue < 128)).toMatchObject({ left: 10, top: 5, width: 40, height: 180 });
});

test('no script is run', async () => {
  const script = `<< /S /JavaScript /JS (event.value = "WWWW"; this.getField\\("a"\\).value = "WWWW") >>`;
  const scripted = formOf(`${TEXT} /V (i) /AA << /F ${script} /C ${script} >>`, {
    form: '/CO [6 0 R]',
    page: `/AA << /O ${script} >>`,
    catalog: `/OpenAction ${script}`,
  });
  expect((await drawn(scripted)).ink).toEqual((await drawn(formOf(`${TEXT} /V (i)`))).ink);
});

test('a form that only its scripts can lay out is warned of', async () => {
  const file = formOf(TEXT, { form: '/XFA []', catalog: '/NeedsRendering true' });
  expect((await drawn(file)).warnings).toEqual(['not-drawn']);
});
