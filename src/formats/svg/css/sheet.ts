import { isTraversal, SelectorType } from 'css-what';
import type { Size } from '../../../image/picture.js';
import type { Budget } from '../budget.js';
import { expectParsing } from '../memory.js';
import { textIn, type SourceElement } from '../tree.js';
import { mediaMatches } from './media.js';
import { isShorthand, Matcher, parseSelectors, specificityOf, type Complex } from './selectors.js';
import { parseBlock, textOf, type Block, type Declaration, type Rule } from './syntax.js';

interface StyleRule {
  readonly selector: Complex;
  readonly declarations: readonly Declaration[];
  /** Rules in a layer give way to those in later layers and to those in none. */
  readonly layer: number;
  readonly specificity: number;
  readonly order: number;
}

const NO_LAYER = Number.MAX_SAFE_INTEGER;

/** The id, class or name that an element must have for the selector to match. */
function keyOf(selector: Complex): string {
  const subject = selector.slice(selector.findLastIndex(isTraversal) + 1);
  for (const part of subject) {
    if (isShorthand(part, 'id') || isShorthand(part, 'class')) return `${part.name}=${part.value}`;
  }
  return subject.find((part) => part.type === SelectorType.Tag)?.name ?? '*';
}

function nestedIn(parent: string, selectors: string): string {
  if (!parent) return selectors;
  return selectors.includes('&')
    ? selectors.split('&').join(`:is(${parent})`)
    : `:is(${parent}) :is(${selectors})`;
}

/** All of a document's `style` elements. */
export class StyleSheet {
  readonly fontFaces: (readonly Declaration[])[] = [];

  private readonly index = new Map<string, StyleRule[]>();
  private readonly layers = new Map<string, number>();
  private readonly inline = new Map<string, readonly Declaration[]>();
  private readonly matcher: Matcher;
  private count = 0;

  constructor(
    elements: readonly SourceElement[],
    private readonly size: Size,
    private readonly budget: Budget,
  ) {
    this.matcher = new Matcher(budget);
    for (const style of elements.filter(({ name }) => name === 'style')) {
      expectParsing(style.attributes.get('media') ?? '');
      const isCss = /^(text\/css|$)/i.test(style.attributes.get('type') ?? '');
      if (isCss && mediaMatches(style.attributes.get('media') ?? '', size))
        this.addBlock(parseBlock(textIn(style)), '', NO_LAYER);
    }
  }

  /** The declarations of the sheets and of the element's `style` attribute, the weakest first. */
  declarationsFor(element: SourceElement): Declaration[] {
    const style = element.attributes.get('style') ?? '';
    const inline = this.inline.get(style) ?? parseBlock(style).declarations;
    this.inline.set(style, inline);
    const all = [...this.rulesFor(element).flatMap((rule) => rule.declarations), ...inline];
    this.budget.spend(all.length);
    return [...all.filter(({ important }) => !important), ...all.filter(({ important }) => important)];
  }

  private rulesFor(element: SourceElement): StyleRule[] {
    if (this.count === 0) return [];
    expectParsing(element.attributes.get('class') ?? '');
    const classes = new Set(element.attributes.get('class')?.split(/\s+/));
    return [
      '*',
      element.name,
      `id=${element.attributes.get('id')}`,
      ...[...classes].map((name) => `class=${name}`),
    ]
      .flatMap((key) => this.index.get(key) ?? [])
      .filter(({ selector }) => this.matcher.matches(element, selector))
      .sort((a, b) => a.layer - b.layer || a.specificity - b.specificity || a.order - b.order);
  }

  private addBlock({ declarations, rules }: Block, selectors: string, layer: number): void {
    for (const selector of declarations.length > 0 ? parseSelectors(selectors) : []) {
      const key = keyOf(selector);
      const peers = this.index.get(key) ?? [];
      peers.push({
        selector,
        declarations,
        layer,
        specificity: specificityOf(selector),
        order: this.count++,
      });
      this.index.set(key, peers);
    }
    for (const rule of rules) this.addRule(rule, selectors, layer);
  }

  private addRule({ at, prelude, body }: Rule, selectors: string, layer: number): void {
    const head = textOf(prelude);
    expectParsing(head);
    if (at === 'layer') layer = head.split(',').map((name) => this.layerNamed(name.trim()))[0];
    if (!body) return;
    this.budget.spend(selectors.length * head.split('&').length);
    if (at === '') this.addBlock(body, nestedIn(selectors, head), layer);
    else if (at === 'font-face') this.fontFaces.push(body.declarations);
    else if (
      at === 'layer' ||
      (at === 'media' && mediaMatches(head, this.size)) ||
      (at === 'supports' && !/^not\b/i.test(head))
    )
      this.addBlock(body, selectors, layer);
  }

  private layerNamed(name: string): number {
    const layer = this.layers.get(name) ?? this.layers.size;
    this.layers.set(name, layer);
    return layer;
  }
}
