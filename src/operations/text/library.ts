import { Typesetter, type Box, type Style } from '../../fonts/typesetter.js';
import { cannotApply } from '../../image/errors.js';
import type { Heap } from '../../image/heap.js';
import type { Colour } from '../../image/picture.js';
import type { Lettering, PaintRequest, TextLayout } from './lettering.js';
import { container, ParagraphSetter, paragraphsOf } from './paragraphs.js';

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
    const setter = new ParagraphSetter(lettering, typesetter);
    const typed = paragraphsOf(lettering.text);
    // When shrinking, a word that is too long is no reason to break it.
    async function fits(fontSize: number): Promise<boolean> {
      const style = { fontSize, overflowWrap: 'normal', ...(wrap && { width: across }) };
      const paragraphs = wrap ? await setter.hyphenated(typed, fontSize, across, style) : typed;
      const { width, height, children } = await setter.measure(paragraphs, style);
      return (
        height <= down &&
        width <= across &&
        children
          .flatMap(({ runs }) => runs)
          .every((run) => run.width <= across || run.text.trim().includes(' '))
      );
    }
    const size = lettering.shrink ? await largestSize(lettering.size, fits) : lettering.size;
    const unbroken = await setter.measure(typed, { fontSize: size });
    const bleed = Math.ceil(OVERHANG * size + outline + SHADOW_REACH * shadow);
    const breaks = wrap && unbroken.width > across;
    const paragraphs = breaks ? await setter.hyphenated(typed, size, across) : typed;
    const { width, height } = breaks
      ? await setter.measure(paragraphs, { fontSize: size, width: across })
      : unbroken;
    return {
      width: Math.ceil(width) + 2 * padding,
      height: Math.ceil(height) + 2 * padding,
      size,
      bleed,
      paragraphs,
      complete: setter.canDraw(paragraphs),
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
    const setter = new ParagraphSetter(lettering, typesetter);
    const place = {
      position: 'absolute',
      left: padding,
      top: padding,
      width: width - 2 * padding,
      fontSize: size,
    };
    const layer = (style: Style, emojiOpacity: number): Promise<Box> =>
      setter.box(layout.paragraphs, { ...place, ...style }, emojiOpacity);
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
    const alpha = lettering.color[3];
    // An emoji in the outline's layer would show through a translucent one.
    const layers =
      outline > 0
        ? [await layer({ ...stroked, ...cast }, alpha < 1 ? 0 : 1), await layer({ color }, alpha)]
        : [await layer({ color, ...cast }, alpha)];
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
      ...layers,
    );
    return {
      data: await typesetter.pixels(
        container({ display: 'block', position: 'relative', ...canvas }, box),
        canvas,
      ),
    };
  });
}
