import type { ColourTags } from '../image/header.js';
import { SRGB_TO_LINEAR, type Transfer } from '../operations/colour/conversions.js';

// What the numbers of ITU-T H.273 stand for. PNG's cICP, HEIF's nclx, AV1 and JPEG XL all use them.

export type Gamut = NonNullable<ColourTags['chromaticities']>;

export const UNSPECIFIED = 2;
export const PQ = 16;
export const HLG = 18;

const D65 = [0.3127, 0.329] as const;
const ILLUMINANT_C = [0.31, 0.316] as const;

export const SRGB_GAMUT: Gamut = { white: D65, red: [0.64, 0.33], green: [0.3, 0.6], blue: [0.15, 0.06] };
const P3: Gamut = { white: D65, red: [0.68, 0.32], green: [0.265, 0.69], blue: [0.15, 0.06] };
const SMPTE_C: Gamut = { white: D65, red: [0.63, 0.34], green: [0.31, 0.595], blue: [0.155, 0.07] };

export const GAMUTS: ReadonlyMap<number, Gamut> = new Map([
  [1, SRGB_GAMUT],
  [UNSPECIFIED, SRGB_GAMUT],
  [4, { white: ILLUMINANT_C, red: [0.67, 0.33], green: [0.21, 0.71], blue: [0.14, 0.08] }],
  [5, { ...SRGB_GAMUT, green: [0.29, 0.6] }],
  [6, SMPTE_C],
  [7, SMPTE_C],
  [8, { white: ILLUMINANT_C, red: [0.681, 0.319], green: [0.243, 0.692], blue: [0.145, 0.049] }],
  [9, { white: D65, red: [0.708, 0.292], green: [0.17, 0.797], blue: [0.131, 0.046] }],
  [10, { white: [1 / 3, 1 / 3], red: [1, 0], green: [0, 1], blue: [0, 0] }],
  [11, { ...P3, white: [0.314, 0.351] }],
  [12, P3],
  [22, { white: D65, red: [0.63, 0.34], green: [0.295, 0.605], blue: [0.155, 0.077] }],
]);

/** Light is `scale` times the sample to a power. */
export function powerCurve(exponent: number, scale = 1): Transfer {
  return { knee: 0, line: [0, 0], inner: [scale ** (1 / exponent), 0], exponent, outer: [1, 0] };
}

/** BT.709, BT.601 and BT.2020 name a camera's curve. Stills that name it were made on an sRGB screen. */
const SHOWN_AS_SRGB = [1, UNSPECIFIED, 6, 11, 12, 13, 14, 15];

/** From samples to light, for all but HDR and the two logarithmic curves. */
export const CURVES: ReadonlyMap<number, Transfer> = new Map([
  ...SHOWN_AS_SRGB.map((code) => [code, SRGB_TO_LINEAR] as const),
  [4, powerCurve(2.2)],
  [5, powerCurve(2.8)],
  [7, { ...powerCurve(1 / 0.45), knee: 0.0912, line: [1 / 4, 0], inner: [1 / 1.1115, 0.1115 / 1.1115] }],
  [8, powerCurve(1)],
  [17, powerCurve(2.6, 52.37 / 48)],
]);

export const isHdr = (codes: ColourTags['codePoints']): boolean =>
  codes?.transfer === PQ || codes?.transfer === HLG;

/** Whether the samples need more than 8 bits until they have been brought into sRGB. */
export const needsDepth = (codes: ColourTags['codePoints']): boolean => isHdr(codes) || codes?.transfer === 8;
