import type { Size } from '../../image/picture.js';
import { cropByContent, cropTo, factorInside, factorOutside, padTo, scaledBy, stretchTo } from './moves.js';
import { clamp } from './numbers.js';

// Fitting a picture to a box, for the peers whose rounding is not public.

/** A focal point as shares of the size, or a way to find one. */
export type Focus = { readonly x: number; readonly y: number } | 'smart' | 'face';

export interface Fitting {
  /** `ratio` crops to the box's shape, and never enlarges. */
  readonly mode: 'inside' | 'cover' | 'ratio' | 'pad' | 'stretch';
  readonly enlarge: boolean;
  readonly shrink?: false;
  readonly focus: Focus;
  /** Of a cover's window, from 1. */
  readonly zoom?: number;
  /** As `pad` takes it. */
  readonly color?: string;
}

export const CENTRE = { x: 0.5, y: 0.5 };

function cutOut(from: Size, size: Size, focus: Focus): string[] {
  if (typeof focus === 'string') return cropByContent(from, size, focus);
  const start = (share: number, whole: number, part: number): number =>
    clamp(Math.round(share * whole - part / 2), 0, whole - part);
  return cropTo(from, {
    ...size,
    x: start(focus.x, from.width, size.width),
    y: start(focus.y, from.height, size.height),
  });
}

/** A side of 0 follows from the other, and with both 0 the box is the picture. */
export function fitToBox(
  from: Size,
  wanted: Size,
  { mode, enlarge, shrink, focus, zoom = 1, color }: Fitting,
): { moves: string[]; size: Size } {
  const free = scaledBy(from, wanted.width || wanted.height ? factorInside(from, wanted) : 1);
  const box = { width: wanted.width || free.width, height: wanted.height || free.height };
  if (mode === 'stretch') return { moves: stretchTo(from, box), size: box };
  const crops = mode === 'cover' || mode === 'ratio';
  const full = crops
    ? zoom * factorOutside(from, box)
    : wanted.width || wanted.height
      ? factorInside(from, wanted)
      : 1;
  const factor = clamp(full, shrink === false ? 1 : 0, enlarge ? Infinity : 1);
  const scaled = scaledBy(from, factor);
  const moves = stretchTo(from, scaled);
  if (crops) {
    const window = mode === 'ratio' ? scaledBy(box, factor / full) : box;
    const size = {
      width: Math.min(window.width, scaled.width),
      height: Math.min(window.height, scaled.height),
    };
    return { moves: [...moves, ...cutOut(scaled, size, focus)], size };
  }
  if (mode === 'inside') return { moves, size: scaled };
  const place = { x: (box.width - scaled.width) >> 1, y: (box.height - scaled.height) >> 1 };
  return { moves: [...moves, ...padTo(scaled, { ...box, ...place }, color)], size: box };
}
