import sharp from 'sharp';
import { stacked } from './frames.js';
import { paint } from './images.js';

/** An animation of RGBA `frames`, written by sharp with every pixel kept where the format can. */
export function animationFile(frames, format, options = {}) {
  const { data, width, height } = stacked(frames);
  const exact =
    format === 'gif' ? { effort: 1, dither: 0, keepDuplicateFrames: true } : { lossless: true, effort: 0 };
  return sharp(data, { raw: { width, height, channels: 4, pageHeight: frames[0].height } })
    .toFormat(format, { ...exact, delay: frames.map(() => 50), ...options })
    .toBuffer();
}

/** Frames of a red disc that is at each of `lefts` in turn, over `background`. */
export const rolling = (width, height, lefts, background) =>
  lefts.map((left) =>
    paint(width, height, 4, (x, y) =>
      Math.hypot(x - left, y - height / 3) < 9 ? [220, 30, 30, 255] : background(x, y),
    ),
  );
