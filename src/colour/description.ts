import type { ColourTags, Header } from '../image/header.js';
import { SRGB_TO_LINEAR, type Transfer } from '../operations/colour/conversions.js';
import {
  CURVES,
  GAMUTS,
  HLG,
  isHdr,
  powerCurve,
  SRGB_GAMUT,
  UNSPECIFIED,
  type Gamut,
} from './code-points.js';
import { buildProfile } from './icc/build.js';
import { isSrgbCurve } from './icc/convert.js';
import { readProfile, type Profile } from './icc/profile.js';
import type { HdrColour } from './tone-map.js';

/** What a file's samples mean, whichever way it said so. Tags that are not HDR become a profile. */
export type ColourDescription =
  | { readonly is: 'srgb' }
  | { readonly is: 'profile'; readonly bytes: Uint8Array; readonly profile: Profile }
  | ({ readonly is: 'hdr' } & HdrColour);

type Kind = Profile['kind'];
type CodePoints = NonNullable<ColourTags['codePoints']>;

/** What one of a file's statements comes to. It is undefined if the file does not make it. */
type Reading = ColourDescription | 'unusable' | undefined;

const SRGB: ColourDescription = { is: 'srgb' };

/** Browsers take a gAMA within this share of 1/2.2 for sRGB. */
const GAMMA_TOLERANCE = 0.05;
const CHROMATICITY_TOLERANCE = 0.005;
/** Beyond this and its inverse, a gamma is taken for damage. */
const MAX_GAMMA = 10;

/** Narrow-range samples run from 16 to 235 of 255. */
const NARROW = { scale: 255 / 219, offset: -16 / 219 };

const isSrgbGamut = (gamut: Gamut): boolean =>
  (['white', 'red', 'green', 'blue'] as const).every((name) =>
    gamut[name].every((value, axis) => Math.abs(value - SRGB_GAMUT[name][axis]) < CHROMATICITY_TOLERANCE),
  );

function fromCurve(curve: Transfer, gamut: Gamut, kind: Kind): Reading {
  if (curve === SRGB_TO_LINEAR && (kind === 'gray' || isSrgbGamut(gamut))) return SRGB;
  const bytes = buildProfile(curve, kind === 'gray' ? undefined : gamut);
  return bytes ? fromProfile(bytes, kind) : 'unusable';
}

function forNarrowRange({ knee, line, inner, ...rest }: Transfer): Transfer {
  const { scale, offset } = NARROW;
  return {
    ...rest,
    knee: (knee - offset) / scale,
    line: [line[0] * scale, line[1] + line[0] * offset],
    inner: [inner[0] * scale, inner[1] + inner[0] * offset],
  };
}

function fromCodePoints(codes: CodePoints | undefined, kind: Kind, peakNits?: number): Reading {
  if (!codes || (codes.primaries === UNSPECIFIED && codes.transfer === UNSPECIFIED)) return undefined;
  const [gamut, curve] = [GAMUTS.get(codes.primaries), CURVES.get(codes.transfer)];
  const narrow = codes.fullRange === false;
  if (!gamut || kind === 'cmyk') return 'unusable';
  if (isHdr(codes))
    return { is: 'hdr', gamut, hlg: codes.transfer === HLG, peakNits, range: narrow ? NARROW : undefined };
  return curve ? fromCurve(narrow ? forNarrowRange(curve) : curve, gamut, kind) : 'unusable';
}

function fromProfile(bytes: Uint8Array, kind: Kind, peakNits?: number): Reading {
  const profile = readProfile(bytes);
  if (!profile) return 'unusable';
  // Its curves and tables are then only a stand-in, for programs that know no HDR.
  if (isHdr(profile.codePoints)) return fromCodePoints(profile.codePoints, kind, peakNits);
  if (profile.kind === kind) return { is: 'profile', bytes, profile };
  // Many programs leave sRGB's profile on a picture that they have turned grey.
  return kind === 'gray' && profile.shaper?.curves.every(isSrgbCurve) ? SRGB : 'unusable';
}

/** As in browsers, chromaticities count only beside a gamma. */
function fromGamma({ gamma, chromaticities: gamut = SRGB_GAMUT }: ColourTags, kind: Kind): Reading {
  if (!gamma) return undefined;
  if (gamma > MAX_GAMMA || gamma < 1 / MAX_GAMMA || kind === 'cmyk') return 'unusable';
  const usual = Math.abs(2.2 * gamma - 1) < GAMMA_TOLERANCE && (kind === 'gray' || isSrgbGamut(gamut));
  return usual ? SRGB : fromCurve(powerCurve(1 / gamma), gamut, kind);
}

/**
 * Takes the first that can be used of: code points, a profile, the sRGB mark, and gamma with chromaticities.
 * That is PNG's order. A format that puts its profile first gives no code points beside one.
 */
export function describeColour(
  { metadata: { profile }, colourTags: tags = {} }: Header,
  kind: Kind,
  onUnusable: () => void,
): ColourDescription {
  const statements: (() => Reading)[] = [
    () => fromCodePoints(tags.codePoints, kind, tags.peakNits),
    () => profile && fromProfile(profile, kind, tags.peakNits),
    () => (tags.srgb ? SRGB : undefined),
    () => fromGamma(tags, kind),
  ];
  for (const read of statements) {
    const reading = read();
    if (reading === 'unusable') onUnusable();
    else if (reading) return reading;
  }
  return SRGB;
}
