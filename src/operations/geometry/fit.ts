import type { Size } from '../../image/picture.js';

export const FITS = ['inside', 'outside', 'cover', 'contain', 'fill', 'pad', 'scale-down'] as const;
export type Fit = (typeof FITS)[number];

/** Sizes round to nearest and are at least 1. */
export function scaleSize(size: Size, across: number, down = across): Size {
  return {
    width: Math.max(1, Math.round(size.width * across)),
    height: Math.max(1, Math.round(size.height * down)),
  };
}

/** The size that the whole image is scaled to, before `cover` crops it or `contain` pads it. */
export function fitSize(image: Size, box: Partial<Size>, fit: Fit, enlarge: boolean): Size {
  const limit = (factor: number): number => (enlarge && fit !== 'scale-down' ? factor : Math.min(factor, 1));
  const across = box.width && box.width / image.width;
  const down = box.height && box.height / image.height;
  if (fit === 'fill') return scaleSize(image, limit(across ?? 1), limit(down ?? 1));
  const factors = [across, down].filter((factor) => factor !== undefined);
  return scaleSize(
    image,
    limit(fit === 'outside' || fit === 'cover' ? Math.max(...factors) : Math.min(...factors)),
  );
}
