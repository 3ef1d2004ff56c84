import { installedFonts } from '../../fonts/font-set.js';
import { directionOf, Typesetter, type Box, type Measured, type Style } from '../../fonts/typesetter.js';
import { cannotApply } from '../../image/errors.js';
import type { Heap } from '../../image/heap.js';
import type { Colour } from '../../image/picture.js';
import type { Lettering, PaintRequest, TextLayout } from './lettering.js';

// Runs isolated.

/** The rest of a call's memory is for font files on their way in. */
const TYPESETTER_SHARE = 3 / 4;

const SMALLEST_SIZE = 4;
/** Shrinking stops when it knows the size to within this share. */
const SIZE_PRECISION = 0.02;
/** How far slanted letters and stacked marks reach beyond their line, in sizes. */
const OVERHANG = 0.5;
/** A shadow's blur, and how far it reaches in all, as multiples of its distance. */
const [SHADOW_BLUR, SHADOW_REACH] = [1, 3];

const css = ([red, green, blue, alpha]: Colour): string =>
  `rgba(${[red, green, blue].map((level) => Math.round(255 * level)).join()},${alpha})`;
const container = (style: Style, ...children: Box[]): Box => ({ type: 'container', style, children });

interface Paragraph {
  /** The text at a size, with its lines broken at `measure`. */
  set(size: number, measure: number | undefined, style?: Style): Box;
  readonly complete: boolean;
}

async function paragraphOf(lettering: Lettering, typesetter: Typesetter): Promise<Paragraph> {
  const { text, families, weight, italic, align, leading, wrap } = lettering;
  const fonts = installedFonts(lettering.fonts);
  const { runs, complete } = fonts.runsOf(text, lettering);
  const spans = await typesetter.spans(runs);
  const font = {
    display: 'block',
    fontFamily: await typesetter.familyOf(fonts.stackFor(lettering)[0]),
    fontWeight: weight,
    fontStyle: italic ? 'italic' : 'normal',
    direction: directionOf(text),
    textAlign: align ?? 'start',
    lineHeight: leading === undefined ? 'normal' : String(leading),
    whiteSpace: wrap ? 'pre-wrap' : 'pre',
    overflowWrap: 'break-word',
  };
  return {
    set: (fontSize, measure, style) =>
      container({ ...font, fontSize, ...(measure && { width: measure }), ...style }, ...spans),
    complete: complete && families.some((name) => fonts.knows(name)),
  };
}

async function guarded<Result>(
  heap: Heap,
  resultBytes: number,
  work: (typesetter: Typesetter) => Promise<Result>,
): Promise<Result> {
  try {
    return await Typesetter.use(heap, { share: TYPESETTER_SHARE, aside: resultBytes }, work);
  } catch (error) {
    throw cannotApply(`The text cannot be drawn: ${String(error).slice(0, 200)}.`);
  }
}

/** The largest size up to `most` that fits, or else the smallest. */
async function largestSize(most: number, fits: (size: number) => Promise<boolean>): Promise<number> {
  if (most <= SMALLEST_SIZE || (await fits(most))) return most;
  let [low, high] = [SMALLEST_SIZE, most];
  while (high > low * (1 + SIZE_PRECISION)) {
    const middle = Math.sqrt(low * high);
    if (await fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export function layOut(lettering: Lettering, heap: Heap): Promise<TextLayout> {
  const { padding, room, wrap, outline, shadow } = lettering;
  const [across, down] = [Math.max(1, room.width - 2 * padding), room.height - 2 * padding];
  return guarded(heap, 0, async (typesetter) => {
    const paragraph = await paragraphOf(lettering, typesetter);
    const measure = (size: number, width?: number, style?: Style): Promise<Measured> =>
      typesetter.measure(paragraph.set(size, width, style));
    // When shrinking, a word that is too long is no reason to break it.
    async function fits(size: number): Promise<boolean> {
      const { width, height, runs } = await measure(size, wrap ? across : undefined, {
        overflowWrap: 'normal',
      });
      return (
        height <= down &&
        width <= across &&
        runs.every((run) => run.width <= across || run.text.trim().includes(' '))
      );
    }
    const size = lettering.shrink ? await largestSize(lettering.size, fits) : lettering.size;
    const unbroken = await measure(size);
    const bleed = Math.ceil(OVERHANG * size + outline + SHADOW_REACH * shadow);
    const breaks = wrap && unbroken.width > across;
    const { width, height } = breaks ? await measure(size, across) : unbroken;
    return {
      width: Math.ceil(width) + 2 * padding,
      height: Math.ceil(height) + 2 * padding,
      size,
      bleed,
      complete: paragraph.complete,
    };
  });
}

/** RGBA with straight alpha, of the canvas's size. */
export function paint(
  { lettering, layout, angle, canvas, centre }: PaintRequest,
  heap: Heap,
): Promise<{ data: Uint8Array }> {
  const { padding, bg, radius, outline, outlineColor, shadow, shadowColor } = lettering;
  const { width, height, size } = layout;
  return guarded(heap, 4 * canvas.width * canvas.height, async (typesetter) => {
    const paragraph = await paragraphOf(lettering, typesetter);
    const layer = (style: Style): Box =>
      paragraph.set(size, width - 2 * padding, {
        position: 'absolute',
        left: padding,
        top: padding,
        ...style,
      });
    const cast =
      shadow > 0
        ? { textShadow: `${shadow}px ${shadow}px ${SHADOW_BLUR * shadow}px ${css(shadowColor)}` }
        : {};
    const color = css(lettering.color);
    // A stroke is centred on the glyph's edge, so the plain text goes over its inner half.
    const stroked = {
      color: 'transparent',
      WebkitTextStroke: `${2 * outline}px ${css(outlineColor)}`,
      strokeLinejoin: 'round',
    };
    const box = container(
      {
        ...{
          display: 'block',
          position: 'absolute',
          width,
          height,
          left: centre.x - width / 2,
          top: centre.y - height / 2,
        },
        ...(bg && { backgroundColor: css(bg), borderRadius: radius }),
        ...(angle !== 0 && { transform: `rotate(${angle}deg)` }),
      },
      ...(outline > 0 ? [layer({ ...stroked, ...cast }), layer({ color })] : [layer({ color, ...cast })]),
    );
    return {
      data: await typesetter.pixels(
        container({ display: 'block', position: 'relative', ...canvas }, box),
        canvas,
      ),
    };
  });
}
