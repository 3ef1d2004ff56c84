import type { IncomingHttpHeaders } from 'node:http';
import { normalSpelling } from '../../operations/arguments.js';
import { ALIASES } from '../../query/parameters.js';
import { pairsOf, type Pairs } from '../../query/target.js';
import type { ServiceSettings } from '../shared/service.js';

/** A hint is signed by nobody, so it is rounded up and bounded, which bounds the variants of a URL. */
const WIDTH = { names: ['Sec-CH-Width', 'Width'], step: 10, most: 8000 };
const RATIO = { names: ['Sec-CH-DPR', 'DPR'], step: 0.25, most: 4 };

export const HINT_HEADERS = [...WIDTH.names, ...RATIO.names].map((name) => name.toLowerCase());
export const ACCEPT_CH = [WIDTH.names[0], RATIO.names[0]].join(', ');

function valueOf(headers: IncomingHttpHeaders, { names, step, most }: typeof WIDTH): string | undefined {
  const value = Number(names.map((name) => headers[name.toLowerCase()]).find(Boolean));
  return value > 0 ? String(Math.min(Math.ceil(value / step) * step, most)) : undefined;
}

/** What a query leaves to the browser: the width if it gives no size, and else the pixel ratio. */
export function hintsFor(
  pairs: Pairs,
  headers: IncomingHttpHeaders,
  { presets, presetsOnly }: ServiceSettings,
): { pairs: Pairs; vary: readonly string[] } {
  const mainName = (name: string): string => ALIASES.get(normalSpelling(name)) ?? normalSpelling(name);
  const preset = pairs.find(([name]) => mainName(name) === 'preset')?.[1] ?? '';
  const names = [...pairs, ...pairsOf(Object.hasOwn(presets, preset) ? presets[preset] : '')].map(([name]) =>
    mainName(name),
  );
  const has = (...wanted: string[]): boolean => wanted.some((name) => names.includes(name));
  const [name, hint] = has('w', 'h') ? ['dpr', RATIO] : ['w', WIDTH];
  const isOpen = name === 'dpr' ? !has('dpr') : !presetsOnly && !has('scale', 'resize', 'ops', 'dpr', 'raw');
  const value = isOpen ? valueOf(headers, hint) : undefined;
  return { pairs: value === undefined ? [] : [[name, value]], vary: isOpen ? hint.names : [] };
}
