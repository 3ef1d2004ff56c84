import { latin1, matchesAt, viewOf } from '../../image/byte-reader.js';
import type { ColourTags } from '../../image/header.js';
import type { Matrix } from '../../operations/colour/matrix.js';
import { isHdr } from '../code-points.js';

// The parts of an ICC profile (ICC.1:2022) that we read ourselves: its header, colorants and tone curves.

export const HEADER_BYTES = 128;
export const TAG_ENTRY_BYTES = 12;
export const FIXED_ONE = 65_536;

const KINDS = new Map<string, Profile['kind']>([
  ['RGB ', 'srgb'],
  ['GRAY', 'gray'],
  ['CMYK', 'cmyk'],
]);

/** How many parameters each type of parametric curve has. */
const PARAMETER_COUNTS = [1, 3, 4, 5, 7];

/** From a stored value to linear light, both 0..1. */
export type Curve = (value: number) => number;

export interface Profile {
  /** The kind of picture that it describes. */
  readonly kind: 'gray' | 'srgb' | 'cmyk';
  /** Present if curves, and for RGB a matrix from their results to XYZ under D50, say all there is to say. */
  readonly shaper?: { readonly curves: readonly Curve[]; readonly toXyz?: Matrix };
  /** Its `cicp` tag, if that says that the picture is HDR. */
  readonly codePoints?: ColourTags['codePoints'];
}

const fixedAt = (tag: Uint8Array, index: number): number => viewOf(tag).getInt32(4 * index) / FIXED_ONE;

function sampledCurve(tag: Uint8Array): Curve | undefined {
  const view = viewOf(tag);
  const count = view.getUint32(8);
  if (tag.length < 12 + 2 * count) return undefined;
  if (count < 2) {
    const gamma = count === 0 ? 1 : view.getUint16(12) / 256;
    return (value) => value ** gamma;
  }
  const entry = (index: number): number => view.getUint16(12 + 2 * Math.min(index, count - 1)) / 65_535;
  return (value) => {
    const place = value * (count - 1);
    const below = Math.floor(place);
    return entry(below) + (entry(below + 1) - entry(below)) * (place - below);
  };
}

function parametricCurve(tag: Uint8Array): Curve | undefined {
  const type = viewOf(tag).getUint16(8);
  const count = PARAMETER_COUNTS.at(type);
  if (count === undefined || tag.length < 12 + 4 * count) return undefined;
  const [g, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length: count }, (_, index) =>
    fixedAt(tag, 3 + index),
  );
  const power = (value: number): number => Math.max(a * value + b, 0) ** g;
  return type < 3 ? (value) => power(value) + c : (value) => (value >= d ? power(value) + e : c * value + f);
}

/** A curve that does not rise from dark to light is taken for damage. */
function readCurve(tag: Uint8Array | undefined): Curve | undefined {
  if (!tag) return undefined;
  const raw = matchesAt(tag, 'curv')
    ? sampledCurve(tag)
    : matchesAt(tag, 'para')
      ? parametricCurve(tag)
      : undefined;
  if (!raw) return undefined;
  const clamp = (value: number): number => Math.min(Math.max(value, 0), 1) || 0;
  const curve: Curve = (value) => clamp(raw(clamp(value)));
  return curve(0) < 0.5 && curve(1) > 0.5 ? curve : undefined;
}

/** The colorants must add up to something like white. */
function readColorants(tags: readonly (Uint8Array | undefined)[]): Matrix | undefined {
  const columns = tags.filter(
    (tag): tag is Uint8Array => tag !== undefined && tag.length >= 20 && matchesAt(tag, 'XYZ '),
  );
  if (columns.length < 3) return undefined;
  const rows = [2, 3, 4].map((index) => [...columns.map((tag) => fixedAt(tag, index)), 0]);
  const nearOne = (row: number[]): boolean => Math.abs(row[0] + row[1] + row[2] - 1) < 0.5;
  return rows.every(nearOne) ? rows : undefined;
}

function readTags(bytes: Uint8Array): Map<string, Uint8Array> | undefined {
  const view = viewOf(bytes);
  const end = HEADER_BYTES + 4 + view.getUint32(HEADER_BYTES) * TAG_ENTRY_BYTES;
  if (end > bytes.length) return undefined;
  const tags = new Map<string, Uint8Array>();
  for (let at = HEADER_BYTES + 4; at < end; at += TAG_ENTRY_BYTES) {
    const [offset, size] = [view.getUint32(at + 4), view.getUint32(at + 8)];
    if (size >= 12 && offset + size <= bytes.length)
      tags.set(latin1(bytes.subarray(at, at + 4)), bytes.subarray(offset, offset + size));
  }
  return tags;
}

/** Undefined if the profile is broken, or is not for grey, RGB or CMYK. */
export function readProfile(bytes: Uint8Array): Profile | undefined {
  if (bytes.length < HEADER_BYTES + 4 || !matchesAt(bytes, 'acsp', 36)) return undefined;
  const kind = KINDS.get(latin1(bytes.subarray(16, 20)));
  const tags = readTags(bytes);
  if (!kind || !tags) return undefined;
  const cicp = tags.get('cicp');
  const codePoints = cicp && { primaries: cicp[8], transfer: cicp[9] };
  if (isHdr(codePoints)) return { kind, codePoints };
  // A look-up table takes precedence over curves and colorants.
  if (tags.has('A2B0') || tags.has('A2B1')) return { kind };
  if (kind === 'cmyk') return undefined;
  const curves = (kind === 'gray' ? ['kTRC'] : ['rTRC', 'gTRC', 'bTRC']).map((name) =>
    readCurve(tags.get(name)),
  );
  if (!curves.every((curve) => curve !== undefined)) return undefined;
  // With Lab as its connection space, a grey curve gives lightness and not light.
  if (kind === 'gray') return matchesAt(bytes, 'XYZ ', 20) ? { kind, shaper: { curves } } : { kind };
  const toXyz = readColorants(['rXYZ', 'gXYZ', 'bXYZ'].map((name) => tags.get(name)));
  return toXyz && { kind, shaper: { curves, toXyz } };
}
