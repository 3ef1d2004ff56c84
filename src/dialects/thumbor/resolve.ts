import { ScanlineError } from '../../image/errors.js';
import type { Size } from '../../image/picture.js';
import type { Move, OriginalFacts, Outcome } from '../dialect.js';
import {
  call,
  cropTo,
  factorInside,
  scaledBy,
  stretchTo,
  transposed,
  turnBy,
  uprightSize,
} from '../shared/moves.js';
import { withEffects } from './effects.js';
import { geometryOf, manualCrop } from './geometry.js';
import type { Plan } from './plan.js';

const WITH_QUALITY = ['jpeg', 'webp', 'avif', 'jxl'];
const KEPT = ['jpeg', 'png', 'gif', 'webp', 'avif', 'jxl', 'tiff'];

/** A Euclidean distance in RGB is up to this many times that of one channel. */
const DIAGONAL = Math.sqrt(3);

function formatFor(
  plan: Plan,
  { format, alpha, animated, vector }: OriginalFacts,
  accepted: readonly string[],
): string {
  const negotiated = accepted.find((name) => !animated || (name === 'webp' && plan.flavour === 'imagor'));
  const own = KEPT.includes(format) ? format : alpha || vector ? 'png' : 'jpeg';
  return String(
    plan.query.format ?? negotiated ?? (plan.pngAsJpeg && format === 'png' && !alpha ? 'jpeg' : own),
  );
}

function metaOf(plan: Plan, original: OriginalFacts, whole: Size, format: string): unknown {
  const crop = manualCrop(plan, whole);
  const geometry = geometryOf(plan, crop, whole);
  // Marks change no size, so theirs is not asked for.
  const { width, height } = withEffects(geometry, plan, {
    ...crop,
    alpha: original.alpha,
    sizeOf: () => crop,
  }).size;
  const frames = original.frames ?? 1;
  if (plan.flavour === 'imagor')
    return {
      format,
      content_type: `image/${format}`,
      width,
      height,
      orientation: original.orientation,
      pages: frames,
      bands: original.alpha ? 4 : 3,
    };
  const operations = [...cropTo(whole, crop), ...geometry.moves].flatMap((move): object[] => {
    const [name, ...args] = move.split(/[(,)]/);
    const [a, b, c, d] = args.map(Number);
    if (name === 'crop') return [{ type: name, left: a, top: b, right: a + c, bottom: b + d }];
    if (name === 'resize') return [{ type: name, width: a, height: b }];
    return [...args[0]].map((axis) => ({ type: axis === 'h' ? 'flip_horizontally' : 'flip_vertically' }));
  });
  return {
    thumbor: {
      source: { url: plan.url, ...whole, frameCount: frames },
      operations,
      target: { width, height },
      focal_points: [],
    },
  };
}

export function resolve(plan: Plan, original: OriginalFacts, accepted: readonly string[]): Outcome {
  if (plan.raw) return { original: 'if-allowed' };
  if (!original.vector && original.width * original.height > plan.maxPixels)
    throw new ScanlineError(
      'too_large',
      `The image is ${original.width}x${original.height}; the limit is ${plan.maxPixels} pixels.`,
    );
  const { width, height } = plan.query.orient === false ? original : uprightSize(original);
  const turned = plan.turn % 180 ? transposed({ width, height }) : { width, height };
  const whole = scaledBy(turned, Math.min(factorInside(turned, plan.maxSize), 1));
  const format = formatFor(plan, original, accepted);
  if (plan.meta) return { json: metaOf(plan, original, whole, format) };

  const { trim } = plan;
  const moves: Move[] = [
    ...turnBy(plan.turn),
    // Without a bound this is no move, and so does not hang on the header's size.
    ...stretchTo(turned, whole),
    (canvas) => cropTo(canvas, manualCrop(plan, canvas)),
    ...(trim
      ? [call('trim', [Math.min(Math.round(trim.tolerance / DIAGONAL), 255)], { corner: trim.corner })]
      : []),
    (canvas) => withEffects(geometryOf(plan, canvas, whole), plan, canvas).moves,
  ];
  const hasQuality = WITH_QUALITY.includes(format);
  const q = hasQuality ? (plan.query.q ?? plan.qualities[format] ?? plan.qualities.all) : undefined;
  return {
    query: { ...plan.query, format, q, maxbytes: hasQuality ? plan.query.maxbytes : undefined },
    moves,
    oversized: true,
  };
}
