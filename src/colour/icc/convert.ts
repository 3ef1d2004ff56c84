import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Job } from '../../image/job.js';
import { inTurn } from '../../operations/colour/matrix.js';
import { XYZ_TO_LINEAR_SRGB } from './build.js';
import type { GridRequest } from './library.js';
import type { Curve, Profile } from './profile.js';
import {
  encodeSrgb,
  greyConversion,
  gridConversion,
  MAX_WEIGHT,
  shaperConversion,
  type Conversion,
} from './steps.js';

/** The many profiles that call themselves sRGB differ by less than these. */
const SRGB_LEVEL_TOLERANCE = 1 / 255;
const SRGB_WEIGHT_TOLERANCE = 0.003;

/** 256 nodes for grey, 52 a side for RGB and 18 a side for CMYK. */
const GRIDS = {
  gray: { channels: 1, spacing: 1 },
  srgb: { channels: 3, spacing: 5 },
  cmyk: { channels: 4, spacing: 15 },
} as const;

const LITTLE_CMS_MEMORY = 32 << 20;
/** In its thread and its heap, and as tables of 16 bits. */
const PROFILE_COPIES = 4;

/** These stand for a profile that is sRGB already, and for one that cannot be used. */
const NOTHING: Conversion = () => [];
const UNUSABLE: Conversion = () => [];

/** A service sees the same few profiles again and again. */
const conversions = new LRUCache<string, Conversion>({ max: 16 });

export function isSrgbCurve(curve: Curve): boolean {
  const levels = Array.from({ length: 52 }, (_, index) => index / 51);
  return levels.every((level) => Math.abs(encodeSrgb(curve(level)) - level) < SRGB_LEVEL_TOLERANCE);
}

function fromShaper({ curves, toXyz }: NonNullable<Profile['shaper']>): Conversion {
  const srgbCurves = curves.every(isSrgbCurve);
  if (!toXyz) return srgbCurves ? NOTHING : greyConversion((value) => encodeSrgb(curves[0](value)));
  const toSrgb = inTurn(toXyz, XYZ_TO_LINEAR_SRGB);
  const departure = Math.max(
    ...toSrgb.flatMap((row, y) => row.map((weight, x) => Math.abs(weight - Number(x === y)))),
  );
  if (departure >= MAX_WEIGHT) return UNUSABLE;
  if (srgbCurves && departure < SRGB_WEIGHT_TOLERANCE) return NOTHING;
  return shaperConversion(curves, toSrgb);
}

async function fromTables(bytes: Uint8Array, kind: Profile['kind'], job: Job): Promise<Conversion> {
  // A copy, since a view would take its whole buffer to the other thread.
  const input: GridRequest = { profile: Uint8Array.from(bytes), ...GRIDS[kind] };
  const grid = await job.isolate<Uint8Array | undefined>({
    module: new URL('library.js', import.meta.url).href,
    name: 'sampleGrid',
    input,
    memory: LITTLE_CMS_MEMORY + PROFILE_COPIES * bytes.length,
    purpose: 'reading its colour profile',
  });
  if (!grid) return UNUSABLE;
  if (kind !== 'gray') return gridConversion(grid, input.spacing);
  return greyConversion((value) => grid[3 * Math.round(255 * Math.min(Math.max(value, 0), 1)) + 1] / 255);
}

/** How to bring a picture with this profile into sRGB. Undefined if it is there already, or the profile is of no use. */
export async function conversionFor(
  bytes: Uint8Array,
  profile: Profile,
  job: Job,
): Promise<Conversion | undefined> {
  const key = createHash('sha256').update(bytes).digest('base64');
  const conversion =
    conversions.get(key) ??
    (profile.shaper ? fromShaper(profile.shaper) : await fromTables(bytes, profile.kind, job));
  conversions.set(key, conversion);
  if (conversion === UNUSABLE) job.warn('colour-ignored');
  return conversion === NOTHING || conversion === UNUSABLE ? undefined : conversion;
}
