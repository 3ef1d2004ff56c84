import type { IncomingHttpHeaders } from 'node:http';
import type { OperationCall, Recipe } from '../../engine/recipe.js';
import { pairsOf, type Pairs } from '../../query/target.js';
import type { ServiceSettings } from '../shared/service.js';

// A hint is signed by nobody, so it may change the resolution of the picture that the URL gives and nothing else.

/** Rounding a hint up and bounding it bounds the variants of a URL. */
const WIDTH = { names: ['Sec-CH-Width', 'Width'], step: 10, most: 8000 };
const RATIO = { names: ['Sec-CH-DPR', 'DPR'], step: 0.25, most: 4 };

export const HINT_HEADERS = [...WIDTH.names, ...RATIO.names].map((name) => name.toLowerCase());
export const ACCEPT_CH = [WIDTH.names[0], RATIO.names[0]].join(', ');

/**
 * The operations that show and hide the same at any resolution. Any other, a plugin's included, may measure in
 * pixels: a crop would then keep more of a smaller picture, and a blur would hide less of a larger one.
 */
const SCALE_FREE = new Set([
  ...['rotate', 'flip', 'sharpen', 'curve', 'brightness', 'contrast', 'saturation', 'hue', 'tint', 'gamma'],
  ...['invert', 'clip', 'normalize', 'gray', 'colorspace', 'assume', 'alpha', 'flatten'],
]);

function valueOf(headers: IncomingHttpHeaders, { names, step, most }: typeof WIDTH): number | undefined {
  const value = Number(names.map((name) => headers[name.toLowerCase()]).find(Boolean));
  return value > 0 ? Math.min(Math.ceil(value / step) * step, most) : undefined;
}

/** Whether a larger box gives the same picture. A wide filter blurs, and a box that is not filled changes its shape. */
function scalesWithBox({ args: { w, h, fit, enlarge, spread, weight, aspect } }: OperationCall): boolean {
  const hasBothSides = w !== undefined && h !== undefined;
  const fitsInside = fit === 'inside' || fit === 'outside' || fit === 'scale-down';
  const keepsShape = hasBothSides ? fitsInside || enlarge !== false : fit !== 'fill' || aspect !== undefined;
  return keepsShape && spread === 1 && weight === undefined;
}

/** Whether there is one resize, and changing its box changes only the result's resolution. */
function isScalable({ operations }: Recipe): boolean {
  const calls = operations.filter((call) => 'operation' in call);
  const at = calls.findIndex(({ operation }) => operation.name === 'resize');
  return (
    at >= 0 &&
    scalesWithBox(calls[at]) &&
    calls.slice(at + 1).every(({ operation }) => SCALE_FREE.has(operation.name))
  );
}

/**
 * What a query leaves to the browser: the width if it gives no size, and else the pixel ratio.
 * `read` gives the recipe of the query with some parameters added.
 */
export function hintsFor(
  read: (added: Pairs) => Recipe,
  headers: IncomingHttpHeaders,
  { presetsOnly }: ServiceSettings,
): { pairs: Pairs; vary: readonly string[] } {
  const recipe = read([]);
  const has = (...names: string[]): boolean =>
    pairsOf(recipe.canonical).some(([name]) => names.includes(name));
  if (has('w', 'h')) {
    if (has('dpr') || !isScalable(recipe)) return { pairs: [], vary: [] };
    const ratio = valueOf(headers, RATIO);
    return { pairs: ratio === undefined ? [] : [['dpr', String(ratio)]], vary: RATIO.names };
  }
  if (presetsOnly || has('scale', 'resize', 'ops', 'dpr', 'raw')) return { pairs: [], vary: [] };
  const width = valueOf(headers, WIDTH);
  if (width === undefined) return { pairs: [], vary: WIDTH.names };
  // `w` resizes before the filters and overlays, and `ops` after them.
  const first: Pairs = [['w', String(width)]];
  return {
    pairs: isScalable(read(first)) ? first : [['ops', `resize(w=${width},enlarge=false)`]],
    vary: WIDTH.names,
  };
}
