import { latin1, matchesAt } from '../../image/byte-reader.js';
import { unsupported } from '../../image/errors.js';
import { expectAllocation } from '../../image/heap.js';
import { expectParsing } from './memory.js';

// Just enough XML to find the root element and measure the nesting. The real parsing is in tree.ts.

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
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(latin1(bytes.subarray(0, 200)))?.[1];
  // A declaration that could be read in this way is not in UTF-16, whatever it says.
  return declared && !/^(utf|ucs|unicode)/i.test(declared) ? declared : 'utf-8';
}

export function decodeMarkup(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  // The decoder's buffer and the string, each of two bytes a character at worst.
  expectAllocation(4 * bytes.length);
  try {
    // Only as a stream does Node 20 tell Windows-1252 from Latin-1.
    return new TextDecoder(encoding).decode(bytes, { stream: encoding !== 'utf-8' });
  } catch {
    return new TextDecoder().decode(bytes);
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

/** How deep the elements nest, and where the root ends, if it does. */
export function measureNesting(text: string): { depth: number; end?: number } {
  let [open, depth] = [0, 0];
  for (let tag = findRoot(text); tag; tag = nextTag(text, tag.end)) {
    open += tag.kind === 'open' ? 1 : tag.kind === 'close' ? -1 : 0;
    depth = Math.max(depth, open);
    if (open <= 0) return { depth, end: tag.end };
  }
  return { depth };
}

const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function characterOf(reference: string): string | undefined {
  const codePoint = Number(reference.replace('#', '0'));
  const legal = codePoint > 0 && codePoint <= 0x10ffff && reference.startsWith('#');
  return legal ? String.fromCodePoint(codePoint) : PREDEFINED.get(reference);
}

/** The entities that the prolog declares with a text. One that names a file is never read. */
export function entitiesOf(prolog: string): Map<string, string> {
  const entities = new Map<string, string>();
  for (const [, name, quoted] of prolog.matchAll(/<!ENTITY\s+([^\s"'<>%]+)\s+("[^"]*"|'[^']*')/g)) {
    if (/&(?!#|amp;|lt;|gt;|quot;|apos;)|</.test(quoted))
      throw unsupported(
        'The SVG has entities that hold markup or other entities. Save it with them expanded.',
      );
    expectParsing(quoted);
    const text = quoted
      .slice(1, -1)
      .replaceAll(/&(#?\w{1,8});/g, (all, inner: string) => characterOf(inner) ?? all);
    if (!entities.has(name)) entities.set(name, text);
  }
  return entities;
}

/** Those of a tag's attributes that are `wanted`, as they are written. */
export function attributesOf(
  text: string,
  { start, end }: Tag,
  wanted: readonly string[],
): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name, value] of text
    .slice(start, end)
    .matchAll(/\s([^\s=<>"']{1,100})\s{0,100}=\s{0,100}("[^"]*"|'[^']*')/g))
    if (wanted.includes(name)) attributes.set(name, value.slice(1, -1));
  return attributes;
}

export const nameOf = (text: string, { start, end }: Tag): string =>
  /^<([^\s/>]*)/.exec(text.slice(start, end))?.[1] ?? '';
