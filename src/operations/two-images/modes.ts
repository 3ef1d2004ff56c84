/** In the order of `Blend` in the composite kernel. */
const BLENDS = [
  ...['over', 'add', 'saturate', 'multiply', 'screen', 'overlay', 'darken', 'lighten'],
  ...['color_dodge', 'color_burn', 'hard_light', 'soft_light', 'difference', 'exclusion'],
  ...['hue', 'saturation', 'color', 'luminosity'],
];

/** How much of one image stays: the first number, plus the second times the other image's alpha. */
type Factor = readonly [number, number];

const NONE: Factor = [0, 0];
const ALL: Factor = [1, 0];
const INSIDE: Factor = [0, 1];
const OUTSIDE: Factor = [1, -1];

/** Porter and Duff's factors, for the source and the destination. The blends have those of `over`. */
const FACTORS: Readonly<Record<string, readonly [Factor, Factor]>> = {
  over: [ALL, OUTSIDE],
  in: [INSIDE, NONE],
  out: [OUTSIDE, NONE],
  atop: [INSIDE, OUTSIDE],
  source: [ALL, NONE],
  dest_over: [OUTSIDE, ALL],
  dest_in: [NONE, INSIDE],
  dest_out: [NONE, OUTSIDE],
  dest_atop: [OUTSIDE, INSIDE],
  dest: [NONE, ALL],
  xor: [OUTSIDE, OUTSIDE],
  clear: [NONE, NONE],
  add: [ALL, ALL],
  saturate: [ALL, ALL],
};

export const MODE_NAMES = [...new Set([...Object.keys(FACTORS), ...BLENDS])];

export interface Mode {
  readonly blend: number;
  readonly factors: readonly number[];
  /** Whether the destination vanishes where there is no source. */
  readonly clearsOutside: boolean;
  /** Whether an opaque destination stays opaque. */
  readonly keepsOpaque: boolean;
}

export function modeNamed(name: string): Mode {
  const [source, destination] = FACTORS[name] ?? FACTORS.over;
  const clearsOutside = destination[0] === 0;
  const underOpaqueSource = source[0] + source[1] + destination[0] + destination[1];
  return {
    blend: Math.max(BLENDS.indexOf(name), 0),
    factors: [...source, ...destination],
    clearsOutside,
    keepsOpaque: !clearsOutside && underOpaqueSource >= 1,
  };
}
