import {
  AttributeAction,
  isTraversal,
  parse,
  SelectorType,
  type AttributeSelector,
  type PseudoSelector,
  type Selector,
} from 'css-what';
import type { Budget } from '../budget.js';
import { expectParsing } from '../memory.js';
import type { SourceElement } from '../tree.js';

export type Complex = readonly Selector[];

/** In `a,a,a`, each two characters make an array, a part and a rule. */
const SELECTOR_CHARACTER_BYTES = 192;

/** A list with a fault in it selects nothing. */
export function parseSelectors(text: string): Complex[] {
  expectParsing(text, SELECTOR_CHARACTER_BYTES);
  try {
    return parse(text);
  } catch {
    return [];
  }
}

/** css-what marks `#a` and `.a` in this way, and not `[id=a]`. */
export const isShorthand = (part: Selector, name: 'id' | 'class'): part is AttributeSelector =>
  part.type === SelectorType.Attribute && part.name === name && part.ignoreCase === 'quirks';

const [ID, CLASS, TAG] = [1e6, 1e3, 1];

export function specificityOf(selector: Complex): number {
  const weigh = (part: Selector): number => {
    if (part.type === SelectorType.Attribute) return isShorthand(part, 'id') ? ID : CLASS;
    if (part.type !== SelectorType.Pseudo) return part.type === SelectorType.Tag ? TAG : 0;
    if (!Array.isArray(part.data)) return CLASS;
    return part.name === 'where'
      ? 0
      : part.data.reduce((most, inner) => Math.max(most, specificityOf(inner)), 0);
  };
  return selector.reduce((sum, part) => sum + weigh(part), 0);
}

const ATTRIBUTE_TESTS: Record<AttributeAction, (actual: string, wanted: string) => boolean> = {
  [AttributeAction.Exists]: () => true,
  [AttributeAction.Equals]: (actual, wanted) => actual === wanted,
  [AttributeAction.Element]: (actual, wanted) => actual.split(/\s+/).includes(wanted),
  [AttributeAction.Hyphen]: (actual, wanted) => `${actual}-`.startsWith(`${wanted}-`),
  [AttributeAction.Start]: (actual, wanted) => wanted !== '' && actual.startsWith(wanted),
  [AttributeAction.End]: (actual, wanted) => wanted !== '' && actual.endsWith(wanted),
  [AttributeAction.Any]: (actual, wanted) => wanted !== '' && actual.includes(wanted),
  [AttributeAction.Not]: () => false,
};

/** Whether a position, from 1, is one of `an+b`. */
function isNth(position: number, formula: string): boolean {
  const plain = formula.replaceAll(/\s/g, '').toLowerCase().replace('odd', '2n+1').replace('even', '2n');
  const [, sign, digits, offset = '0'] = /^([-+]?)(\d*)n([-+]\d+)?$/.exec(plain) ?? ['', '', '0', plain];
  const [step, distance] = [Number(`${sign}${digits || 1}`), position - Number(offset)];
  return step === 0 ? distance === 0 : distance % step === 0 && distance / step >= 0;
}

/** Matches selectors against a document that nobody points at or has focused. */
export class Matcher {
  constructor(private readonly budget: Budget) {}

  /** Whether the parts up to `last` match, with `element` as the subject of `last`. */
  matches(
    element: SourceElement,
    selector: Complex,
    last = selector.length - 1,
    scope?: SourceElement,
  ): boolean {
    let at = last;
    for (; at >= 0 && !isTraversal(selector[at]); at--) {
      if (!this.matchesPart(element, selector[at])) return false;
    }
    this.budget.spend(1);
    if (at < 0) return last >= 0 || element === scope;
    const { type } = selector[at];
    const upward = type === SelectorType.Child || type === SelectorType.Descendant;
    const next = (from: SourceElement): SourceElement | undefined =>
      upward ? from.parent : from.parent?.elements[from.place - 1];
    for (let other = next(element); other; other = next(other)) {
      if (this.matches(other, selector, at - 1, scope)) return true;
      if (type === SelectorType.Child || type === SelectorType.Adjacent) break;
    }
    return false;
  }

  private matchesPart(element: SourceElement, part: Selector): boolean {
    this.budget.spend(1);
    if (part.type === SelectorType.Tag) return element.name === part.name;
    if (part.type === SelectorType.Pseudo) return this.matchesPseudo(element, part);
    if (part.type !== SelectorType.Attribute) return part.type === SelectorType.Universal;
    const actual = element.attributes.get(part.name);
    if (actual === undefined) return false;
    this.budget.spend(actual.length >> 4);
    if (part.action === AttributeAction.Element) expectParsing(actual);
    const fold = (text: string): string => (part.ignoreCase === true ? text.toLowerCase() : text);
    return ATTRIBUTE_TESTS[part.action](fold(actual), fold(part.value));
  }

  private matchesPseudo(element: SourceElement, { name, data }: PseudoSelector): boolean {
    if (Array.isArray(data)) {
      if (name === 'has') return data.some((inner) => this.has(element, inner));
      return data.some((inner) => this.matches(element, inner)) !== (name === 'not');
    }
    if (name === 'root' || name === 'scope') return !element.parent;
    if (name === 'empty') return element.children.length === 0;
    if (name === 'link' || name === 'any-link') return element.name === 'a' && element.attributes.has('href');
    const [, which, among] = /^(first|last|only|nth|nth-last)-(child|of-type)$/.exec(name) ?? [];
    if (!which) return false;
    const all = element.parent?.elements ?? [element];
    if (among !== 'child') this.budget.spend(all.length >> 3);
    const peers = among === 'child' ? all : all.filter((other) => other.name === element.name);
    const index = among === 'child' ? element.place : peers.indexOf(element);
    if (which === 'only') return peers.length === 1;
    return isNth(which.endsWith('last') ? peers.length - index : index + 1, data ?? '1');
  }

  private has(scope: SourceElement, relative: Complex): boolean {
    const selector: Complex = isTraversal(relative[0])
      ? relative
      : [{ type: SelectorType.Descendant }, ...relative];
    const within = ({ elements }: SourceElement): boolean =>
      elements.some((one) => this.matches(one, selector, selector.length - 1, scope) || within(one));
    const sideways = selector[0].type === SelectorType.Adjacent || selector[0].type === SelectorType.Sibling;
    return within(sideways ? (scope.parent ?? scope) : scope);
  }
}
