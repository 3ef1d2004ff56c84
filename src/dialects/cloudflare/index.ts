import type { IncomingHttpHeaders } from 'node:http';
import { cannotApply, invalidQuery } from '../../image/errors.js';
import { intersect, wholeOf, type Size } from '../../image/picture.js';
import type { Target } from '../../query/target.js';
import type { Dialect, Failure, OriginalFacts, Outcome, Refusal } from '../dialect.js';
import { CENTRE, fitToBox } from '../shared/box.js';
import { byFactor, call, cropTo, flipBy, transposed, turnBy, uprightSize } from '../shared/moves.js';
import { isWebUrl, percentDecoded, withSlashesBack } from '../shared/texts.js';
import { FITS, OPTIONS, readPlan, type Plan } from './options.js';

const ROOT = '/cdn-cgi/image/';
const HINTS = ['Sec-CH-Viewport-Width', 'Sec-CH-UA-Mobile'];
const AUTO_WIDTHS = [320, 768, 960, 1200];
const KEPT = ['jpeg', 'png', 'gif', 'webp'];

/** AVIF looks at this share of a quality about as the others do at all of it. */
const AVIF_SHARE = 3 / 4;

function partsOf({ path }: Target): { options: string; source: string } {
  const [, options, source] = /^([^/]+)\/(.+)$/s.exec(path.slice(ROOT.length)) ?? [];
  if (source === undefined) throw invalidQuery(`The path is ${ROOT}, then options, then the image.`);
  return { options: percentDecoded(options), source: withSlashesBack(source) };
}

function hintedWidth(headers: IncomingHttpHeaders): number {
  const [viewport, mobile] = HINTS.map((name) => headers[name.toLowerCase()]);
  const wanted = Number(viewport) || (mobile === '?1' ? 0 : Infinity);
  return AUTO_WIDTHS.find((width) => width >= wanted) ?? Math.max(...AUTO_WIDTHS);
}

function shaping(plan: Plan, picture: Size): { moves: string[]; size: Size } {
  const { dpr = 1, flip = '', rotate = 0 } = plan;
  const scaled = (length: number | 'auto' = 0): number => (length === 'auto' ? 0 : Math.round(length * dpr));
  const [top, right, bottom, left] = (plan.margins ?? [0, 0, 0, 0]).map(scaled);
  const kept = {
    x: left,
    y: top,
    width: scaled(plan.trimWidth) || picture.width - left - right,
    height: scaled(plan.trimHeight) || picture.height - top - bottom,
  };
  const region = intersect(kept, wholeOf(picture));
  if (!region) throw cannotApply('trim leaves nothing of the image.');
  const fitting = {
    ...FITS[plan.fit ?? 'scale-down'],
    focus: plan.focus ?? CENTRE,
    color: plan.background ?? 'fff',
  };
  const { moves, size } = fitToBox(
    rotate % 180 ? transposed(region) : region,
    { width: scaled(plan.width), height: scaled(plan.height) },
    fitting,
  );
  return {
    moves: [
      ...cropTo(picture, region),
      ...flipBy(flip.includes('h'), flip.includes('v')),
      ...turnBy(rotate),
      ...moves,
    ],
    size,
  };
}

function formatFor({ format, still }: Plan, original: OriginalFacts, accepted: readonly string[]): string {
  const animated = original.animated && !still;
  const wanted = format === 'auto' ? accepted : format ? [format.replace('baseline-', '')] : [];
  return (
    wanted.find((name) => !animated || name !== 'avif') ??
    (KEPT.includes(original.format) ? original.format : original.alpha ? 'png' : 'jpeg')
  );
}

function resolve(plan: Plan, original: OriginalFacts, accepted: readonly string[]): Outcome {
  if (plan.format === 'json') {
    const upright = uprightSize(original);
    const { width, height } = shaping(plan, upright).size;
    return { json: { width, height, original: { ...upright, format: `image/${original.format}` } } };
  }
  if (original.format === 'svg') return { query: { format: 'svg' }, moves: [] };
  const format = formatFor(plan, original, accepted);
  const { border, background, blur, sharpen, quality = 85, metadata = 'copyright' } = plan;
  return {
    query: {
      format,
      q:
        format === 'png' || format === 'gif'
          ? undefined
          : Math.max(Math.round(quality * (format === 'avif' ? AVIF_SHARE : 1)), 1),
      lossless: (format === 'webp' && quality === 100) || undefined,
      progressive: format === 'jpeg' ? plan.format !== 'baseline-jpeg' : undefined,
      colors: format === 'png' && quality < 100 && plan.quality ? 256 : undefined,
      frame: plan.still ? 0 : undefined,
      metadata: format === 'jpeg' && metadata !== 'none' ? metadata : 'strip',
    },
    moves: [
      ...(border ? [call('trim', [border.tolerance ?? 0], { color: border.color, keep: border.keep })] : []),
      (canvas) => [
        ...shaping(plan, canvas).moves,
        ...(background?.endsWith('ff') && canvas.alpha ? [call('flatten', [background])] : []),
      ],
      ...byFactor('brightness', plan.brightness || undefined),
      ...byFactor('contrast', plan.contrast || undefined),
      ...byFactor('saturation', plan.saturation),
      ...byFactor('gamma', plan.gamma ? Math.max(plan.gamma, 0.01) : undefined),
      ...(sharpen ? [call('sharpen', [1], { amount: sharpen / 2 })] : []),
      ...(blur ? [call('blur', [blur / 2])] : []),
    ],
  };
}

function errorNumber({ code, originStatus = 0 }: Failure): number {
  if (code === 'not_found') return 9404;
  if (originStatus >= 400) return originStatus < 500 ? 9408 : 9509;
  const numbers: Partial<Record<Failure['code'], number>> = {
    invalid_query: 9401,
    cannot_apply: 9401,
    forbidden: 9401,
    too_large: 9413,
    unsupported_format: 9412,
    corrupt_image: 9412,
  };
  return numbers[code] ?? 9504;
}

function refuse(failure: Failure, { path }: Target): Refusal {
  const headers = { 'cf-resized': `err=${errorNumber(failure)}` };
  const [, options = '', source = ''] = /^([^/]*)\/([!-~]+)$/.exec(path.slice(ROOT.length)) ?? [];
  // Only to a plain path of this site: a second slash or a backslash would make it another's.
  return /\bonerror=redirect/i.test(options) && !/^([/\\]|https?:)/i.test(source)
    ? { status: 307, headers: { ...headers, location: `/${source}` } }
    : { status: failure.status, headers };
}

export const cloudflare: Dialect<Plan> = {
  coverage: () => OPTIONS.coverage,
  resolve,
  open: () => ({
    root: ROOT,
    signing: 'none',
    reads: HINTS.map((name) => name.toLowerCase()),
    translate(target, headers) {
      const { options, source } = partsOf(target);
      const plan = readPlan(options);
      const search = target.query && `?${target.query}`;
      const isHinted = plan.width === 'auto';
      return {
        original: isWebUrl(source)
          ? { url: source + search }
          : { path: percentDecoded(source).replace(/^\/+/, ''), search },
        plan: isHinted ? { ...plan, width: hintedWidth(headers) } : plan,
        negotiates: plan.format === 'auto' ? ['avif', 'webp'] : [],
        manner: {
          cacheControl: 'public, max-age=3600',
          originLifetime: 'longer',
          vary: isHinted ? HINTS : undefined,
        },
      };
    },
    refuse,
  }),
};
