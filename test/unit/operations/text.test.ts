import { hash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/image/limits.js';
import { quoteText } from '../../../src/operations/text/quoting.js';
import { parseQuery } from '../../../src/query/parse.js';
import { failure, run } from '../../support/engine.js';
import { hasFontsFor } from '../../support/fonts.js';
import { fromPixels, maxDifference, paint, pixelAt, pixelsOf } from '../../support/images.js';
import { inkOf } from '../../support/ink.js';

// The default font is the one that ships with us, whatever is installed.

const page = await fromPixels(paint(300, 200, 3, () => [255, 255, 255]))
  .png()
  .toBuffer();
const query = (args) => `text=${encodeURIComponent(args)}`;
const written = async (args) => pixelsOf((await run(page, query(args))).data);
const ink = async (args, isInk) => inkOf(await written(args), isInk);
const isRed = ([red, green]) => red > 200 && green < 60;
const callsOf = (text) => parseQuery(text).recipe.operations;

test('any string survives quoting, and the canonical query is stable', () => {
  const unit = fc.constantFrom(...`'",()=& %+\\\na\u00e9\u{1f600}`);
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const call = encodeURIComponent(`${quoteText(text)},size=9`);
      const { recipe } = parseQuery(`text=${call}&ops=text(text=${call}),blur(1)`);
      expect(recipe.operations.map(({ args }) => args.text)).toEqual([text, text, undefined]);
      expect(parseQuery(recipe.canonical).recipe).toEqual(recipe);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ["It's 5 o'clock,size=9", "It's 5 o'clock"],
  ['"it\'s ""so"""', 'it\'s "so"'],
  ["size=9, text = ' a) '", ' a) '],
])('text=%s is %s', (typed, text) => expect(callsOf(`text=${typed}`)[0].args.text).toBe(text));

test('in other operations a quote is part of a name', () => {
  expect(callsOf("ops=composite('a,x=1),composite(b')").map(({ args }) => args.image)).toEqual(["'a", "b'"]);
});

test.each([
  ["'open", /a quote in .* is not closed/],
  ["'it's'", /written twice/],
  ['a'.repeat(2001), /at most 2000 characters/],
])('it refuses bad text (%#)', (typed, message) => expect(() => callsOf(`text=${typed}`)).toThrow(message));

test('size, colour and gravity', async () => {
  const middle = await ink('H,size=100,color=red', isRed);
  // The font's capitals are 0.688 of its size.
  expect(Math.abs(middle.height - 69)).toBeLessThanOrEqual(3);
  expect(Math.abs(middle.left + middle.right - 300)).toBeLessThanOrEqual(2);
  const corner = await ink('H,size=40,gravity=southeast');
  expect(Math.min(corner.left - 240, corner.top - 140)).toBeGreaterThan(0);
  expect(await ink('H,size=40,gravity=southeast,x=30,y=7')).toMatchObject({
    left: corner.left - 30,
    top: corner.top - 7,
  });
});

test('weight and slant', async () => {
  const [plain, bold, italic] = [
    await ink('l,size=90'),
    await ink('l,size=90,weight=bold'),
    await ink('l,size=90,italic=true'),
  ];
  expect(bold.count).toBeGreaterThan(1.3 * plain.count);
  expect(italic.width).toBeGreaterThan(2 * plain.width);
});

test.each([
  ['left', 0],
  ['center', 0.5],
  ['right', 1],
])('lines are aligned %s', async (align, share) => {
  const image = await written(`HHHHHH\nH,size=40,align=${align}`);
  const [all, second] = [
    inkOf(image),
    inkOf({ ...image, height: 100, data: image.data.subarray(image.data.length / 2) }),
  ];
  expect((second.left - all.left) / (all.width - second.width)).toBeCloseTo(share, 1);
});

test('it wraps to the picture or a width, and shrinks to fit', async () => {
  const words = 'HHH '.repeat(8).trim();
  const [wrapped, narrow] = [await ink(`${words},size=20`), await ink(`${words},size=20,w=110`)];
  expect([wrapped.height > 30, wrapped.left > 0, narrow.width < 110, narrow.height > 75]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(await ink(`${words},size=20,wrap=false`)).toMatchObject({ height: 14 });
  const fitted = await ink(`${words},size=90,w=200,h=80,padding=0`);
  expect([fitted.width <= 200, fitted.height <= 80, fitted.width > 150]).toEqual([true, true, true]);
  const line = await ink(`${words},size=90,wrap=false,shrink=true,padding=0`);
  expect([line.height < 16, line.width < 300, line.width > 285]).toEqual([true, true, true]);
});

test('a box, an outline and a shadow', async () => {
  const letter = await ink('H,size=60');
  const [tight, padded] = [
    await ink('H,size=60,bg=red,padding=0', isRed),
    await ink('H,size=60,bg=red,padding=10', isRed),
  ];
  expect([padded.width - tight.width, padded.height - tight.height]).toEqual([20, 20]);
  expect(
    Math.abs((await ink('H,size=60,outline=5,outline_color=red', isRed)).width - letter.width - 10),
  ).toBeLessThanOrEqual(2);
  const shadow = await ink('H,size=60,shadow=6,shadow_color=red', ([red, green]) => red > 250 && green < 200);
  expect(Math.min(shadow.right - letter.right, shadow.bottom - letter.bottom)).toBeGreaterThanOrEqual(4);
});

test('opacity, rotation and tiling', async () => {
  expect(Math.abs(pixelAt(await written('I,size=150,opacity=.5'), 150, 100)[0] - 127.5)).toBeLessThan(1);
  const [level, upright] = [await ink('HHH,size=40'), await ink('HHH,size=40,rotate=90')];
  expect(Math.abs(upright.height - level.width) + Math.abs(upright.width - level.height)).toBeLessThanOrEqual(
    2,
  );
  const tiled = await ink('HHH,size=20,tile=true,rotate=-30,gap=0');
  expect([tiled.width > 280, tiled.height > 180]).toEqual([true, true]);
});

test('markup is text, and no words or no place change nothing', async () => {
  expect((await ink('<b></b>&amp;,size=20')).width).toBeGreaterThan(110);
  for (const args of ["' '", 'H,x=9999'])
    expect(maxDifference(await written(args), await pixelsOf(page))).toBe(0);
});

test.each([
  ['Hello', []],
  ['\u{10ffff}', ['not-drawn']],
  ['Hello,font=No Such Font', ['not-drawn']],
  ["Hello,font='No Such Font, sans-serif'", []],
])('%s warns of %j', async (args, warnings) =>
  expect([...(await run(page, query(args))).warnings]).toEqual(warnings),
);

test('text that is far larger than any picture is refused before it is drawn', async () => {
  const error = await failure(page, query(`${'W'.repeat(2000)},size=2000`), { limits: DEFAULT_LIMITS });
  expect(error.code).toBe('too_large');
});

/** A digest of each of the first lines of a text that starts at the top left. */
async function linesOf(args, count) {
  const { data, width, channels } = await written(`${args},size=25,leading=2,x=0,y=0,padding=0,align=left`);
  const bytes = 50 * width * channels;
  return Array.from({ length: count }, (_, line) =>
    hash('md5', data.subarray(line * bytes, (line + 1) * bytes)),
  );
}

test('each paragraph has its own direction', async () => {
  const [english, hebrew] = ['Sale today!', 'מבצע היום!'];
  const alone = [...(await linesOf(english, 1)), ...(await linesOf(hebrew, 1))];
  expect(await linesOf(`${english}\n${hebrew}`, 2)).toEqual(alone);
  expect(await linesOf(`${hebrew}\n${english}`, 2)).toEqual(alone.toReversed());
});

test('an empty line keeps its height', async () => {
  const [first, , third] = await linesOf('H\n\nH', 3);
  expect(third).toEqual(first);
});

test.each([
  ['Donau~dampf~schiff~fahrt', 'Donaudampf-\nschifffahrt', 170],
  // Here "Donaudampf" would fit, but not with its hyphen.
  ['Donau~dampf~schiff', 'Donau-\ndampfschiff', 146],
  ['Do~nau und Dampf~ Schiff', 'Donau und\nDampf Schiff', 170],
])('%s has a hyphen only where it breaks', async (typed, shown, width) =>
  expect(await linesOf(`${typed.replaceAll('~', '\u00ad')},w=${width}`, 3)).toEqual(
    await linesOf(`${shown},w=${width}`, 3),
  ),
);

test.skipIf(!hasFontsFor('ภ'))('Thai breaks between words', async () => {
  const lines = ['ภาษาไทยไม่มีการเว้นวรรค', 'ระหว่างคำจึงต้องตัดบรรทัด', 'ด้วยพจนานุกรม'];
  expect(await linesOf(lines.join(''), 3)).toEqual(await linesOf(lines.join('\n'), 3));
});

test.skipIf(!hasFontsFor('\u{1f600}')).each(['', ',outline=2'])(
  "an emoji has the colour's alpha%s",
  async (more) => {
    const darkest = async (color) =>
      (await written(`\u{1f600},size=80,color=${color}${more}`)).data.reduce((least, level) =>
        Math.min(least, level),
      );
    expect(Math.abs(255 - (await darkest('00000040')) - (255 - (await darkest('black'))) / 4)).toBeLessThan(
      2,
    );
  },
);
