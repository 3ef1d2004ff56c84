import type { IncomingHttpHeaders } from 'node:http';
import type { Draft, Plan } from './plan.js';

// A hint is signed by nobody, so it counts only where it changes the picture's resolution and nothing else.

const HINTS = { width: ['Sec-CH-Width', 'Width'], dpr: ['Sec-CH-DPR', 'DPR'] };
export const HINT_NAMES = Object.values(HINTS).flat();
const MOST = { dpr: 8, width: 8192 };

/** These measure in pixels that `dpr` does not multiply. */
const hidesByPixels = ({ filters, watermark }: Plan): boolean =>
  [filters.blur, filters.pixelate, filters.faces].some((calls) => calls?.length) || watermark?.scale === 0;

/** Whether a width would only scale the picture: it would not choose what is cut, or move what is laid on it. */
function takesWidth(plan: Plan): boolean {
  const { type, height, minWidth, minHeight, extend, extendRatio, padding, watermark } = plan;
  const isBoxed = type === 'force' || (height > 0 && type !== 'fit') || minWidth > 0 || minHeight > 0;
  const isFramed = extend.on || extendRatio.on || padding.some(Boolean);
  return !isBoxed && !isFramed && !watermark;
}

/** The defaults that the headers give to a URL whose options, without them, make `plan`. */
export function hintsFor(plan: Plan, headers: IncomingHttpHeaders): Partial<Draft> {
  if (hidesByPixels(plan)) return {};
  const [width, dpr] = [HINTS.width, HINTS.dpr].map((names) =>
    Number(names.map((name) => headers[name.toLowerCase()]).find(Boolean)),
  );
  // Thousandths keep the ratios of real screens, such as 2.625, and bound the variants of a URL.
  const ratio = dpr > 0 && dpr <= MOST.dpr ? Math.max(Math.round(1000 * dpr), 1) / 1000 : 1;
  const hasWidth = width >= 1 && takesWidth(plan);
  return { dpr: ratio, ...(hasWidth && { width: Math.round(Math.min(width, MOST.width) / ratio) }) };
}
