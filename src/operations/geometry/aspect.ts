import type { Size } from '../../image/picture.js';
import { readNumber, textArgument, type Argument } from '../arguments.js';
import { scaleSize } from './fit.js';

const MAX_RATIO = 1000;

function readRatio(text: string): number | undefined {
  const [across, down = 1, ...extra] = text.split(/[:/x]/i).map((part) => readNumber(part.trim()) ?? NaN);
  const ratio = across / down;
  return extra.length === 0 && across > 0 && ratio >= 1 / MAX_RATIO && ratio <= MAX_RATIO ? ratio : undefined;
}

/** Gives the width over the height. */
export const aspectArgument = (): Argument<number> =>
  textArgument(`a ratio such as 16:9 or 1.5, from 1:${MAX_RATIO} to ${MAX_RATIO}:1`, readRatio);

export interface Wanted extends Partial<Size> {
  readonly scale?: number;
  readonly enlarge: boolean;
  /** Whether the box lies around the image, and not within it. */
  readonly around: boolean;
}

/** The box of a ratio that has the wanted side or scale, or is as near as the image's own pixels allow. */
export function boxOfRatio(
  image: Size,
  ratio: number,
  { width, height, scale, enlarge, around }: Wanted,
): Size {
  const natural = (around ? Math.max : Math.min)(image.height, image.width / ratio);
  const wanted = height ?? (width ? width / ratio : natural * (scale ?? 1));
  return scaleSize({ width: ratio, height: 1 }, enlarge ? wanted : Math.min(wanted, natural));
}
