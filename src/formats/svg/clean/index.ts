import { latin1 } from '../../../image/byte-reader.js';
import { ScanlineError } from '../../../image/errors.js';
import type { View } from '../../../image/format.js';
import { expectAllocation } from '../../../image/heap.js';
import type { Limits } from '../../../image/limits.js';
import { parseBlock } from '../css/syntax.js';
import { dataOf, dataUrl } from '../data-url.js';
import { checkDrawing } from '../limits.js';
import { decodeMarkup } from '../markup.js';
import { ELEMENT_BYTES, expectParsing } from '../memory.js';
import type { CleanRequest, Made } from '../protocol.js';
import {
  element,
  isElement,
  parseDocument,
  serialise,
  textIn,
  type Element,
  type SourceElement,
} from '../tree.js';
import { exactSize, viewBoxOf } from '../viewport.js';
import { ANIMATIONS, ATTRIBUTES, ELEMENTS, isLabel, LINKING, WORDED } from './allowed.js';
import { cleanDeclarations, cleanSheet, isHarmless } from './css.js';

const MAX_NESTING = 4;

/** What browsers show, by their first bytes. */
const PICTURES = Object.entries({
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8/,
  webp: /^RIFF.{4}WEBP/s,
  avif: /^.{4}ftypavi/s,
  bmp: /^BM/,
});

/** Builds a new document from those parts of one that are known to be harmless. */
class Cleaner {
  /** False once something has been left out that a browser would show. */
  complete = true;

  private nesting = 0;

  constructor(private readonly limits: Limits) {}

  clean(source: SourceElement): Element {
    const { name } = source;
    expectAllocation(ELEMENT_BYTES * (1 + source.attributes.size));
    const attributes = new Map<string, string>();
    for (const [key, value] of source.attributes) {
      const cleaned = this.cleanAttribute(name, key, value);
      if (cleaned !== undefined) attributes.set(key, cleaned);
    }
    if (name === 'style') return { name, attributes, children: [cleanSheet(textIn(source))] };
    if (name === 'title' || name === 'desc') return { name, attributes, children: [textIn(source)] };
    const children = source.children.flatMap<Element | string>((child) => {
      if (!isElement(child)) return WORDED.has(name) ? [child] : [];
      return this.keeps(child) ? [this.clean(child)] : [];
    });
    return { name, attributes, children };
  }

  private keeps({ name, language, attributes, parent, place }: SourceElement): boolean {
    const hasFallback = parent?.name === 'switch' && place + 1 < parent.elements.length;
    if (name === 'foreignObject' && !hasFallback) this.complete = false;
    const animated = ANIMATIONS.has(name) ? attributes.get('attributeName') : undefined;
    return language === 'svg' && ELEMENTS.has(name) && (animated === undefined || ATTRIBUTES.has(animated));
  }

  private cleanAttribute(owner: string, name: string, value: string): string | undefined {
    if (name === 'style') return cleanDeclarations(parseBlock(value).declarations) || undefined;
    if (name === 'href') return this.cleanLink(owner, value.trim());
    // An animation's values are a list with semicolons.
    if (ANIMATIONS.has(owner)) expectParsing(value);
    const harmless = (): boolean =>
      (ANIMATIONS.has(owner) ? value.split(';') : [value]).every((part) => isHarmless(part));
    return isLabel(name) || (ATTRIBUTES.has(name) && harmless()) ? value : undefined;
  }

  private cleanLink(owner: string, url: string): string | undefined {
    if (url.startsWith('#') && LINKING.has(owner)) return url;
    const file = owner === 'image' || owner === 'feImage' ? dataOf(url) : undefined;
    const cleaned = file && this.cleanPicture(file);
    this.complete &&= cleaned !== undefined || owner === 'a';
    return cleaned;
  }

  private cleanPicture(file: Uint8Array): string | undefined {
    const head = latin1(file.subarray(0, 12));
    const type = PICTURES.find(([, start]) => start.test(head))?.[0];
    if (type) return dataUrl(`image/${type}`, file);
    if (this.nesting >= MAX_NESTING) return undefined;
    this.nesting++;
    try {
      const text = decodeMarkup(file);
      checkDrawing(text, { limits: this.limits });
      const root = parseDocument(text);
      return root.name === 'svg'
        ? dataUrl('image/svg+xml', Buffer.from(serialise(this.clean(root))))
        : undefined;
    } catch (error) {
      if (error instanceof ScanlineError && error.code !== 'too_large') return undefined;
      throw error;
    } finally {
      this.nesting--;
    }
  }
}

/** A new size alone where the shape stays; else an outer `svg` that cuts or stretches the root. */
function resized(root: Element, { window, size }: View): Element {
  const { attributes } = root;
  const exact = exactSize(attributes);
  const whole = [window.width / exact.width, window.height / exact.height].every((share) => share > 1 - 1e-6);
  const sameShape =
    Math.abs(size.width * exact.height - size.height * exact.width) <=
    Math.max(exact.width, exact.height) / 2;
  const own = whole && sameShape ? size : exact;
  if (!viewBoxOf(attributes)) attributes.set('viewBox', `0 0 ${exact.width} ${exact.height}`);
  attributes.set('width', String(own.width)).set('height', String(own.height));
  const style = parseBlock(attributes.get('style') ?? '').declarations;
  if (style.length > 0)
    attributes.set(
      'style',
      cleanDeclarations(style.filter(({ name }) => !/^(max-)?(width|height)$/.test(name))),
    );
  if (own === size) return root;
  for (const name of ['x', 'y']) attributes.delete(name);
  const viewBox = [window.x, window.y, window.width, window.height].join(' ');
  // Only the outermost `svg` has a background.
  const background =
    cleanDeclarations(style.filter(({ name }) => name.startsWith('background'))) || undefined;
  return element(
    'svg',
    { width: size.width, height: size.height, viewBox, preserveAspectRatio: 'none', style: background },
    [root],
  );
}

export function cleanDocument(text: string, { view, limits }: CleanRequest): Made {
  const cleaner = new Cleaner(limits);
  const root = cleaner.clean(parseDocument(text));
  const markup = serialise(view ? resized(root, view) : root);
  expectAllocation(Buffer.byteLength(markup));
  return {
    data: new TextEncoder().encode(markup),
    complete: cleaner.complete,
  };
}
