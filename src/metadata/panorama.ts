import type { Region, Size } from '../image/picture.js';

// Google's Photo Sphere properties place a picture within a full panorama, in pixels of that picture.

const AXES = [
  { start: 'x', length: 'width', side: 'Left', extent: 'Width' },
  { start: 'y', length: 'height', side: 'Top', extent: 'Height' },
] as const;

/**
 * The numbers for a result of `size` that shows `window` of the picture, in fractions of it. Names have no prefix.
 * Nothing if those that are stated do not give the picture's size.
 */
export function panoramaFor(
  stated: ReadonlyMap<string, number>,
  window: Region,
  size: Size,
): Map<string, number> | undefined {
  const numbers = new Map<string, number>();
  for (const { start, length, side, extent } of AXES) {
    const get = (name: string): number => stated.get(name) ?? 0;
    const cropped = `CroppedAreaImage${extent}Pixels`;
    const [full, offset] = [`FullPano${extent}Pixels`, `CroppedArea${side}Pixels`];
    if (!(get(cropped) > 0)) return undefined;
    const scale = size[length] / (window[length] * get(cropped));
    const cut = window[start] * get(cropped);
    numbers.set(cropped, size[length]);
    numbers.set(full, Math.round(get(full) * scale));
    numbers.set(offset, Math.round((get(offset) + cut) * scale));

    const [validStart, validLength] = [side, extent].map((name) => `LargestValidInteriorRect${name}`);
    const [from, to] = [get(validStart), get(validStart) + get(validLength)].map((edge) =>
      Math.min(Math.max(Math.round((edge - cut) * scale), 0), size[length]),
    );
    numbers.set(validStart, from).set(validLength, to - from);
  }
  return [...numbers.values()].every(Number.isFinite) ? numbers : undefined;
}
