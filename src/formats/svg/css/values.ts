import { calc, mathFunctionNames } from '@csstools/css-calc';
import { color, serializeRGB } from '@csstools/css-color-parser';
import {
  isCommentNode,
  isFunctionNode,
  isSimpleBlockNode,
  type ComponentValue,
} from '@csstools/css-parser-algorithms';
import type { Budget } from '../budget.js';
import { joined } from '../memory.js';
import { parseValues, significant, splitAtCommas, urlOf, wordOf, type Values } from './syntax.js';

// From the values that authors write to the plain ones that the library reads.

/** The value of a custom property, if it has one. */
export type Variables = (name: string) => string | undefined;

const COLOUR_FUNCTION = /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color|color-mix|contrast-color)$/;

/** What a browser's light scheme gives the system colours that drawings use. */
const SYSTEM_COLOURS = new Map(
  Object.entries({
    canvas: '#ffffff',
    canvastext: '#000000',
    window: '#ffffff',
    windowtext: '#000000',
    linktext: '#0000ee',
    graytext: '#808080',
  }),
);

/** Rewrites functions from the outside in. `change` gives undefined to look inside one. */
function rewrite(
  values: Values,
  change: (name: string, value: ComponentValue, inner: Values) => string | undefined,
): string {
  const one = (value: ComponentValue): string => {
    if (isSimpleBlockNode(value))
      return `${value.startToken[1]}${rewrite(value.value, change)}${value.endToken[1]}`;
    if (!isFunctionNode(value)) return isCommentNode(value) ? ' ' : value.toString();
    const name = value.getName().toLowerCase();
    return change(name, value, value.value) ?? `${value.getName()}(${rewrite(value.value, change)})`;
  };
  return joined(values.map(one));
}

export const usesVariables = (text: string): boolean => /var\(/i.test(text);

/** Undefined if a variable has neither a value nor a fallback. */
export function substitute(text: string, variables: Variables, budget: Budget): string | undefined {
  if (!usesVariables(text)) return text;
  budget.spend(text.length);
  let complete = true;
  const change = (name: string, _: ComponentValue, inner: Values): string | undefined => {
    if (name !== 'var') return undefined;
    const [variable, ...fallback] = splitAtCommas(inner);
    const value = variables(wordOf(significant(variable)[0]) ?? '');
    budget.spend(value?.length ?? 0);
    complete &&= value !== undefined || fallback.length > 0;
    return value ?? fallback.map((part) => rewrite(part, change)).join(',');
  };
  const result = rewrite(parseValues(text), change).trim();
  return complete ? result : undefined;
}

/** The libraries throw on some values that make no sense. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `#rrggbb` or `#rrggbbaa`. A colour beyond sRGB is clipped, as browsers do. */
export function hexOf(text: string): string | undefined {
  if (/^#[\da-f]{6}$/i.test(text)) return text;
  const values = significant(parseValues(text));
  const data = values.length === 1 && attempt(() => color(values[0]));
  if (!data) return SYSTEM_COLOURS.get(text.toLowerCase());
  const written = attempt(() => serializeRGB(data, false).toString()) ?? '';
  const [red, green, blue, alpha = 1] = written.match(/[-\d.]+(e[-+]?\d+)?/g)?.map(Number) ?? [];
  const levels = [red, green, blue, ...(alpha < 1 ? [255 * alpha] : [])];
  if (!levels.every(Number.isFinite)) return undefined;
  return `#${Buffer.from(Uint8ClampedArray.from(levels, Math.round)).toString('hex')}`;
}

export interface Surroundings {
  readonly dark: boolean;
  /** What `currentcolor` is inside a function. */
  readonly colour: string;
}

/** Works out `light-dark()`, arithmetic and colour functions, and writes each `url()` without quotes. */
export function simplify(text: string, { dark, colour }: Surroundings): string {
  if (!/[(/]/.test(text)) return text.trim();
  const choose = (name: string, _: ComponentValue, inner: Values): string | undefined =>
    name === 'light-dark' ? rewrite(splitAtCommas(inner)[Number(dark)] ?? [], choose) : undefined;
  const chosen = /light-dark\(/i.test(text) ? rewrite(parseValues(text), choose) : text;
  return rewrite(parseValues(chosen), (name, value) => {
    if (name === 'url') return `url(${urlOf(value)})`;
    if (COLOUR_FUNCTION.test(name)) return hexOf(value.toString().replaceAll(/currentcolor/gi, colour));
    return mathFunctionNames.has(name)
      ? attempt(() => calc(value.toString(), { toCanonicalUnits: true }))
      : undefined;
  }).trim();
}
