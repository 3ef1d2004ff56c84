// A walk over the top-level properties of an XMP packet, in time proportional to its length. A packet that is not
// well-formed is walked as far as it makes sense.

/** The usual prefix of the namespaces that we act on, by how their names begin. A file may choose any other. */
const PREFIXES = Object.entries({
  'http://www.w3.org/1999/02/22-rdf-syntax-ns#': 'rdf',
  'http://purl.org/dc/elements/1.1/': 'dc',
  'http://purl.org/dc/terms/': 'dcterms',
  'http://ns.adobe.com/tiff/1.0/': 'tiff',
  'http://ns.adobe.com/exif/1.0/aux/': 'aux',
  'http://ns.adobe.com/exif/1.0/': 'exif',
  'http://ns.adobe.com/photoshop/1.0/': 'photoshop',
  'http://ns.adobe.com/xmp/note/': 'xmpNote',
  'http://ns.adobe.com/hdr-gain-map/': 'hdrgm',
  'http://ns.apple.com/HDRGainMap/': 'HDRGainMap',
  'http://ns.apple.com/pixeldatainfo/': 'apdi',
  'http://ns.google.com/photos/1.0/audio/': 'GAudio',
  'http://ns.google.com/photos/1.0/camera/': 'GCamera',
  'http://ns.google.com/photos/1.0/container/': 'Container',
  'http://ns.google.com/photos/1.0/depthmap/': 'GDepth',
  'http://ns.google.com/photos/1.0/image/': 'GImage',
  'http://ns.google.com/photos/1.0/panorama/': 'GPano',
  'http://ns.google.com/photos/dd/1.0/': 'Device',
  'http://ns.microsoft.com/photo/1.2/': 'MP',
  'http://www.metadataworkinggroup.com/schemas/regions/': 'mwg-rs',
  'http://iptc.org/std/Iptc4xmpExt/': 'Iptc4xmpExt',
});

/** The most tags and attributes that are looked at. Those within a property do not count; editors write some hundreds. */
const MAX_STEPS = 10_000;

/** The most namespaces whose use is searched for, and the longest prefix. */
const MAX_SEARCHES = { count: 64, length: 32 };

/** What a comment, a CDATA section and a processing instruction begin and end with. */
const NO_TAGS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
];

const DECLARATION = 'xmlns:';

const TAG_NAME = /<\/?[^\s<>/]{1,256}/y;
const ATTRIBUTE = /\s+([^\s<>=/]+)\s*=\s*("[^"<]*"|'[^'<]*')/y;
const TAG_END = /\s*\/?>/y;

interface Span {
  readonly start: number;
  readonly end: number;
}

/** An attribute or a child element of a top-level `rdf:Description`, or a namespace that is declared around those. */
export interface Statement extends Span {
  /** With the usual prefix of its namespace: `GPano:ProjectionType`, or `xmlns:dc` for a declaration. */
  readonly name: string;
  /** Between the quotes or the tags. */
  readonly value: Span;
}

interface Tag extends Span {
  readonly name: string;
  readonly kind: 'opening' | 'closing' | 'empty';
  readonly attributes: readonly Statement[];
}

/** Reads the tags of a packet in turn. */
class TagReader {
  private at = 0;
  private steps = 0;

  constructor(private readonly packet: string) {}

  next(): Tag | undefined {
    const { packet } = this;
    while (this.steps++ < MAX_STEPS) {
      const start = packet.indexOf('<', this.at);
      if (start < 0) break;
      const ending = NO_TAGS.find(([beginning]) => packet.startsWith(beginning, start))?.[1];
      this.at = ending ? packet.indexOf(ending, start) : start;
      if (this.at < 0) break;
      const tag = ending ? undefined : this.readTag();
      if (tag) return tag;
      this.at = Math.max(this.at, start + 1);
    }
    return undefined;
  }

  /** Passes over the content of the element that has just been opened, and gives its closing tag. */
  close({ name }: Tag): Span | undefined {
    const { packet } = this;
    for (let depth = 1; this.steps++ < MAX_STEPS;) {
      const at = packet.indexOf(name, this.at);
      if (at < 0) break;
      const start = at - (packet[at - 1] === '/' ? 2 : 1);
      this.at = start;
      const tag = packet[start] === '<' ? this.readTag() : undefined;
      this.at = Math.max(this.at, at + name.length);
      if (tag?.name !== name || tag.kind === 'empty') continue;
      if ((depth += tag.kind === 'opening' ? 1 : -1) === 0) return tag;
    }
    return undefined;
  }

  private readTag(): Tag | undefined {
    const start = this.at;
    const opening = this.take(TAG_NAME)?.[0];
    if (!opening) return undefined;
    const attributes: Statement[] = [];
    for (let match; this.steps++ < MAX_STEPS && (match = this.take(ATTRIBUTE));) {
      const value = { start: this.at - match[2].length + 1, end: this.at - 1 };
      attributes.push({ name: match[1], start: match.index, end: this.at, value });
    }
    const ending = this.take(TAG_END)?.[0];
    if (!ending) return undefined;
    const kind = opening[1] === '/' ? 'closing' : ending.endsWith('/>') ? 'empty' : 'opening';
    return { name: opening.slice(kind === 'closing' ? 2 : 1), kind, attributes, start, end: this.at };
  }

  /** Moves past what a sticky pattern matches here. */
  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.packet);
    if (match) this.at = pattern.lastIndex;
    return match;
  }
}

export const valueOf = (packet: string, { value }: Statement): string => packet.slice(value.start, value.end);

export const isDeclaration = ({ name }: Statement): boolean => name.startsWith(DECLARATION);

const isProperty = ({ name }: Statement): boolean => name.includes(':') && !/^(?:rdf|xml):/.test(name);

/** In the order in which they stand. */
export function* statementsOf(packet: string): Generator<Statement> {
  const prefixes = new Map<string, string | undefined>();
  function usualName(name: string): string {
    const colon = name.indexOf(':');
    const usual = prefixes.get(name.slice(0, colon));
    return usual ? usual + name.slice(colon) : name;
  }

  const tags = new TagReader(packet);
  let inDescription = false;
  for (let tag = tags.next(); tag; tag = tags.next()) {
    for (const { name, value } of tag.attributes.filter(isDeclaration)) {
      const usual = PREFIXES.find(([namespace]) => packet.startsWith(namespace, value.start));
      prefixes.set(name.slice(DECLARATION.length), usual?.[1]);
    }
    const name = usualName(tag.name);
    if (tag.kind === 'closing') inDescription = false;
    else if (inDescription) {
      const closing = tag.kind === 'empty' ? { start: tag.end, end: tag.end } : tags.close(tag);
      if (!closing) return;
      yield { name, start: tag.start, end: closing.end, value: { start: tag.end, end: closing.start } };
    } else {
      const isDescription = name === 'rdf:Description';
      for (const attribute of tag.attributes) {
        const statement = { ...attribute, name: usualName(attribute.name) };
        if (isDeclaration(attribute) || (isDescription && isProperty(statement))) yield statement;
      }
      inDescription = isDescription && tag.kind === 'opening';
    }
  }
}

/** The packet with each statement given the value that `revise` returns: null removes it, and undefined leaves it. */
export function revised(packet: string, revise: (statement: Statement) => string | null | undefined): string {
  let result = '';
  let done = 0;
  for (const statement of statementsOf(packet)) {
    const value = revise(statement);
    if (value === undefined) continue;
    const { start, end } = value === null ? statement : statement.value;
    result += packet.slice(done, start) + (value ?? '');
    done = end;
  }
  return result + packet.slice(done);
}

/** Some readers take a declared namespace for a sign that the file has what it describes. */
export function withoutUnusedNamespaces(packet: string): string {
  let searches = 0;
  return revised(packet, (statement) => {
    if (!isDeclaration(statement)) return undefined;
    const prefix = statement.name.slice(DECLARATION.length);
    const maySearch = searches++ < MAX_SEARCHES.count && prefix.length <= MAX_SEARCHES.length;
    return maySearch && !packet.includes(`${prefix}:`) ? null : undefined;
  });
}
