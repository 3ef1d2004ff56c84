import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FontSet } from '../../src/fonts/font-set.js';
import { faceInMemory, installedFaces } from '../../src/fonts/installed.js';
import { withWordBreaks } from '../../src/fonts/line-breaks.js';
import { scratchFolder } from '../support/command.js';
import { run } from '../support/engine.js';
import { hasFontsFor } from '../support/fonts.js';
import { pixelsOf } from '../support/images.js';
import { inkOf } from '../support/ink.js';

const [regular, bold] = ['Regular', 'Bold'].map((style) => readFileSync(`fonts/LiberationSans-${style}.ttf`));
const shipped = installedFaces([], []);

const face = (family, characters = 'a ', facts = {}) => ({
  ...{ family, names: [], weight: 400, slant: 'normal', width: 5, colour: false, ...facts },
  covers: (codePoint) => characters.includes(String.fromCodePoint(codePoint)),
});
const SYSTEM = new FontSet([
  ...['DejaVu Sans', 'DejaVu Serif', 'DejaVu Sans Mono'].map((family) => face(family, 'a \u{1f600}\u2764')),
  face('Arial'),
  face('Han', 'a\u4f60'),
  face('Emoji', '\u{1f600}\u2764', { colour: true }),
  ...shipped,
]);
const request = (...families) => ({ families, weight: 400, italic: false });

test('a face is read with its names, style and characters', () => {
  const read = faceInMemory(bold);
  expect(read).toMatchObject({
    family: 'Liberation Sans',
    weight: 700,
    slant: 'normal',
    width: 5,
    colour: false,
  });
  expect([...'a\u0416\u4f60\u{1f600}'].map((one) => read.covers(one.codePointAt(0)))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test('a damaged font is read or passed over, and never throws', () => {
  const { offset } = faceInMemory(regular).tables.get('cmap');
  const places = fc.oneof(fc.nat(400), fc.integer({ min: offset, max: offset + 60 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(places, fc.nat(255))), fc.nat(2 * regular.length), (changes, length) => {
      const file = Buffer.from(regular.subarray(0, length));
      for (const [at, value] of changes) file[at] = value;
      expect([undefined, true, false]).toContain(faceInMemory(file)?.covers(97));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['sans-serif', 'Liberation Sans'],
  ['system-ui', 'Liberation Sans'],
  ['Arial', 'Arial'],
  ['Verdana', 'DejaVu Sans'],
  ['serif', 'DejaVu Serif'],
  ['monospace', 'DejaVu Sans Mono'],
  ['Helvetica Neue', 'Liberation Sans'],
  ['ArialMT', 'Liberation Sans'],
  ['Times New Roman', 'DejaVu Serif'],
  ['Georgia', 'DejaVu Serif'],
  ['Fira Code', 'DejaVu Sans Mono'],
  ['Inter', 'Liberation Sans'],
  ['Inter,serif', 'DejaVu Serif'],
])('%s is drawn in %s', (names, family) => {
  expect(SYSTEM.stackFor(request(...names.split(',')))[0].family).toBe(family);
  expect(new FontSet(shipped).stackFor(request(names))[0].family).toBe('Liberation Sans');
});

test.each([
  [100, 400],
  [500, 400],
  [600, 700],
  [900, 700],
])('a weight of %i takes %i', (weight, taken) => {
  expect(SYSTEM.stackFor({ ...request('sans-serif'), weight })[0].weight).toBe(taken);
});

test('a character that the font lacks comes from another, and emoji are in colour', () => {
  const { runs, complete } = SYSTEM.runsOf('a\u4f60\u{1f600}\u2764\ufe0f\u2764', request('serif'));
  expect([complete, ...runs.map(({ text, face }) => `${text} ${face.family}`)]).toEqual([
    true,
    'a DejaVu Serif',
    '\u4f60 Han',
    '\u{1f600}\u2764\ufe0f Emoji',
    '\u2764 DejaVu Serif',
  ]);
  expect(SYSTEM.runsOf('\u0915', request('serif')).complete).toBe(false);
});

describe('punctuation', () => {
  const fonts = new FontSet([
    ...shipped,
    face('Noto Sans Mongolian', '\u1820、。「」'),
    face('Noto Sans Bengali', 'ক।'),
    face('Noto Sans Devanagari', 'क।'),
    face('Han', '一海、。「」!'),
  ]);

  test.each([
    ['「海」、海。', ['Han']],
    ['\u1820。', ['Noto Sans Mongolian']],
    ['ক।क।', ['Noto Sans Bengali', 'Noto Sans Devanagari']],
    ['।ক', ['Noto Sans Bengali']],
    ['「OK」', ['Han', 'Liberation Sans', 'Han']],
    ['。', ['Han']],
    ['海!', ['Han', 'Liberation Sans']],
  ])('in %s comes from %j', (text, families) =>
    expect(fonts.runsOf(text, request('sans-serif')).runs.map(({ face }) => face.family)).toEqual(families),
  );

  test.skipIf(!hasFontsFor('海'))('in a drawing is as wide as the Japanese letters beside it', async () => {
    const rightOf = async (text) => {
      const { data } = await run(
        Buffer.from(`<svg width="300" height="50"><text y="35" font-size="30">${text}</text></svg>`),
        'flatten',
      );
      return inkOf(await pixelsOf(data)).right;
    };
    expect(await rightOf('海、「海」。海')).toBe(await rightOf('海'.repeat(7)));
  });
});

test.each(['ภาษา|ไทย', 'ພາສາ|ລາວ', 'ខ្ញុំ|ស្រឡាញ់|អ្នក។', 'ကျောင်း|သွား', 'two words'])(
  '%s may break at each bar',
  (text) => expect(withWordBreaks(text.replaceAll('|', ''))).toBe(text.replaceAll('|', '\u200b')),
);

describe('another Liberation Sans, with an italic,', () => {
  function folderWithCopy() {
    const italic = Buffer.from(regular);
    const selection = faceInMemory(regular).tables.get('OS/2').offset + 62;
    italic.writeUInt16BE(1, selection);
    const files = { 'regular.ttf': Buffer.concat([regular, Buffer.alloc(4)]), 'italic.ttf': italic };
    const folder = scratchFolder();
    for (const [name, file] of Object.entries(files)) writeFileSync(join(folder, name), file);
    return { folder, files };
  }
  const fileFor = (faces, name, italic) =>
    new FontSet(faces).runsOf('a', { ...request(name), italic }).runs[0].face.bytes();
  const NAMES = ['sans-serif', 'Liberation Sans', 'LiberationSans', 'Arial', 'Inter'];

  test.each(NAMES)("is not used for %s if it is the system's", (name) => {
    const faces = installedFaces([], [folderWithCopy().folder]);
    expect(fileFor(faces, name, false).equals(regular)).toBe(true);
    expect(fileFor(faces, name, true).equals(readFileSync('fonts/LiberationSans-Italic.ttf'))).toBe(true);
  });

  test.each(NAMES)("is used for %s if it is the operator's", (name) => {
    const { folder, files } = folderWithCopy();
    const faces = installedFaces([folder], []);
    expect(fileFor(faces, name, false).equals(files['regular.ttf'])).toBe(true);
    expect(fileFor(faces, name, true).equals(files['italic.ttf'])).toBe(true);
  });
});

test("the operator's sans-serif comes before the shipped one", () => {
  const fonts = new FontSet([face('Noto Sans', 'a', { fromOperator: true }), ...shipped]);
  expect(fonts.stackFor(request('sans-serif'))[0].family).toBe('Noto Sans');
});

// The library draws text with a length itself, and cannot slant a face.
test.each(['', 'textLength="20"'])('italic text in a drawing is slanted, with %j', async (more) => {
  const widthOf = async (style) => {
    const text = `<text x="20" y="90" font-size="90" font-family="sans-serif" font-style="${style}" ${more}>l</text>`;
    const { data } = await run(Buffer.from(`<svg width="99" height="99">${text}</svg>`), 'flatten');
    return inkOf(await pixelsOf(data)).width;
  };
  expect(await widthOf('italic')).toBeGreaterThan(2 * (await widthOf('normal')));
});

test("a font in the operator's folder, or in the drawing, is used by its name", async () => {
  const folder = scratchFolder();
  const utf16 = (text) => Buffer.from(text, 'utf16le').swap16().toString('latin1');
  const renamed = bold
    .toString('latin1')
    .replaceAll('Liberation', 'Housestyle')
    .replaceAll(utf16('Liberation'), utf16('Housestyle'));
  writeFileSync(join(folder, 'house.ttf'), renamed, 'latin1');
  writeFileSync(join(folder, 'broken.ttf'), 'ttcf');
  const drawing = (attributes, css = '') =>
    Buffer.from(`<svg><style>${css}</style><text y="20" ${attributes}>Hello</text></svg>`);
  const expected = (await run(drawing('font-family="Liberation Sans" font-weight="bold"'))).data;
  const named = drawing('font-family="Housestyle Sans"');
  expect((await run(named, '', { fonts: [folder, join(folder, 'missing')] })).data).toEqual(expected);
  expect((await run(named)).data).not.toEqual(expected);
  const css = `@font-face{font-family:Own;src:url(data:font/ttf;base64,${btoa(renamed)})}`;
  expect((await run(drawing('font-family="Own"', css))).data).toEqual(expected);
  expect([...(await run(drawing(''), 'text=a,font=Housestyle Sans', { fonts: [folder] })).warnings]).toEqual(
    [],
  );
});
