import { latin1, matchesAt } from '../../../image/byte-reader.js';

// Just enough XML to find the root element and measure the nesting. The library does the real parsing.

export interface Tag {
  readonly start: number;
  readonly end: number;
  /** Comments, declarations and the like are `other`. */
  readonly kind: 'open' | 'close' | 'empty' | 'other';
}

const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
];

/** By its byte-order mark, the place of its zeros, or its declaration. */
function encodingOf(bytes: Uint8Array): string {
  if (matchesAt(bytes, '\xff\xfe') || (bytes[0] > 0 && bytes[1] === 0)) return 'utf-16le';
  if (matchesAt(bytes, '\xfe\xff') || (bytes[0] === 0 && bytes[1] > 0)) return 'utf-16be';
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(latin1(bytes.subarray(0, 200)))?.[1] ?? '';
  return /^(iso-8859-\d+|windows-125\d|latin1)$/i.test(declared) ? declared : 'utf-8';
}

export function decodeMarkup(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

/** The first tag at or after `from`; undefined if the text ends first. A doctype's tag ends where its subset begins. */
function nextTag(text: string, from: number): Tag | undefined {
  const start = text.indexOf('<', from);
  if (start < 0) return undefined;
  const section = SECTIONS.find(([opening]) => text.startsWith(opening, start));
  if (section) {
    const close = text.indexOf(section[1], start + section[0].length);
    return close < 0 ? undefined : { start, end: close + section[1].length, kind: 'other' };
  }
  const declaration = text[start + 1] === '!';
  for (let at = start + 1; at > 0 && at < text.length; at++) {
    const character = text[at];
    if (character === '"' || character === "'") at = text.indexOf(character, at + 1);
    else if (character === '>' || (declaration && character === '[')) {
      const kind = declaration
        ? 'other'
        : text[start + 1] === '/'
          ? 'close'
          : text[at - 1] === '/'
            ? 'empty'
            : 'open';
      return { start, end: at + 1, kind };
    }
  }
  return undefined;
}

export function findRoot(text: string): Tag | undefined {
  let tag = nextTag(text, 0);
  while (tag?.kind === 'other') tag = nextTag(text, tag.end);
  return tag;
}

/** How deep the elements nest, and whether all were closed. */
export function measureNesting(text: string): { depth: number; closed: boolean } {
  let open = 0;
  let depth = 0;
  for (let tag = findRoot(text); tag; tag = nextTag(text, tag.end)) {
    open += tag.kind === 'open' ? 1 : tag.kind === 'close' ? -1 : 0;
    depth = Math.max(depth, open);
  }
  return { depth, closed: open <= 0 };
}

/** A tag's attributes, each value with its quotes. */
export function attributesOf(text: string, { start, end }: Tag): Map<string, string> {
  return new Map(
    [...text.slice(start, end).matchAll(/\s([^\s=<>"']{1,100})\s{0,100}=\s{0,100}("[^"]*"|'[^']*')/g)].map(
      ([, name, value]) => [name, value],
    ),
  );
}

export const nameOf = (text: string, { start, end }: Tag): string =>
  /^<([^\s/>]*)/.exec(text.slice(start, end))?.[1] ?? '';
