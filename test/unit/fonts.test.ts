import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { FontSet } from '../../src/fonts/font-set.js';
import { faceInMemory, installedFaces } from '../../src/fonts/installed.js';
import { run } from '../support/engine.js';

const [regular, bold] = ['Regular', 'Bold'].map((style) => readFileSync(`fonts/LiberationSans-${style}.ttf`));
const shipped = installedFaces([]).filter((face) => face.shipped);

const face = (family, characters = 'a ', facts = {}) => ({
  ...{ family, names: [], weight: 400, slant: 'normal', width: 5, colour: false, ...facts },
  covers: (codePoint) => characters.includes(String.fromCodePoint(codePoint)),
});
const SYSTEM = new FontSet([
  ...['DejaVu Sans', 'DejaVu Serif', 'DejaVu Sans Mono'].map((family) => face(family, 'a \u{1f600}\u2764')),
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
  ['sans-serif', 'DejaVu Sans'],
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
  expect(SYSTEM.stackFor({ ...request('Arial'), weight })[0].weight).toBe(taken);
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

test("a font in the operator's folder, or in the drawing, is used by its name", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'scanline-fonts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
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
