import { latin1 } from '../image/byte-reader.js';
import { CLOSING, withProperties, type Property } from './xmp-packet.js';
import { isDeclaration, revised, statementsOf, valueOf, type Statement } from './xmp-properties.js';

// One packet as a standard one and an extension, and back. As Latin-1, they keep their bytes whatever they are.

const NOTE: Property = { name: 'xmpNote:HasExtendedXMP', form: 'text' };

/** Properties longer than one of these go to the extension. They are tried in turn until the rest fits. */
const LONGEST_KEPT = [32_768, 2048, 128, 0];
/** They stay where every reader finds them, as long as anything does. */
const CREDITS = ['dc:rights', 'dc:creator'];

/** Namespaces are looked for in so much of what precedes an extension's first description. */
const MAX_HEAD_BYTES = 65_536;

/** The name of the extension that a packet has. */
export function extensionId(xmp: Uint8Array): string | undefined {
  const packet = latin1(xmp);
  for (const statement of statementsOf(packet)) {
    if (statement.name === NOTE.name) return valueOf(packet, statement).trim();
  }
  return undefined;
}

/** Nothing if either is unsound. */
export function joinXmp(standard: Uint8Array, extension: Uint8Array): Uint8Array | undefined {
  const first = revised(latin1(standard), ({ name }) => (name === NOTE.name ? null : undefined));
  const second = latin1(extension);
  const [start, end] = [second.indexOf('<rdf:Description'), second.lastIndexOf(CLOSING)];
  const at = first.lastIndexOf(CLOSING);
  if (at < 0 || start < 0 || end < start) return undefined;
  // Namespaces that the extension declares around its descriptions move to the packet's `rdf:RDF`.
  const declared = (packet: string): Map<string, string> =>
    new Map([...statementsOf(packet)].map(({ name, ...span }) => [name, packet.slice(span.start, span.end)]));
  const root = first.indexOf('<rdf:RDF') + '<rdf:RDF'.length;
  const known = declared(first.slice(0, first.indexOf('>', root) + 1));
  const missing = [...declared(second.slice(0, Math.min(start, MAX_HEAD_BYTES)))]
    .filter(([name]) => !known.has(name))
    .map(([, text]) => text);
  const parts = [first.slice(0, root), missing.join(''), first.slice(root, at), second.slice(start, end)];
  return Buffer.from(parts.join('') + first.slice(at), 'latin1');
}

/** Moves the longest properties to an extension, until the rest has at most `room` bytes. Nothing if it never does. */
export function splitXmp(
  xmp: Uint8Array,
  room: number,
  idOf: (extension: Uint8Array) => string,
): { standard: Uint8Array; extension: Uint8Array } | undefined {
  const whole = latin1(xmp);
  const [start, end] = [whole.indexOf('<rdf:RDF'), whole.lastIndexOf(CLOSING)];
  if (start < 0 || end < start) return undefined;
  // An extension has no wrapper, and neither has room for padding.
  const opening = /<x:x[am]pmeta[^<>]*>/.exec(whole.slice(0, Math.min(start, room)))?.[0];
  const root = opening?.replace('xapmeta', 'xmpmeta') ?? '<x:xmpmeta xmlns:x="adobe:ns:meta/">';
  const packet = `${root}${whole.slice(start, end)}${CLOSING}</x:xmpmeta>`;
  const part = (keeps: (statement: Statement) => boolean): string =>
    revised(packet, (statement) => (isDeclaration(statement) || keeps(statement) ? undefined : null));
  const noted = (rest: string, id: string): Uint8Array =>
    Buffer.from(withProperties(rest, [[NOTE, [id]]]), 'latin1');
  for (const longest of LONGEST_KEPT) {
    const stays = (statement: Statement): boolean =>
      statement.end - statement.start <=
      (longest > 0 && CREDITS.includes(statement.name) ? LONGEST_KEPT[0] : longest);
    const rest = part(stays);
    if (noted(rest, idOf(new Uint8Array())).length > room) continue;
    const extension = Buffer.from(
      part((statement) => !stays(statement)),
      'latin1',
    );
    return { standard: noted(rest, idOf(extension)), extension };
  }
  return undefined;
}
