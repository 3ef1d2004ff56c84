// Finding and changing the properties of an XMP packet, by the prefixes that every writer gives them. The rest of
// a packet stays as it is, byte for byte, and each function takes time in proportion to the packet's length.

export const CLOSING = '</rdf:RDF>';
const EMPTY_PACKET =
  '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
  `${CLOSING}</x:xmpmeta>`;

const NAMESPACES: Readonly<Record<string, string>> = {
  dc: 'http://purl.org/dc/elements/1.1/',
  xmp: 'http://ns.adobe.com/xap/1.0/',
  exif: 'http://ns.adobe.com/exif/1.0/',
  xmpNote: 'http://ns.adobe.com/xmp/note/',
  scanline: 'urn:scanline:text:1.0/',
};

const MAX_ITEMS = 100;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** A value is text, a list in order, or one text in several languages. */
export type Form = 'text' | 'Seq' | 'Alt';

export interface Property {
  /** With one of the prefixes above. */
  readonly name: string;
  readonly form: Form;
}

/** What XML cannot hold at all becomes the replacement character. */
function escaped(text: string): string {
  return text
    .replaceAll(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replaceAll(/[&<>\r]/g, (mark) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[mark] ?? '&#xD;');
}

function unescaped(text: string): string {
  return text.replaceAll(
    /&(?:#(x[\da-fA-F]{1,6}|\d{1,7})|(amp|lt|gt|quot|apos));/g,
    (whole, code?: string, name?: string) => {
      if (name) return ENTITIES[name];
      const point = Number(`0${code}`);
      return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
    },
  );
}

interface Place {
  readonly start: number;
  readonly end: number;
  readonly content: string;
}

/** What follows a name in an opening tag, and in an attribute. */
const TAG_REST = /(?:[\s/][^<>]*)?>/y;
const ATTRIBUTE_REST = /\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/y;

/** Each place where `text` stands and `rest`, which is sticky, matches behind it. */
function* occurrences(packet: string, text: string, rest: RegExp): Generator<Place> {
  for (let start = packet.indexOf(text); start >= 0; start = packet.indexOf(text, start + 1)) {
    rest.lastIndex = start + text.length;
    const match = rest.exec(packet);
    if (match) yield { start, end: rest.lastIndex, content: match.at(1) ?? match.at(2) ?? '' };
  }
}

/** Where a property is, as an element or as an attribute, and its content. */
function locate(packet: string, name: string): Place | undefined {
  for (const { start, end } of occurrences(packet, `<${name}`, TAG_REST)) {
    if (packet.endsWith('/>', end)) return { start, end, content: '' };
    const closing = packet.indexOf(`</${name}>`, end);
    return closing < 0
      ? undefined
      : { start, end: closing + name.length + 3, content: packet.slice(end, closing) };
  }
  for (const { start, end, content } of occurrences(packet, name, ATTRIBUTE_REST)) {
    if (!/\s/.test(packet.charAt(start - 1))) continue;
    // Text that only looks like an attribute is followed by a tag's opening, not by its end.
    return /[<>]/.exec(packet.slice(end))?.[0] === '>' ? { start: start - 1, end, content } : undefined;
  }
  return undefined;
}

/** The items of a list, or the one value of anything else. Of several languages, the first is the default. */
export function valuesOf(packet: string, { name, form }: Property): string[] {
  const content = locate(packet, name)?.content;
  if (content === undefined) return [];
  if (!content.includes('<')) return [unescaped(content)];
  const values: string[] = [];
  for (const [, item] of content.matchAll(/<rdf:li(?:\s|\s[^<>]*[^<>/])?>([^<]*)</g)) {
    if (values.push(unescaped(item)) === (form === 'Seq' ? MAX_ITEMS : 1)) break;
  }
  return values;
}

export function without(packet: string, name: string): string {
  const place = locate(packet, name);
  return place ? packet.slice(0, place.start) + packet.slice(place.end) : packet;
}

function elementFor({ name, form }: Property, values: readonly string[]): string {
  const opening = form === 'Alt' ? '<rdf:li xml:lang="x-default">' : '<rdf:li>';
  const items = values.map((value) => `${opening}${escaped(value)}</rdf:li>`).join('');
  return `<${name}>${form === 'text' ? escaped(values[0]) : `<rdf:${form}>${items}</rdf:${form}>`}</${name}>`;
}

/** The packet, or a new one if it is unsound, with these properties in place of any that it has of their names. */
export function withProperties(
  original: string,
  properties: readonly (readonly [Property, readonly string[]])[],
): string {
  const rest = properties.reduce((packet, [{ name }]) => without(packet, name), original);
  const packet = rest.includes(CLOSING) ? rest : EMPTY_PACKET;
  const prefixes = new Set(properties.map(([{ name }]) => name.split(':')[0]));
  const namespaces = [...prefixes].map((prefix) => ` xmlns:${prefix}="${NAMESPACES[prefix]}"`).join('');
  // All descriptions of a packet must be about the same thing.
  const about = / rdf:about=("[^"<]*"|'[^'<]*')/.exec(packet)?.[0] ?? ' rdf:about=""';
  const elements = properties.map(([property, values]) => elementFor(property, values)).join('');
  const end = packet.lastIndexOf(CLOSING);
  return `${packet.slice(0, end)}<rdf:Description${about}${namespaces}>${elements}</rdf:Description>${packet.slice(end)}`;
}

/** Changes the number that a property or field has, wherever it stands. */
export const withNumber = (packet: string, name: string, value: string | number): string =>
  packet
    .split(name)
    .map((after, index) =>
      index === 0 ? after : after.replace(/^(=["']|>)\d[\d./]*/, (_, opening: string) => opening + value),
    )
    .join(name);
