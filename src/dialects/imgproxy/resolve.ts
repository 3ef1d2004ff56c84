import { cannotApply, ScanlineError } from '../../image/errors.js';
import type { Size } from '../../image/picture.js';
import { quoteText } from '../../operations/text/quoting.js';
import type { Canvas, OriginalFacts, Outcome } from '../dialect.js';
import { call, factorInside, flipBy, scaledBy, transposed, turnBy, uprightSize } from '../shared/moves.js';
import { roundEven } from '../shared/numbers.js';
import { hexOf } from '../shared/texts.js';
import { geometryOf, place, type Geometry } from './geometry.js';
import { FILTER_ORDER, type Plan } from './plan.js';

const WITHOUT_ALPHA = ['jpeg'];
const ANIMATING = ['gif', 'webp'];
const WITH_QUALITY = ['jpeg', 'webp', 'avif', 'jxl'];
const LEAST_AVIF_SIDE = 16;

/** A larger result is shrunk to fit its format. */
const MAX_SIDES: Readonly<Record<string, number>> = {
  webp: 16_383,
  avif: 16_384,
  jpeg: 65_500,
  gif: 65_535,
  ico: 256,
};

const SIDES = { no: 'north', so: 'south', ea: 'east', we: 'west', ce: 'center', re: 'center' };

function formatFor(
  plan: Plan,
  original: OriginalFacts,
  accepted: readonly string[],
  alpha: boolean,
  animated: boolean,
): string {
  const holds = (name: string): boolean =>
    !(alpha && WITHOUT_ALPHA.includes(name)) && (!animated || ANIMATING.includes(name));
  const negotiated = (names: readonly string[]): string | undefined =>
    accepted.find((name) => names.includes(name) && holds(name));
  const { preferredFormats: preferred } = plan;
  return (
    negotiated(plan.enforcedFormats) ??
    plan.format ??
    negotiated(plan.autoFormats) ??
    preferred.find((name) => name === original.format) ??
    preferred.find(holds) ??
    preferred[0]
  );
}

function checkResolution({ width, height, animated }: OriginalFacts, plan: Plan): void {
  const most = (animated && plan.maxFrames > 1 && plan.maxFrameMegapixels) || plan.maxMegapixels || Infinity;
  if (width * height > most * 1e6)
    throw new ScanlineError(
      'too_large',
      `The image is ${width}x${height}; the limit is ${most} megapixels (IMGPROXY_MAX_SRC_RESOLUTION).`,
    );
}

function watermark(
  { watermark: mark, hasMark, markOpacity, markText }: Plan,
  { size, dpr }: Geometry,
  canvas: Canvas,
): string[] {
  if (!mark || mark.opacity === 0 || !(hasMark || markText)) return [];
  const { gravity, scale } = mark;
  const [opacity, tile] = [mark.opacity * markOpacity, gravity.type === 're' || undefined];
  const offset = (value: number, whole: number): number =>
    roundEven(Math.abs(value) >= 1 ? value * dpr : value * whole);
  const [x, y] = [offset(gravity.x, size.width), offset(gravity.y, size.height)];
  const box = {
    width: Math.max(roundEven(size.width * scale), 1),
    height: Math.max(roundEven(size.height * scale), 1),
  };
  if (markText) {
    const compass = gravity.type.replaceAll(/../g, (side) => SIDES[side as keyof typeof SIDES]);
    const fitted =
      scale > 0
        ? { w: box.width, h: box.height, size: Math.min(box.height, 2000), shrink: true, wrap: false }
        : { size: 16 };
    return [
      call('text', [quoteText(markText)], {
        gravity: compass,
        ...(tile ? { tile } : { x, y }),
        opacity,
        ...fitted,
      }),
    ];
  }
  const natural = canvas.sizeOf('mark');
  const scaled: Size = scaledBy(natural, scale > 0 ? factorInside(natural, box) : 1);
  const region = tile ? { x: 0, y: 0 } : place(scaled, size, gravity, dpr);
  const gaps = tile && { gapx: Math.max(x, 0), gapy: Math.max(y, 0) };
  return [
    call('composite', ['mark'], {
      x: region.x,
      y: region.y,
      w: scaled.width,
      h: scaled.height,
      opacity,
      tile,
      ...gaps,
    }),
  ];
}

export function resolve(plan: Plan, original: OriginalFacts, accepted: readonly string[]): Outcome {
  if (plan.raw) return { original: 'if-allowed' };
  const keepsFormat = (plan.format ?? original.format) === original.format;
  if (original.format === 'svg' && keepsFormat && !(plan.rasterizeSvg && !plan.format))
    return { query: { format: 'svg' }, moves: [] };
  if (keepsFormat && plan.skipFormats.includes(original.format))
    return { original: plan.alwaysSkipped.includes(original.format) ? 'always' : 'if-allowed' };
  if (!original.vector) checkResolution(original, plan);

  const { background, backgroundAlpha, trim } = plan;
  const flattens = background !== undefined && backgroundAlpha === 1;
  const alpha =
    !flattens && (original.alpha || plan.extend.on || plan.extendRatio.on || plan.padding.some(Boolean));
  const moving = original.animated && plan.maxFrames > 1;
  let format = formatFor(plan, original, accepted, alpha, moving);
  const upright = plan.autoRotate ? uprightSize(original) : original;
  const { size } = geometryOf(plan, plan.rotate % 180 ? transposed(upright) : upright, original.vector);
  if (format === 'avif' && Math.min(size.width, size.height) < LEAST_AVIF_SIDE)
    format = alpha ? 'png' : 'jpeg';
  if (format === 'heic') throw cannotApply('The format heic cannot be written here.');

  const animated = moving && ANIMATING.includes(format);
  const bounded = {
    ...plan,
    maxResultSide: Math.min(plan.maxResultSide || Infinity, MAX_SIDES[format] ?? Infinity),
  };
  const margins = background && background + hexOf([255 * backgroundAlpha]);
  const even = trim && ['none', 'x', 'y', 'both'][Number(trim.equal[0]) + 2 * Number(trim.equal[1])];
  const hasQuality = WITH_QUALITY.includes(format);
  return {
    query: {
      format,
      q: hasQuality ? plan.quality || plan.formatQuality[format] || plan.defaultQuality : undefined,
      maxbytes: (hasQuality && plan.maxBytes) || undefined,
      orient: plan.autoRotate,
      metadata: !plan.stripMetadata ? 'keep' : plan.keepCopyright ? 'copyright' : 'strip',
      ...(animated ? { frames: `${plan.page}-${plan.page + plan.maxFrames - 1}` } : { frame: plan.page }),
      depth: plan.preserveHdr || !['png', 'tiff'].includes(format) ? undefined : 8,
      ...plan.encoder.all,
      ...plan.encoder[format],
    },
    oversized: true,
    moves: [
      ...(trim && !animated
        ? [call('trim', [Math.min(Math.round(trim.threshold), 255)], { color: trim.color, even })]
        : []),
      ...turnBy(plan.rotate),
      ...flipBy(...plan.flip),
      (canvas) => {
        const geometry = geometryOf(bounded, canvas, original.vector, margins);
        return [
          ...geometry.shaping,
          ...FILTER_ORDER.flatMap((name) => plan.filters[name] ?? []),
          ...geometry.framing,
          ...(flattens && canvas.alpha ? [call('flatten', [background])] : []),
          ...watermark(plan, geometry, canvas),
        ];
      },
    ],
  };
}
