import { isGrey } from '../image/picture.js';
import { LINEAR_TO_SRGB } from '../operations/colour/conversions.js';
import { inTurn } from '../operations/colour/matrix.js';
import type { PixelStep } from '../operations/step.js';
import { applyTransfer, mixColours } from '../operations/steps/mix.js';
import { rowStage } from '../operations/steps/rows.js';
import type { Gamut } from './code-points.js';
import { toConnectionSpace, XYZ_TO_LINEAR_SRGB } from './icc/build.js';
import type { Conversion } from './icc/steps.js';

// From the PQ and HLG signals of ITU-R BT.2100 to sRGB. Light is counted in reference whites.

export interface HdrColour {
  /** Otherwise PQ. */
  readonly hlg: boolean;
  readonly gamut: Gamut;
  readonly peakNits?: number;
  /** What makes a signal of a narrow-range sample. */
  readonly range?: { readonly scale: number; readonly offset: number };
}

/** By ITU-R BT.2408. */
const REFERENCE_WHITE_NITS = 203;
/** HLG's nominal display, and what PQ is taken to reach if the file does not say. */
const USUAL_PEAK_NITS = 1000;
const PQ_PEAK_NITS = 10_000;
const HLG_SYSTEM_GAMMA = 1.2;

/** The layout of the tables is described in kernels/colour/tone-map.ts. */
const TABLE_STEPS = 2048;

/** As a share of `PQ_PEAK_NITS`. */
function pqLight(signal: number): number {
  const root = signal ** (32 / 2523);
  return (Math.max(root - 107 / 128, 0) / (2413 / 128 - (2392 / 128) * root)) ** (8192 / 1305);
}

/** The scene's light, from 0 to 1. */
function hlgLight(signal: number): number {
  const [a, b, c] = [0.17883277, 0.28466892, 0.55991073];
  return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - c) / a) + b) / 12;
}

/**
 * Up to reference white, light is only scaled: by less the higher the peak is, and at most by half, as in
 * Chromium. The room that this leaves takes the highlights, on a shoulder that starts at the same slope.
 */
function toneCurve(peak: number): (light: number) => number {
  if (peak <= 1) return (light) => Math.min(light, 1);
  const white = 1 - Math.min(Math.log(peak) / Math.log(USUAL_PEAK_NITS / REFERENCE_WHITE_NITS), 1) / 2;
  const slope = (white * (peak - 1)) / (1 - white);
  return (light) => {
    if (light <= 1) return white * light;
    const along = Math.min((light - 1) / (peak - 1), 1);
    return white + ((1 - white) * slope * along) / (1 + (slope - 1) * along);
  };
}

function tablesFor({ hlg, peakNits, range = { scale: 1, offset: 0 } }: HdrColour): Float32Array {
  const stated = !hlg && peakNits && peakNits < PQ_PEAK_NITS ? peakNits : USUAL_PEAK_NITS;
  const tone = toneCurve(stated / REFERENCE_WHITE_NITS);
  const full = (hlg ? USUAL_PEAK_NITS : PQ_PEAK_NITS) / REFERENCE_WHITE_NITS;
  const signalOf = (sample: number): number => Math.min(Math.max(sample * range.scale + range.offset, 0), 1);
  const tables: ((place: number) => number)[] = [
    (sample) => (hlg ? hlgLight : pqLight)(signalOf(sample)),
    (root) => (hlg ? (root ** 4) ** (HLG_SYSTEM_GAMMA - 1) : 1),
    (root) => {
      const share = Math.max(root ** 4, Number.EPSILON);
      return tone(share * full) / share;
    },
  ];
  const length = TABLE_STEPS + 2;
  return Float32Array.from({ length: tables.length * length }, (_, index) =>
    tables[Math.floor(index / length)](Math.min((index % length) / TABLE_STEPS, 1)),
  );
}

/** The brightest channel sets one gain for all three, so hues stay. Colours beyond sRGB's gamut are clipped. */
export function toneMapping(colour: HdrColour): Conversion {
  const tables = tablesFor(colour);
  const toSrgb = inTurn(toConnectionSpace(colour.gamut), XYZ_TO_LINEAR_SRGB);
  return (input) => {
    const compress: PixelStep = {
      kind: 'pixels',
      output: { ...input, depth: 16 },
      layouts: ['float'],
      build: ({ width, channels }, output) =>
        rowStage(
          output,
          (workspace) => {
            const address = workspace.store(tables);
            return (from, to) => workspace.kernels.toneMap(from, width, channels, address, to);
          },
          tables.byteLength,
        ),
    };
    const light = compress.output;
    return [
      compress,
      ...(isGrey(input) ? [] : [mixColours(light, toSrgb)]),
      { ...applyTransfer(light, LINEAR_TO_SRGB), output: { ...input, depth: 8 } },
    ];
  };
}
