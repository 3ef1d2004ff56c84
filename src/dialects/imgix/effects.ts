import { quoteText } from '../../operations/text/quoting.js';
import type { Canvas } from '../dialect.js';
import { addLevel, byFactor, call, factorInside, scaledBy } from '../shared/moves.js';
import { lacking, listOf } from '../shared/texts.js';
import type { Values } from './parameters.js';

const MARK_MARGIN = 5;
const TEXT = { margin: 10, size: 12 };

/** imgix's `blur=100` looks like a sigma of about this many pixels. */
const SIGMA_OF_100 = 12.5;

export function toneMoves(values: Values): string[] {
  const percent = (name: string): number => (values.number(name, -100, 100) ?? 0) / 100;
  const when = (value: unknown, move: () => string): string[] => (value ? [move()] : []);
  const [blur, block, hue] = [
    values.number('blur', 0, 2000) ?? 0,
    Math.round(values.number('px', 0, 100) ?? 0),
    values.number('hue', -360, 360) ?? 0,
  ];
  const [sharp, mask] = [percent('sharp'), percent('usm')];
  const tint = values.colour('monochrome');
  return [
    ...when(values.number('face-blur', 0, 1000), () => call('redact', ['faces'], { mode: 'blur' })),
    ...when(values.number('face-pixel', 0, 100), () => call('redact', ['faces'], { mode: 'pixelate' })),
    ...byFactor('brightness', 2 ** (2 * percent('exp'))),
    ...addLevel(percent('bri')),
    ...byFactor('contrast', 1 + percent('con')),
    ...byFactor('saturation', 1 + percent('sat')),
    ...byFactor('gamma', 2 ** (2 * percent('gam'))),
    ...when(hue, () => call('hue', [hue])),
    ...when(tint, () => call('tint', [tint?.slice(0, 6) ?? ''])),
    ...when(values.flag('invert'), () => call('invert')),
    ...when(sharp > 0, () => call('sharpen', [1], { amount: 4 * sharp })),
    ...when(mask > 0, () => call('sharpen', [values.number('usmrad', 0, 100) ?? 2.5], { amount: 2 * mask })),
    ...when(blur, () => call('blur', [(blur * SIGMA_OF_100) / 100])),
    ...when(block > 1, () => call('pixelate', [block])),
  ];
}

/** Our gravity for a list such as `top,left`, and the offsets that keep a margin. Both default to the bottom right. */
function anchored(
  values: Values,
  family: 'mark' | 'txt',
  margin: number,
  dpr: number,
): Record<string, string | number> {
  const words = listOf(values.plan[`${family}-align`]);
  const pad = Math.round(dpr * (values.number(`${family}-pad`, 0, 8192) ?? margin));
  function along(
    axis: 'x' | 'y',
    [near, middle]: readonly string[],
    sides: readonly string[],
  ): [string, number] {
    const given = values.number(`${family}-${axis}`, -8192, 8192);
    if (given !== undefined) return [sides[0], Math.round(dpr * given)];
    return words.includes(middle) ? ['', 0] : [sides[words.includes(near) ? 0 : 1], pad];
  }
  const [[across, x], [down, y]] = [
    along('x', ['left', 'center'], ['west', 'east']),
    along('y', ['top', 'middle'], ['north', 'south']),
  ];
  return { gravity: down + across || 'center', x, y };
}

function markMove(values: Values, canvas: Canvas, dpr: number): string {
  const natural = canvas.sizeOf('mark');
  const side = (name: string, whole: number): number => values.length(name, whole / dpr) * dpr;
  const box = {
    width: ((values.number('mark-scale', 0, 100) ?? 0) * canvas.width) / 100 || side('mark-w', canvas.width),
    height: side('mark-h', canvas.height),
  };
  const { width, height } = scaledBy(
    natural,
    box.width || box.height ? factorInside(natural, box) : Math.min(dpr, factorInside(natural, canvas)),
  );
  const place =
    values.plan['mark-tile'] === 'grid'
      ? { tile: true, x: 0, y: 0 }
      : anchored(values, 'mark', MARK_MARGIN, dpr);
  return call('composite', ['mark'], {
    ...place,
    w: width,
    h: height,
    opacity: (values.number('mark-alpha', 0, 100) ?? 100) / 100,
  });
}

function textMove(values: Values, text: string, dpr: number): string {
  const [family, ...styles] = listOf(values.plan['txt-font']);
  const pixels = (name: string, most: number): number | undefined =>
    values.number(name, 0, most) && Math.min(dpr * (values.number(name, 0, most) ?? 0), most);
  const width = pixels('txt-width', 8192);
  return call('text', [quoteText(text)], {
    ...anchored(values, 'txt', TEXT.margin, dpr),
    size: Math.max(pixels('txt-size', 2000) ?? dpr * TEXT.size, 1),
    color: values.colour('txt-color'),
    font: family && quoteText(family),
    weight: styles.includes('bold') ? 700 : undefined,
    italic: styles.includes('italic') || undefined,
    w: width ? Math.ceil(width) : undefined,
    shrink: values.plan['txt-fit'] === 'max' || undefined,
    outline: pixels('txt-line', 100),
    outline_color: values.colour('txt-line-color') ?? 'fff',
    shadow: pixels('txt-shad', 100),
  });
}

/** Marks, text and masks, on the picture at its final size. */
export function overlayMoves(values: Values, canvas: Canvas, dpr: number): string[] {
  const { mark, txt, mask } = values.plan;
  if (mask !== undefined && mask !== 'corners' && mask !== 'ellipse') throw lacking('mask');
  const short = Math.min(canvas.width, canvas.height);
  const radius =
    mask === 'ellipse'
      ? short / 2
      : dpr * (parseFloat(values.plan['corner-radius'] ?? '') || short / 8 / dpr);
  const background = values.colour('bg');
  return [
    ...(mask ? [call('round', [Math.min(Math.max(radius, 0), short)])] : []),
    ...(background?.endsWith('ff') && (canvas.alpha || mask) ? [call('flatten', [background])] : []),
    ...(mark === undefined ? [] : [markMove(values, canvas, dpr)]),
    ...(txt === undefined ? [] : [textMove(values, txt, dpr)]),
  ];
}
