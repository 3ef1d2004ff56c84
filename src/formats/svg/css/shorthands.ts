import { lengthOf } from '../viewport.js';
import { FONT_SIZES, FONT_WIDTHS } from './properties.js';
import { parseValues, significant, splitAtCommas, textOf, wordOf } from './syntax.js';
import { hexOf } from './values.js';

type Longhands = Record<string, string>;

interface Shorthand {
  readonly longhands: readonly string[];
  /** Gives those that the value sets, or undefined if it makes no sense. The others are reset. */
  split(value: string): Longhands | undefined;
}

function fontPartOf(word: string): string | undefined {
  if (word === 'italic' || word === 'oblique') return 'font-style';
  if (word === 'small-caps') return 'font-variant';
  if (/^(bold|bolder|lighter|\d{1,4})$/.test(word)) return 'font-weight';
  return FONT_WIDTHS.includes(word) ? 'font-stretch' : undefined;
}

function splitFont(value: string): Longhands | undefined {
  const values = significant(parseValues(value));
  const words = values.map((one) => one.toString().toLowerCase());
  const size = words.findIndex(
    (word) => Object.hasOwn(FONT_SIZES, word) || (lengthOf(word, 1) !== undefined && /[a-z%]$/.test(word)),
  );
  const family = size + (words[size + 1] === '/' ? 3 : 1);
  if (size < 0 || family >= words.length) return undefined;
  const longhands: Longhands = { 'font-size': words[size], 'font-family': values.slice(family).join(' ') };
  if (family > size + 1) longhands['line-height'] = words[size + 2];
  for (const word of words.slice(0, size).filter((one) => one !== 'normal')) {
    const name = fontPartOf(word);
    if (!name) return undefined;
    longhands[name] = word;
  }
  return longhands;
}

function splitBackground(value: string): Longhands {
  const parts = significant(parseValues(value)).map(String);
  const colour = parts.findLast((part) => hexOf(part) !== undefined || /^currentcolor$/i.test(part));
  const image = parts.find((part) => part.includes('('));
  return { ...(colour && { 'background-color': colour }), ...(image && { 'background-image': image }) };
}

const sameFor = (...longhands: string[]): Shorthand => ({
  longhands,
  split: (value) => Object.fromEntries(longhands.map((name) => [name, value])),
});

const FONT_PARTS = ['style', 'variant', 'weight', 'stretch', 'size', 'family'].map((part) => `font-${part}`);

export const SHORTHANDS: ReadonlyMap<string, Shorthand> = new Map([
  ['font', { longhands: [...FONT_PARTS, 'line-height'], split: splitFont }],
  ['background', { longhands: ['background-color', 'background-image'], split: splitBackground }],
  ['marker', sameFor('marker-start', 'marker-mid', 'marker-end')],
  ['mask-image', sameFor('mask')],
  ['text-decoration-line', sameFor('text-decoration')],
]);

/** The names in a `font-family`. */
export function familiesIn(value: string): string[] {
  return (
    splitAtCommas(parseValues(value))
      .slice(0, 32)
      .map((part) =>
        significant(part)
          .map((one) => wordOf(one) ?? textOf([one]))
          .join(' '),
      )
      // Illustrator quotes a name twice.
      .map((name) => name.replaceAll(/^["']|["']$/g, ''))
      .filter(Boolean)
  );
}
