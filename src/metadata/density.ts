import type { Header, Metadata } from '../image/header.js';
import type { Size } from '../image/picture.js';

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

/** The units of TIFF and EXIF. */
export const [INCH, CENTIMETRE] = [2, 3];

export function densityOfUnit(x: number, y: number, unit: number): Density | undefined {
  if (unit !== INCH && unit !== CENTIMETRE) return undefined;
  return densityOf(x, y, unit === INCH ? 1 : INCHES_PER_CENTIMETRE);
}

/** A smaller difference between a pixel's sides comes from rounding, and a larger one from a careless writer. */
const [MIN_STRETCH, MAX_STRETCH] = [1.02, 6];

/** The size at which a picture's pixels are square, if they are not. No side shrinks, so no detail is lost. */
export function squaredSize({ width, height, metadata: { density } }: Header): Size | undefined {
  // Some cameras write the picture's size there.
  if (!density || (density.x === width && density.y === height)) return undefined;
  const finest = Math.max(density.x, density.y);
  const stretch = finest / Math.min(density.x, density.y);
  if (stretch < MIN_STRETCH || stretch > MAX_STRETCH) return undefined;
  return {
    width: Math.round((width * finest) / density.x),
    height: Math.round((height * finest) / density.y),
  };
}
