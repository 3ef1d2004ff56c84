import type { XmlElement } from '@rgrove/parse-xml';
import { Parser } from '@rgrove/parse-xml/dist/lib/Parser.js';
import { expectAllocation } from '../../image/heap.js';
import { countOf } from './memory.js';

/** What the parser makes at each of these: a node and the text before it, an attribute, or a piece of a string. */
const MARK_BYTES = Object.entries({ '<': 320, '=': 96, '&': 80, '\n': 36, '\t': 36 });

/** With a character beyond U+FFFF in the text, it makes an array of the places of all characters. */
const BYTES_PER_INDEXED_CHARACTER = 22;

/** The text is not well formed at `place`. */
export class XmlFault extends Error {
  constructor(
    message: string,
    readonly place: number,
  ) {
    super(message);
  }
}

/** The parser's own error quotes the line, which it builds at 32 bytes a character. A whole file may be one line. */
class TerseParser extends Parser {
  override error(message: string): never {
    const { scanner } = this as unknown as { scanner: { charIndexToByteIndex(): number } };
    throw new XmlFault(message, scanner.charIndexToByteIndex());
  }
}

/** The root element. The parser cannot be stopped, so all that it will take is announced first. */
export function parseXml(text: string, entities: ReadonlyMap<string, string>): XmlElement | null {
  const perCharacter = /[\ud800-\udbff]/.test(text) ? BYTES_PER_INDEXED_CHARACTER : 2;
  expectAllocation(
    MARK_BYTES.reduce((sum, [mark, bytes]) => sum + bytes * countOf(text, mark), perCharacter * text.length),
  );
  const resolveUndefinedEntity = (reference: string): string | undefined =>
    entities.get(reference.slice(1, -1));
  return new TerseParser(text, { resolveUndefinedEntity }).document.root;
}
