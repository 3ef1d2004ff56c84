import { expectAllocation } from '../../../image/heap.js';
import type { Size } from '../../../image/picture.js';
import type { Budget } from '../budget.js';
import { Cascade, INITIAL, type Inherited } from '../css/cascade.js';
import { PROPERTIES } from '../css/properties.js';
import { StyleSheet } from '../css/sheet.js';
import type { Declaration } from '../css/syntax.js';
import { ELEMENT_BYTES } from '../memory.js';
import { allIn, idIn, indexById, isElement, type Element, type SourceElement } from '../tree.js';
import { exactSize, lengthOf, viewBoxOf } from '../viewport.js';
import { htmlDefaults } from './html.js';

/** An element with all its CSS turned into attributes. */
export interface Styled extends Element {
  readonly values: Inherited['values'];
  /** What its percentages are of. */
  readonly viewport: Size;
  children: (Styled | string)[];
}

export interface StyledDocument {
  readonly root: Styled;
  readonly fontFaces: StyleSheet['fontFaces'];
  /** Whether something was left out that a browser would show. */
  readonly incomplete: boolean;
}

interface Place {
  readonly inherited: Inherited;
  readonly viewport: Size;
  /** Within a copy: the elements that are being copied, and the paints of what the copy is for. */
  readonly copying?: { readonly originals: readonly SourceElement[]; readonly paints: Inherited['values'] };
}

const UNSEEN = /^(style|script|title|desc|metadata|set|animate.*)$/;
const CSS_ONLY =
  /^(background-color|color-scheme|isolation|mix-blend-mode|font-kerning|transform-box|text-transform|white-space)$/;
const NOT_FOR_DRAWING = /^(style|class|required(Features|Extensions)|systemLanguage|xml:.*)$/;
const MARKED = /^(path|line|polyline|polygon)$/;
const MARKERS = ['marker-start', 'marker-mid', 'marker-end'];
const DEPENDS_ON_PLACE = /var\(|light-dark\(|context-/i;
const MAX_COPY_DEPTH = 32;
const STEPS_PER_COPIED_ELEMENT = 64;

/** As in browsers, `requiredFeatures` is no condition any more. */
function meetsConditions({ attributes }: SourceElement): boolean {
  return (
    /xhtml\s*$/.test(attributes.get('requiredExtensions') ?? 'xhtml') &&
    /(^|[\s,])en\b/.test(attributes.get('systemLanguage') ?? 'en')
  );
}

function presentationOf(source: SourceElement): Declaration[] {
  if (source.language === 'html') return htmlDefaults(source);
  const declarations: Declaration[] = [];
  for (const [name, value] of source.attributes) {
    if (name === 'xml:space')
      declarations.push({ name: 'white-space', value: value === 'preserve' ? 'pre' : 'normal' });
    else if (PROPERTIES.has(name) && !CSS_ONLY.test(name)) declarations.push({ name, value });
  }
  return declarations;
}

function viewportWithin({ name, attributes, parent }: SourceElement, outer: Size): Size {
  if (!parent || (name !== 'svg' && name !== 'symbol')) return outer;
  const side = (key: keyof Size): number => lengthOf(attributes.get(key), outer[key]) ?? outer[key];
  return viewBoxOf(attributes) ?? { width: side('width'), height: side('height') };
}

/**
 * The library hands down plain properties through `use` and into markers, but it knows no variables or context
 * paints, and we choose its fonts. So content that has any of these is copied for each place where it is used.
 */
class Styler {
  readonly sheet: StyleSheet;
  readonly cascade: Cascade;
  readonly copies: Styled[] = [];

  private readonly ids: ReadonlyMap<string, SourceElement>;
  private readonly declarations = new Map<SourceElement, readonly Declaration[]>();
  private readonly dependent = new Map<SourceElement, boolean>();
  private readonly copyIds = new Map<SourceElement, Map<Inherited, string>>();
  private copyCount = 0;

  constructor(
    root: SourceElement,
    private readonly budget: Budget,
  ) {
    const elements = allIn(root);
    this.ids = indexById(elements);
    this.sheet = new StyleSheet(elements, exactSize(root.attributes), budget);
    this.cascade = new Cascade(budget);
  }

  style(source: SourceElement, place: Place): Styled {
    expectAllocation(ELEMENT_BYTES * (4 + source.attributes.size));
    const { own, inherited } = this.cascade.compute(source, this.declarationsOf(source), place.inherited);
    const attributes = new Map<string, string>();
    for (const [name, value] of source.attributes) {
      if (!PROPERTIES.has(name) && !NOT_FOR_DRAWING.test(name)) attributes.set(name, value);
    }
    for (const [name, value] of own) {
      const forContext = (name === 'fill' || name === 'stroke') && value.startsWith('context-');
      attributes.set(
        name,
        forContext ? (place.copying?.paints[value.replace('context-', '')] ?? 'none') : value,
      );
    }
    // A browser ignores a filter that is not there, where the library hides the element.
    if (idIn(attributes.get('filter')) && !this.targetOf(attributes.get('filter')))
      attributes.delete('filter');
    if (place.copying) {
      attributes.delete('id');
      this.budget.spend(
        [...attributes.values()].reduce((sum, { length }) => sum + length, STEPS_PER_COPIED_ELEMENT),
      );
    }
    const inner = { ...place, inherited, viewport: viewportWithin(source, place.viewport) };
    if (source.name === 'use') this.copyTarget(attributes, inner);
    if (MARKED.test(source.name)) this.copyMarkers(attributes, inner);
    const children = this.styleChildren(source, inner);
    return { name: source.name, attributes, children, values: inherited.values, viewport: place.viewport };
  }

  private styleChildren(source: SourceElement, place: Place): Styled['children'] {
    const holdsHtml = source.name === 'foreignObject' || source.language === 'html';
    const holdsText = holdsHtml || /^(text|tspan|textPath|a|flowPara)$/.test(source.name);
    return source.children.flatMap<Styled | string>((child) => {
      if (!isElement(child)) {
        if (place.copying) this.budget.spend(child.length);
        return holdsText ? [child] : [];
      }
      const shown =
        (holdsHtml || child.language === 'svg') && !UNSEEN.test(child.name) && meetsConditions(child);
      return shown ? [this.style(child, place)] : [];
    });
  }

  private declarationsOf(source: SourceElement): readonly Declaration[] {
    const declarations = this.declarations.get(source) ?? [
      ...presentationOf(source),
      ...this.sheet.declarationsFor(source),
    ];
    this.declarations.set(source, declarations);
    this.budget.spend(declarations.length);
    return declarations;
  }

  private targetOf(reference: string | undefined): SourceElement | undefined {
    return this.ids.get(idIn(reference));
  }

  private dependsOnPlace(source: SourceElement | undefined): boolean {
    if (!source) return false;
    if (!this.dependent.has(source)) {
      // Whatever leads back here before the answer is known is a cycle, which copying breaks.
      this.dependent.set(source, true);
      const depends =
        source.name === 'text' ||
        this.declarationsOf(source).some(({ value }) => DEPENDS_ON_PLACE.test(value)) ||
        (source.name === 'use' && this.dependsOnPlace(this.targetOf(source.attributes.get('href')))) ||
        source.elements.some((child) => this.dependsOnPlace(child));
      this.dependent.set(source, depends);
    }
    return this.dependent.get(source) === true;
  }

  /** Undefined for a copy within itself. `paints` are those that `context-fill` and `context-stroke` stand for. */
  private copy(original: SourceElement, place: Place, paints: Inherited['values']): Styled | undefined {
    const originals = [...(place.copying?.originals ?? []), original];
    if (originals.indexOf(original) < originals.length - 1) return undefined;
    if (originals.length > MAX_COPY_DEPTH) this.budget.spend(Infinity);
    const copy = this.style(original, { ...place, copying: { originals, paints } });
    copy.attributes.set('id', `scanline-copy-${this.copyCount++}`);
    this.copies.push(copy);
    return copy;
  }

  private copyTarget(attributes: Map<string, string>, place: Place): void {
    const target = this.targetOf(attributes.get('href'));
    this.cascade.incomplete ||= /^\s*[^#\s]/.test(attributes.get('href') ?? '');
    if (!target || !this.dependsOnPlace(target)) return;
    const known = this.copyIds.get(target) ?? new Map<Inherited, string>();
    const id =
      known.get(place.inherited) ?? this.copy(target, place, place.inherited.values)?.attributes.get('id');
    if (id === undefined) return void attributes.delete('href');
    this.copyIds.set(target, known.set(place.inherited, id));
    attributes.set('href', `#${id}`);
  }

  private inheritedBy({ parent }: SourceElement): Inherited {
    return parent
      ? this.cascade.compute(parent, this.declarationsOf(parent), this.inheritedBy(parent)).inherited
      : INITIAL;
  }

  private copyMarkers(attributes: Map<string, string>, place: Place): void {
    const { values } = place.inherited;
    for (const name of MARKERS) {
      const marker = values[name] === 'none' ? undefined : this.targetOf(values[name]);
      const reversible = marker?.attributes.get('orient') === 'auto-start-reverse';
      if (marker?.name !== 'marker' || !(reversible || this.dependsOnPlace(marker))) continue;
      const inherited = this.inheritedBy(marker);
      const copy = this.copy(marker, { ...place, inherited }, values);
      attributes.set(name, copy ? `url(#${copy.attributes.get('id')})` : 'none');
      if (copy && !copy.attributes.has('color')) copy.attributes.set('color', inherited.values.color);
      if (copy && reversible) copy.attributes.set('orient', 'auto');
      if (copy && reversible && name === 'marker-start') turnAround(copy);
    }
  }
}

/** Turns a marker's content half way round its reference point. */
function turnAround(marker: Styled): void {
  const { attributes } = marker;
  const centre = ['refX', 'refY'].map((name) => lengthOf(attributes.get(name)) ?? 0).join(' ');
  marker.children = [{ ...marker, name: 'g', attributes: new Map([['transform', `rotate(180 ${centre})`]]) }];
  attributes.set('overflow', 'visible');
}

/** Applies the document's CSS, so that the library needs to know none. */
export function applyStyles(source: SourceElement, budget: Budget): StyledDocument {
  const styler = new Styler(source, budget);
  const viewport = viewBoxOf(source.attributes) ?? exactSize(source.attributes);
  const root = styler.style(source, { inherited: INITIAL, viewport });
  root.children.push({ ...root, name: 'defs', attributes: new Map(), children: styler.copies });
  return { root, fontFaces: styler.sheet.fontFaces, incomplete: styler.cascade.incomplete };
}
