// A frame's film grain (section 5.9.30).
import { damaged } from '../errors.js';
import type { HeaderBits } from './bits.js';
import type { SequenceHeader } from './sequence.js';

export const MAX_POINTS = 14;
const MAX_CHROMA_POINTS = 10;

export interface PlaneGrain {
  /** A level, and the strength there. The levels rise. */
  readonly points: readonly (readonly [number, number])[];
  readonly coefficients: readonly number[];
  /** The level is a sum of the sample and luma, in 64ths, and an offset at 8 bits. */
  readonly ownWeight: number;
  readonly lumaWeight: number;
  readonly offset: number;
}

export interface GrainModel {
  /** Undefined for a plane without grain. */
  readonly planes: readonly (PlaneGrain | undefined)[];
  readonly scalingShift: number;
  readonly lag: number;
  readonly regressionShift: number;
  readonly noiseShift: number;
  readonly overlaps: boolean;
  readonly clipsToVideoRange: boolean;
}

export interface Grain {
  readonly seed: number;
  readonly model: GrainModel;
}

function readPoints(bits: HeaderBits, most: number): PlaneGrain['points'] {
  const points = bits.list(bits.take(4), () => [bits.take(8), bits.take(8)] as const);
  if (points.length > most || points.some(([level], index) => index > 0 && level <= points[index - 1][0]))
    throw damaged('its film grain has too many points, or has them out of order');
  return points;
}

function readModel(bits: HeaderBits, { facts: { chroma } }: SequenceHeader): GrainModel {
  const luma = readPoints(bits, MAX_POINTS);
  const followsLuma = chroma !== undefined && bits.flag();
  const hasOwnPoints = chroma !== undefined && !followsLuma && (chroma.y === 1 || luma.length > 0);
  const own = [luma, ...bits.list(2, () => (hasOwnPoints ? readPoints(bits, MAX_CHROMA_POINTS) : []))];
  const hasGrain = own.map((points, plane) => points.length > 0 || (plane > 0 && followsLuma));
  const scalingShift = bits.take(2) + 8;
  const lag = bits.take(2);
  const coefficients = hasGrain.map((has, plane) =>
    bits.list(has ? 2 * lag * (lag + 1) + Number(plane > 0 && hasGrain[0]) : 0, () => bits.take(8) - 128),
  );
  const regressionShift = bits.take(2) + 6;
  const noiseShift = bits.take(2);
  const planes = own.map((points, plane) => {
    if (!hasGrain[plane]) return undefined;
    const isMixed = plane > 0 && !followsLuma;
    const [ownWeight, lumaWeight, offset] = isMixed
      ? [bits.take(8) - 128, bits.take(8) - 128, bits.take(9) - 256]
      : [0, 64, 0];
    return {
      points: isMixed ? points : luma,
      coefficients: coefficients[plane],
      ownWeight,
      lumaWeight,
      offset,
    };
  });
  return {
    planes,
    scalingShift,
    lag,
    regressionShift,
    noiseShift,
    overlaps: bits.flag(),
    clipsToVideoRange: bits.flag(),
  };
}

/** `grainIn` gives the grain of the frame in a slot, for a frame that may take its model from there. */
export function readGrain(
  bits: HeaderBits,
  sequence: SequenceHeader,
  grainIn?: (slot: number) => Grain | undefined,
): Grain | undefined {
  if (!bits.flag()) return undefined;
  const seed = bits.take(16);
  const model = grainIn && !bits.flag() ? grainIn(bits.take(3))?.model : readModel(bits, sequence);
  return model && { seed, model };
}
