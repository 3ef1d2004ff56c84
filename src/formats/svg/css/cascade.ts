import type { Budget } from '../budget.js';
import { expectParsing } from '../memory.js';
import type { SourceElement } from '../tree.js';
import { lengthOf } from '../viewport.js';
import { GEOMETRY, isLayoutProperty, PROPERTIES, type Property } from './properties.js';
import { SHORTHANDS } from './shorthands.js';
import type { Declaration } from './syntax.js';
import { simplify, substitute, usesVariables, type Surroundings, type Variables } from './values.js';

/** What an element hands down to its children. It is shared until something in it changes. */
export interface Inherited {
  readonly variables: Variables;
  /** Those of `TRACKED`. Font sizes and weights are plain numbers. */
  readonly values: Readonly<Record<string, string>>;
}

export interface Computed {
  /** The properties that are set on the element itself. */
  readonly own: Map<string, string>;
  readonly inherited: Inherited;
}

/** The inherited properties that we need to know ourselves. The library hands down the rest. */
const TRACKED = [
  ...['color', 'color-scheme', 'fill', 'stroke', 'stroke-width', 'marker-start', 'marker-mid', 'marker-end'],
  ...[
    'font-family',
    'font-size',
    'font-weight',
    'font-style',
    'font-stretch',
    'letter-spacing',
    'text-anchor',
  ],
  ...['text-transform', 'white-space', 'direction', 'writing-mode', 'dominant-baseline', 'image-rendering'],
];

export const INITIAL: Inherited = {
  variables: () => undefined,
  values: Object.fromEntries(TRACKED.map((name) => [name, PROPERTIES.get(name)?.initial ?? ''])),
};

const WIDE_KEYWORD = /^(inherit|initial|unset|revert|revert-layer)$/i;
const SHAPES = ['rect', 'circle', 'ellipse', 'path', 'image', 'foreignObject'];
const AS_WRITTEN: Property = { read: (value) => value || undefined };

/** With a function in its value, each of these changes a browser's picture in a way that we may not be able to. */
const EFFECTS = ['clip-path', 'mask', 'filter', 'transform', 'background-image'];

const isDark = (scheme: string): boolean => /\bdark\b/i.test(scheme) && !/\blight\b/i.test(scheme);

function weightOf(value: string, parent: number): number {
  if (value === 'bolder') return parent < 350 ? 400 : parent < 550 ? 700 : 900;
  return value === 'lighter' ? (parent < 550 ? 100 : parent < 750 ? 400 : 700) : Number(value);
}

/** Decides each property of an element from its declarations. */
export class Cascade {
  /** Whether some declaration was passed over that a browser would have shown. */
  incomplete = false;

  private readonly expansions = new Map<string, readonly (readonly [string, string])[]>();

  constructor(private readonly budget: Budget) {}

  /** `declarations` has the weakest first. A value that cannot be drawn leaves the one before it in force. */
  compute(element: SourceElement, declarations: readonly Declaration[], parent: Inherited): Computed {
    const variables = this.variablesOf(declarations, parent.variables);
    const own = new Map<string, string>();
    const scheme = declarations.findLast(({ name }) => name === 'color-scheme')?.value;
    let around = { dark: isDark(scheme ?? parent.values['color-scheme']), colour: parent.values.color };
    const apply = ({ name, value }: Declaration): void => {
      const substituted = substitute(value, variables, this.budget);
      let pairs = substituted === undefined ? [] : this.expand(element, name, substituted, around);
      // By the time that its variables are known, a declaration has already won.
      if (pairs.length === 0 && usesVariables(value) && !EFFECTS.includes(name))
        pairs = this.expand(element, name, 'unset', around);
      for (const [longhand, result] of pairs) {
        if (result === '') own.delete(longhand);
        else own.set(longhand, result);
      }
    };
    for (const declaration of declarations) if (declaration.name === 'color') apply(declaration);
    if (own.get('color') === 'currentColor') own.delete('color');
    around = { ...around, colour: own.get('color') ?? around.colour };
    for (const declaration of declarations) {
      if (declaration.name !== 'color' && !declaration.name.startsWith('--')) apply(declaration);
    }
    return { own, inherited: this.handDown(own, variables, parent) };
  }

  private handDown(own: Map<string, string>, variables: Variables, parent: Inherited): Inherited {
    const [size, weight] = [own.get('font-size'), own.get('font-weight')];
    const parentSize = Number(parent.values['font-size']);
    if (size) own.set('font-size', String(Math.max(0, lengthOf(size, parentSize, parentSize) ?? parentSize)));
    if (weight) own.set('font-weight', String(weightOf(weight, Number(parent.values['font-weight']))));
    let values: Record<string, string> | undefined;
    for (const [name, value] of own) {
      if (Object.hasOwn(parent.values, name) && parent.values[name] !== value)
        (values ??= { ...parent.values })[name] = value;
    }
    return values || variables !== parent.variables ? { variables, values: values ?? parent.values } : parent;
  }

  /** Custom properties are worked out when they are first asked for. One that leads back to itself has no value. */
  private variablesOf(declarations: readonly Declaration[], outer: Variables): Variables {
    const custom = declarations.filter(({ name }) => name.startsWith('--'));
    if (custom.length === 0) return outer;
    const declared = new Map(custom.map(({ name, value }) => [name, value]));
    const known = new Map<string, string | undefined>();
    const variables: Variables = (name) => {
      const text = declared.get(name);
      if (text === undefined || WIDE_KEYWORD.test(text)) return text === 'initial' ? undefined : outer(name);
      if (!known.has(name)) known.set(name, undefined).set(name, substitute(text, variables, this.budget));
      return known.get(name);
    };
    return variables;
  }

  /** The longhands that a declaration sets. The empty string takes one back to what is inherited, or to nothing. */
  private expand(
    element: SourceElement,
    name: string,
    value: string,
    around: Surroundings,
  ): readonly (readonly [string, string])[] {
    const kind = element.language === 'html' ? 'html' : SHAPES.includes(element.name) ? 'shape' : 'other';
    this.budget.spend(value.length >> 4);
    const key = `${kind} ${value.includes('(') ? `${around.dark} ${around.colour}` : ''} ${name}:${value}`;
    let pairs = this.expansions.get(key);
    if (!pairs) {
      this.budget.spend(value.length);
      expectParsing(value);
      pairs = this.read(kind, name, simplify(value, around));
      this.expansions.set(key, pairs);
    }
    return pairs;
  }

  private read(kind: string, name: string, value: string): [string, string][] {
    const shorthand = SHORTHANDS.get(name);
    if (shorthand) {
      const parts = WIDE_KEYWORD.test(value) ? {} : shorthand.split(value);
      const rest = WIDE_KEYWORD.test(value) ? value : 'initial';
      return parts
        ? shorthand.longhands.flatMap((longhand) => this.read(kind, longhand, parts[longhand] ?? rest))
        : [];
    }
    const extra =
      kind === 'html' && isLayoutProperty(name)
        ? AS_WRITTEN
        : kind === 'shape'
          ? GEOMETRY.get(name)
          : undefined;
    const property = PROPERTIES.get(name) ?? extra;
    if (property && WIDE_KEYWORD.test(value)) {
      const word = value.toLowerCase();
      if (property.initial) return [[name, word === 'initial' ? property.initial : '']];
      return [[name, word === 'inherit' && !extra && name !== 'transform' ? word : '']];
    }
    const result = property?.read(value);
    if (result !== undefined) return [[name, result]];
    this.incomplete ||= EFFECTS.includes(name) && value.includes('(');
    this.incomplete ||=
      /^(text-shadow|rotate|scale|translate)$/.test(name) && !/^(none|0|initial)/.test(value);
    this.incomplete ||= name === 'mix-blend-mode' && value.startsWith('plus-');
    return [];
  }
}
