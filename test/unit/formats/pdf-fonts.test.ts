import { expect, test } from 'vitest';
import { run } from '../../support/engine.js';
import { fixture } from '../../support/fixtures.js';
import { hasFontsFor } from '../../support/fonts.js';
import { pixelsOf } from '../../support/images.js';
import { inkOf } from '../../support/ink.js';
import { pdfOf } from '../../support/pdf.js';

async function drawn(file) {
  const { data, warnings } = await run(file, 'format=png');
  return { ...inkOf(await pixelsOf(data)), data, warnings: [...warnings] };
}

const written = (font, codes, more) =>
  drawn(pdfOf([{ box: '0 0 200 80', content: `BT /${font} 40 Tf 10 25 Td ${codes} Tj ET` }], more));

const hexOf = (character) => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
const streamOf = (content) => `<< /Length ${content.length} >>\nstream\n${content}\nendstream`;

/** One character in a font that is not embedded. */
function letter(character, name, type = 'Type1') {
  const encoding = `<< /BaseEncoding /WinAnsiEncoding /Differences [128 /uni${hexOf(character)}] >>`;
  const descriptor = `/FirstChar 128 /LastChar 128 /Widths [700] /FontDescriptor << /Flags 32 >>`;
  return written('G', '<80>', {
    fonts: `/G << /Type /Font /Subtype /${type} /BaseFont /${name} /Encoding ${encoding} ${descriptor} /ToUnicode 6 0 R >>`,
    objects: [streamOf(`1 beginbfchar <80> <${hexOf(character)}> endbfchar`)],
  });
}

test('a TrueType font follows its encoding though it has no descriptor', async () => {
  const encoding = '<< /BaseEncoding /WinAnsiEncoding /Differences [128 /aogonek] >>';
  const inFont = (descriptor) =>
    written('G', '<80>', {
      fonts: `/G << /Type /Font /Subtype /TrueType /BaseFont /Arial /Encoding ${encoding} ${descriptor} >>`,
    });
  const [bare, described] = [await inFont(''), await inFont('/FontDescriptor << /Flags 32 >>')];
  expect(bare.count).toBeGreaterThan(50);
  expect(bare.data).toEqual(described.data);
});

test('Czech letters are drawn though no font is embedded', async () => {
  const { count, warnings } = await drawn(fixture('pdf/font-czech.pdf'));
  expect(count).toBeGreaterThan(600);
  expect(warnings).toEqual([]);
});

test.each([
  ['Helvetica', 'Type1'],
  ['Times-Roman', 'Type1'],
  ['Courier-Bold', 'Type1'],
  ['Garamond-Italic', 'Type1'],
  ['TimesNewRomanPSMT', 'TrueType'],
  ['Tahoma', 'TrueType'],
])('%s has Czech, Polish, Turkish, Greek and Cyrillic letters', async (name, type) => {
  const letters = [];
  for (const character of 'řąğλЖ') letters.push(await letter(character, name, type));
  expect(letters.flatMap(({ warnings }) => warnings)).toEqual([]);
  expect(Math.min(...letters.map(({ count }) => count))).toBeGreaterThan(40);
  // Boxes for missing glyphs would be all alike.
  expect(new Set(letters.map(({ data }) => data.toString('hex'))).size).toBe(5);
});

test('a style in the name is kept', async () => {
  const [plain, bold] = [
    await letter('Ж', 'Tahoma', 'TrueType'),
    await letter('Ж', 'Tahoma,Bold', 'TrueType'),
  ];
  expect(bold.count).toBeGreaterThan(1.2 * plain.count);
});

test('Japanese is drawn if a font has it, and else warned of', async () => {
  const { count, warnings } = await written('J', '<732B>');
  if (hasFontsFor('猫')) expect([count > 200, warnings]).toEqual([true, []]);
  else expect(warnings).toEqual(['not-drawn']);
});

test.each(['Helvetica', 'Garamond'])('a glyph that no font has for %s is warned of', async (name) =>
  expect((await letter('\u0378', name)).warnings).toEqual(['not-drawn']),
);

test('Wingdings is warned of', async () =>
  expect((await letter('l', 'Wingdings-Regular', 'TrueType')).warnings).toEqual(['not-drawn']));

test('glyph numbers of an absent font are drawn as ASCII, with a warning', async () => {
  const numbered = (name) =>
    written('G', '<002B>', {
      fonts: `/G << /Type /Font /Subtype /Type0 /BaseFont /${name} /Encoding /Identity-H /DescendantFonts [<< /Subtype /CIDFontType2 /BaseFont /${name} /DW 722 >>] >>`,
    });
  const [{ width, height, warnings }, plain] = [await numbered('CenturyGothic'), await written('F', '(H)')];
  expect([width, height, warnings]).toEqual([plain.width, plain.height, ['not-drawn']]);
});

test('plain text, a tab, hidden text and a font of drawings give no warning', async () => {
  const drawings = {
    fonts:
      '/G << /Type /Font /Subtype /Type3 /FontMatrix [1 0 0 1 0 0] /FontBBox [0 0 1 1] /FirstChar 65 /LastChar 65 ' +
      '/Widths [1] /Encoding << /Differences [65 /uni0416] >> /CharProcs << /uni0416 6 0 R >> >>',
    objects: [streamOf('1 0 d0 0 0 1 1 re f')],
  };
  const pages = [
    await written('F', '(a\\tb)'),
    await written('J', '3 Tr <0378>'),
    await written('G', '(A)', drawings),
  ];
  expect(pages.map(({ count, warnings }) => [count > 0, ...warnings])).toEqual([[true], [false], [true]]);
});
