// Which installed families may stand for a name. Each list is in order of preference.
// Liberation Sans is shipped. It leads its lists, so that the choice is the same on every machine.

/** Names are compared without case, spaces or hyphens: `Open Sans` is `OpenSans`. */
export const keyOf = (name: string): string => name.toLowerCase().replaceAll(/[\s_-]/g, '');

const LIKE_ARIAL = ['Liberation Sans', 'Arial', 'Arimo', 'Helvetica', 'Nimbus Sans'];
const LIKE_TIMES = ['Times New Roman', 'Liberation Serif', 'Tinos', 'Times', 'Nimbus Roman'];
const LIKE_COURIER = ['Courier New', 'Liberation Mono', 'Cousine', 'Courier', 'Nimbus Mono PS'];

export const SANS = ['Liberation Sans', 'DejaVu Sans', 'Noto Sans', ...LIKE_ARIAL];
const SERIF = ['Liberation Serif', 'DejaVu Serif', 'Noto Serif', ...LIKE_TIMES];
const MONOSPACE = [
  'Liberation Mono',
  'DejaVu Sans Mono',
  'Noto Sans Mono',
  'Menlo',
  'Consolas',
  ...LIKE_COURIER,
];

const GENERIC: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^((ui)?sans(serif)?|systemui|uirounded)$/, SANS],
  [/^(ui)?serif$/, SERIF],
  [/^(ui)?mono(space)?$/, MONOSPACE],
  [/^cursive$/, ['Comic Sans MS', 'Comic Neue', 'Z003', ...SANS]],
  [/^fantasy$/, ['Impact', ...SANS]],
];

/** Families with the same widths, so that text keeps its place. PostScript's names count too. */
const SAME_WIDTHS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^(arial|helvetica)narrow/, ['Liberation Sans Narrow', 'Nimbus Sans Narrow']],
  [/^(arial|helvetica|arimo)/, LIKE_ARIAL],
  [/^(times|tinos)/, LIKE_TIMES],
  [/^(courier|cousine)/, LIKE_COURIER],
  [/^calibri/, ['Carlito']],
  [/^cambria/, ['Caladea']],
  [/^georgia/, ['Gelasio']],
  [/^palatino/, ['P052']],
  [/^(verdana|bitstreamverasans$)/, ['DejaVu Sans']],
];

/** For Times and Courier where nothing has their widths. */
const SAME_KIND: typeof GENERIC = [
  [/^(times|tinos)/, SERIF],
  [/^(courier|cousine)/, MONOSPACE],
];

const LOOKS_MONOSPACED = /mono(?!type)|consol|menlo|monaco|code|typewriter/;
const LOOKS_SERIFED =
  /(?<!sans)serif|slab|roman|georgia|garamond|palatino|cambria|baskerville|bodoni|didot|minion|caslon|merriweather|playfair|lora|bookman|antiqua|mincho|simsun/;

const lookUp = (table: typeof GENERIC, key: string): readonly string[] =>
  table.find(([pattern]) => pattern.test(key))?.[1] ?? [];

export const genericFamilies = (name: string): readonly string[] => lookUp(GENERIC, keyOf(name));
export const sameWidthFamilies = (name: string): readonly string[] => lookUp(SAME_WIDTHS, keyOf(name));
export const twinFamilies = (name: string): readonly string[] => [
  ...sameWidthFamilies(name),
  ...lookUp(SAME_KIND, keyOf(name)),
];

/** For a name that nothing stands for: families of the kind that it suggests. */
export function similarFamilies(name: string): readonly string[] {
  if (LOOKS_MONOSPACED.test(keyOf(name))) return MONOSPACE;
  return LOOKS_SERIFED.test(keyOf(name)) ? [...LIKE_TIMES, ...SERIF] : LIKE_ARIAL;
}
