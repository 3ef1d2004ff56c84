import { invalidQuery } from '../../image/errors.js';
import { MAX_LENGTH, numberIn } from '../shared/numbers.js';

// The path of thumbor, and of imagor, which adds to it. Every part is optional, and their order is fixed.

export interface FilterCall {
  readonly name: string;
  readonly args: readonly string[];
}

export interface Parts {
  readonly debug: boolean;
  readonly meta: boolean;
  readonly trim?: { readonly corner: 'topleft' | 'bottomright'; readonly tolerance: number };
  /** Left, top, right and bottom. */
  readonly crop?: readonly number[];
  readonly fitIn?: { readonly adaptive: boolean; readonly full: boolean };
  readonly stretch: boolean;
  readonly width: number | 'orig';
  readonly height: number | 'orig';
  readonly flip: readonly [across: boolean, down: boolean];
  /** Left, top, right and bottom. */
  readonly padding?: readonly number[];
  /** 0, a half or 1. */
  readonly align: readonly [x: number, y: number];
  readonly smart: boolean;
  readonly filters: readonly FilterCall[];
  /** Still percent-encoded. */
  readonly image: string;
}

const MAX_FILTERS = 64;

/** imagor takes fractions in a crop, and only thumbor takes `orig` for a side. */
const CROP = {
  thumbor: /^(\d+)x(\d+):(\d+)x(\d+)\//,
  imagor: /^(\d+(?:\.\d+)?|\.\d+)x(\d+(?:\.\d+)?|\.\d+):(\d+(?:\.\d+)?|\.\d+)x(\d+(?:\.\d+)?|\.\d+)\//,
};
const SIZE = { thumbor: /^(-)?(\d+|orig)?x(-)?(\d+|orig)?\//, imagor: /^(-)?(\d+)?x(-)?(\d+)?\// };

/** Cuts at a character outside all parentheses. */
function splitOutside(text: string, mark: string, most = Infinity): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === mark && depth <= 0 && parts.length < most) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts;
}

export function readFilters(text: string): FilterCall[] {
  const calls = splitOutside(text, ':').flatMap((item) => {
    const [, name, list] = /^(\w+)\((.*)\)$/s.exec(item) ?? [];
    return name ? [{ name, args: list === '' ? [] : splitOutside(list, ',').map((arg) => arg.trim()) }] : [];
  });
  if (calls.length > MAX_FILTERS) throw invalidQuery(`The URL has more than ${MAX_FILTERS} filters.`);
  return calls;
}

/** `path` has neither the signature nor a first slash. */
export function readParts(path: string, flavour: 'thumbor' | 'imagor'): Parts {
  const isImagor = flavour === 'imagor';
  let rest = path;
  function take(pattern: RegExp, applies = true): (string | undefined)[] | undefined {
    const match = applies ? pattern.exec(rest) : null;
    rest = rest.slice(match?.[0].length);
    return match?.slice(1);
  }
  const number = (text = '0'): number => numberIn(text, 0, MAX_LENGTH, 'size');
  const side = (text?: string): number | 'orig' => (text === 'orig' ? text : number(text));

  const [debug, meta] = [take(/^debug\//, !isImagor), take(/^meta\//)];
  const trim = take(/^trim(?::(top-left|bottom-right))?(?::(\d+))?\//);
  const crop = take(CROP[flavour]);
  const [fitIn, stretch] = [take(/^(adaptive-)?(full-)?fit-in\//), take(/^stretch\//, isImagor)];
  const size = take(SIZE[flavour]) ?? [];
  const padding = take(/^(\d+)x(\d+)(?::(\d+)x(\d+))?\//, isImagor);
  const [across, down] = [take(/^(left|center|right)\//)?.[0], take(/^(top|middle|bottom)\//)?.[0]];
  const smart = take(/^smart\//);
  const [filters, image = ''] = rest.startsWith('filters:')
    ? splitOutside(rest.slice('filters:'.length), '/', 2)
    : ['', rest];
  if (!image) throw invalidQuery('The URL names no image.');
  return {
    debug: debug !== undefined,
    meta: meta !== undefined,
    trim: trim && {
      corner: trim[0] === 'bottom-right' ? 'bottomright' : 'topleft',
      tolerance: trim[0] || isImagor ? number(trim[1]) : 0,
    },
    crop: crop?.map((text) => Number(text)),
    fitIn: fitIn && { adaptive: fitIn[0] !== undefined, full: fitIn[1] !== undefined },
    stretch: stretch !== undefined,
    width: side(size[1]),
    height: side(size[3]),
    flip: [size[0] !== undefined, size[2] !== undefined],
    padding:
      padding && [padding[0], padding[1], padding[2] ?? padding[0], padding[3] ?? padding[1]].map(number),
    align: [
      across === 'left' ? 0 : across === 'right' ? 1 : 0.5,
      down === 'top' ? 0 : down === 'bottom' ? 1 : 0.5,
    ],
    smart: smart !== undefined,
    filters: readFilters(filters),
    image,
  };
}
