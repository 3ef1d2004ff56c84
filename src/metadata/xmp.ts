import type { Orientation } from '../image/orientation.js';
import { latin1 } from '../image/byte-reader.js';

// XMP is handled as Latin-1, which leaves the bytes of its UTF-8 as they are.

const CREDITS = [
  { name: 'dc:rights', list: 'rdf:Alt', attributes: ' xml:lang="x-default"', most: 1 },
  { name: 'dc:creator', list: 'rdf:Seq', attributes: '', most: 100 },
];

export function xmpWithOrientation(xmp: Uint8Array, orientation: Orientation): Uint8Array {
  return Buffer.from(
    latin1(xmp).replaceAll(/(tiff:Orientation(?:=["']|>))\d/g, `$1${orientation}`),
    'latin1',
  );
}

/** The items of a list property, still escaped as XML. */
function itemsOf(packet: string, name: string): string[] {
  const start = packet.indexOf(`<${name}`);
  const end = start < 0 ? -1 : packet.indexOf(`</${name}>`, start);
  if (end < 0) return [];
  return [...packet.slice(start, end).matchAll(/<rdf:li[^<>]*>([^<]+)</g)].map(([, item]) => item);
}

/** A new packet with nothing but the rights and the creators, if there are any. */
export function xmpCredits(xmp: Uint8Array): Uint8Array | undefined {
  const packet = latin1(xmp);
  const properties = CREDITS.map(({ name, list, attributes, most }) => {
    const items = itemsOf(packet, name)
      .slice(0, most)
      .map((item) => `<rdf:li${attributes}>${item}</rdf:li>`);
    return items.length > 0 ? `<${name}><${list}>${items.join('')}</${list}></${name}>` : '';
  }).join('');
  if (properties === '') return undefined;
  return Buffer.from(
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
      `<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">${properties}</rdf:Description>` +
      '</rdf:RDF></x:xmpmeta>',
    'latin1',
  );
}
