import { XmlElement, XmlText } from '@rgrove/parse-xml';
import { corrupt } from '../../image/errors.js';
import { expectAllocation } from '../../image/heap.js';
import { entitiesOf, findRoot, measureNesting } from './markup.js';
import { countOf, ELEMENT_BYTES, expectReplacing, joined } from './memory.js';
import { parseXml, XmlFault } from './xml.js';

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';

/** Names have no prefix, and `xlink:href` is `href`. Of other prefixed attributes only `xml:` ones are kept. */
export interface Element {
  name: string;
  readonly attributes: Map<string, string>;
  children: (Element | string)[];
}

/** An element as the file has it, with what selectors need to know. */
export interface SourceElement extends Element {
  readonly language: 'svg' | 'html' | 'other';
  readonly parent?: SourceElement;
  /** Its index among its parent's `elements`. */
  readonly place: number;
  readonly elements: SourceElement[];
  children: (SourceElement | string)[];
}

export function element(
  name: string,
  attributes: Readonly<Record<string, string | number | undefined>> = {},
  children: Element['children'] = [],
): Element {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return { name, attributes: new Map(given.map(([key, value]) => [key, String(value)])), children };
}

export const isElement = <Kind extends Element>(child: Kind | string): child is Kind =>
  typeof child !== 'string';

export const textIn = ({ children }: Element): string =>
  joined(children.map((child) => (isElement(child) ? textIn(child) : child)));

/** The element and all within it, in document order. */
export function allIn<Kind extends Element & { children: (Kind | string)[] }>(
  root: Kind,
  found: Kind[] = [],
): Kind[] {
  found.push(root);
  for (const child of root.children as (Kind | string)[]) if (isElement(child)) allIn(child, found);
  return found;
}

/** Of two elements with one id, the first has it. */
export function indexById<Kind extends Element>(elements: readonly Kind[]): Map<string, Kind> {
  const index = new Map<string, Kind>();
  for (const one of elements) {
    const id = one.attributes.get('id');
    if (id !== undefined && !index.has(id)) index.set(id, one);
  }
  return index;
}

/** The id in `#id` or `url(#id)`, or else the empty string. */
export const idIn = (reference = ''): string =>
  /^\s*(?:url\(#([^)]*)\)|#(.*))/.exec(reference)?.slice(1).join('') ?? '';

type Namespaces = (prefix: string) => string | undefined;

function convert(node: XmlElement, outer: Namespaces, svg?: string, parent?: SourceElement): SourceElement {
  const names = Object.keys(node.attributes);
  expectAllocation(ELEMENT_BYTES * (2 + names.length));
  const namespaces: Namespaces = names.some((name) => name.startsWith('xmlns'))
    ? (prefix) => node.attributes[prefix ? `xmlns:${prefix}` : 'xmlns'] ?? outer(prefix)
    : outer;
  const split = (name: string): string[] => (name.includes(':') ? name.split(':', 2) : ['', name]);
  const [prefix, name] = split(node.name);
  const namespace = namespaces(prefix) ?? prefix;
  // Whatever namespace the root has, or lacks, was meant as SVG's.
  svg ??= namespace;
  const attributes = new Map<string, string>();
  for (const qualified of names) {
    const [space, local] = split(qualified);
    const isLink = local === 'href' && (space === 'xlink' || namespaces(space) === XLINK_NAMESPACE);
    if ((space === '' && local !== 'xmlns') || space === 'xml')
      attributes.set(qualified, node.attributes[qualified]);
    else if (isLink && !attributes.has(local)) attributes.set(local, node.attributes[qualified]);
  }
  const language = [svg, SVG_NAMESPACE].includes(namespace)
    ? 'svg'
    : namespace === HTML_NAMESPACE
      ? 'html'
      : 'other';
  const place = parent?.elements.length ?? 0;
  const result: SourceElement = { name, attributes, language, parent, place, elements: [], children: [] };
  parent?.elements.push(result);
  for (const child of node.children) {
    if (child instanceof XmlElement) result.children.push(convert(child, namespaces, svg, result));
    else if (child instanceof XmlText) result.children.push(child.text);
  }
  return result;
}

/** Parses the root element, whose depth must have been checked. What comes before and after it may be untidy. */
export function parseDocument(source: string): SourceElement {
  // XML has a parser do this first. The library's own way takes quadratic time.
  expectReplacing(source, '\r');
  const text = source.replaceAll(/\r\n?/g, '\n');
  const start = findRoot(text)?.start ?? 0;
  const entities = entitiesOf(text.slice(0, start));
  try {
    const root = parseXml(text.slice(start, measureNesting(text).end), entities);
    if (root) return convert(root, () => undefined);
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    const line = 1 + countOf(text.slice(0, start + error.place), '\n');
    const reason = error.message.slice(0, 200);
    throw corrupt(`The SVG cannot be drawn, as its XML is not well formed at line ${line}: ${reason}.`);
  }
  throw corrupt('The SVG has no root element.');
}

const SPECIAL = /[&<>"\t\n\r]/g;
const asReference = (one: string): string => `&#${one.charCodeAt(0)};`;

/** In an attribute, line ends and tabs too, which a parser would turn into spaces. */
function escape(text: string, place: 'attribute' | 'text'): string {
  if (text.search(SPECIAL) < 0) return text;
  expectReplacing(text, '&<>"\t\n\r');
  return text.replaceAll(place === 'attribute' ? SPECIAL : /[&<>\r]/g, asReference);
}

function write({ name, attributes, children }: Element, parts: string[], declarations = ''): void {
  expectAllocation(ELEMENT_BYTES * (1 + attributes.size));
  parts.push(`<${name}${declarations}`);
  for (const [key, value] of attributes)
    parts.push(` ${key === 'href' ? 'xlink:href' : key}="${escape(value, 'attribute')}"`);
  if (children.length === 0) return void parts.push('/>');
  parts.push('>');
  for (const child of children) {
    if (isElement(child)) write(child, parts);
    else parts.push(escape(child, 'text'));
  }
  parts.push(`</${name}>`);
}

export function serialise(root: Element): string {
  const parts: string[] = [];
  write(root, parts, ` xmlns="${SVG_NAMESPACE}" xmlns:xlink="${XLINK_NAMESPACE}"`);
  return joined(parts);
}
