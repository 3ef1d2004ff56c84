import type { Metadata } from '../image/header.js';

export type Density = NonNullable<Metadata['density']>;

export const INCHES_PER_METRE = 1 / 0.0254;
export const INCHES_PER_CENTIMETRE = 1 / 2.54;

/**
 * From pixels to a unit of so many `inches`. A whole number of pixels to a metre is as near
 * as a file can come to a whole number to an inch, and is taken for that.
 */
export function densityOf(x: number, y: number, inches = 1): Density | undefined {
  const perInch = (count: number): number => {
    const whole = Math.round(count / inches);
    const meant = inches > 1 && Math.abs(whole * inches - count) < 1;
    return meant ? whole : Math.round((100 * count) / inches) / 100;
  };
  const density = { x: perInch(x), y: perInch(y) };
  return Object.values(density).every((value) => value > 0 && value < Infinity) ? density : undefined;
}
