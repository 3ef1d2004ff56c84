import type { Filter } from '../step.js';

export const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const lanczos = (lobes: number) => (x: number) => sinc(x) * sinc(x / lobes);

/** Mitchell and Netravali's family of cubics. */
const cubic = (b: number, c: number) => (x: number) =>
  x < 1
    ? ((12 - 9 * b - 6 * c) * x ** 3 + (-18 + 12 * b + 6 * c) * x ** 2 + (6 - 2 * b)) / 6
    : ((-b - 6 * c) * x ** 3 + (6 * b + 30 * c) * x ** 2 + (-12 * b - 48 * c) * x + (8 * b + 24 * c)) / 6;

function filter(
  key: string,
  support: number,
  weight: Filter['weight'],
  traits: Partial<Filter> = {},
): Filter {
  return { key, support, weight, interpolates: true, continuous: true, ...traits };
}

export const FILTERS = {
  lanczos3: filter('lanczos3', 3, lanczos(3)),
  lanczos2: filter('lanczos2', 2, lanczos(2)),
  mitchell: filter('mitchell', 2, cubic(1 / 3, 1 / 3), { interpolates: false }),
  catrom: filter('catrom', 2, cubic(0, 1 / 2)),
  triangle: filter('triangle', 1, (x) => 1 - x),
  box: filter('box', 0.5, () => 1, { continuous: false }),
  gaussian: filter('gaussian', 2, (x) => Math.exp(-2 * x * x), { interpolates: false }),
  point: filter('point', 0, () => 1, { continuous: false }),
} as const;

export type FilterName = keyof typeof FILTERS;
export const FILTER_NAMES = Object.keys(FILTERS) as FilterName[];
