// The sequence header (section 5.5).
import { UNSPECIFIED } from '../../../../../colour/code-points.js';
import { unsupported } from '../../../../../image/errors.js';
import type { StreamFacts } from '../../../../../isobmff/planes/codec.js';
import type { HeaderBits } from './bits.js';

const MAX_PROFILE = 2;
const Position = { vertical: 1, colocated: 2 } as const;

export interface OperatingPoint {
  /** A bit for each temporal layer, and from bit 8 for each spatial one. 0 if there are no layers. */
  readonly layers: number;
  readonly hasDecoderModel: boolean;
}

interface Timing {
  readonly operatingPoints: readonly OperatingPoint[];
  /** The sizes of two fields of frame headers, or 0 where they are absent. */
  readonly presentationTimeBits: number;
  readonly removalTimeBits: number;
}

interface InterTools {
  readonly hasInterIntra: boolean;
  readonly hasMaskedCompound: boolean;
  readonly hasLocalWarps: boolean;
  readonly hasDualFilter: boolean;
  readonly hasDistanceCompound: boolean;
  readonly hasMotionField: boolean;
  /** Each frame decides these two if they are undefined. */
  readonly hasScreenTools?: boolean;
  readonly hasIntegerVectors?: boolean;
  readonly orderHintBits: number;
}

export interface SequenceHeader {
  readonly facts: StreamFacts;
  /** reduced_still_picture_header. */
  readonly isReduced: boolean;
  readonly timing: Timing;
  readonly widthBits: number;
  readonly heightBits: number;
  /** Both are 0 if frames have no numbers. */
  readonly frameIdBits: number;
  readonly frameIdDeltaBits: number;
  /** In samples a side. */
  readonly superblock: number;
  readonly hasRecursiveIntra: boolean;
  readonly hasEdgeFilter: boolean;
  readonly inter: InterTools;
  readonly hasSuperres: boolean;
  readonly hasCdef: boolean;
  readonly hasRestoration: boolean;
  readonly hasSeparateChromaDeltas: boolean;
  readonly hasGrain: boolean;
}

function readTiming(bits: HeaderBits, isReduced: boolean): Timing {
  let [delayBits, presentationTimeBits, removalTimeBits] = [0, 0, 0];
  if (isReduced) {
    bits.skip(5);
    return {
      operatingPoints: [{ layers: 0, hasDecoderModel: false }],
      presentationTimeBits,
      removalTimeBits,
    };
  }
  if (bits.flag()) {
    bits.skip(64);
    const isEven = bits.flag();
    if (isEven) bits.golomb();
    if (bits.flag()) {
      delayBits = bits.take(5) + 1;
      bits.skip(32);
      removalTimeBits = bits.take(5) + 1;
      presentationTimeBits = (bits.take(5) + 1) * Number(!isEven);
    }
  }
  const hasDisplayDelays = bits.flag();
  const operatingPoints = bits.list(bits.take(5) + 1, () => {
    const layers = bits.take(12);
    if (bits.take(5) > 7) bits.skip(1);
    const hasDecoderModel = delayBits > 0 && bits.flag();
    if (hasDecoderModel) bits.skip(2 * delayBits + 1);
    if (hasDisplayDelays && bits.flag()) bits.skip(4);
    return { layers, hasDecoderModel };
  });
  return { operatingPoints, presentationTimeBits, removalTimeBits };
}

function readInterTools(bits: HeaderBits, isReduced: boolean): InterTools {
  const [hasInterIntra, hasMaskedCompound, hasLocalWarps, hasDualFilter, hasOrderHints] = bits.list(
    5,
    () => !isReduced && bits.flag(),
  );
  const [hasDistanceCompound, hasMotionField] = bits.list(2, () => hasOrderHints && bits.flag());
  const choice = (): boolean | undefined => (isReduced || bits.flag() ? undefined : bits.flag());
  const hasScreenTools = choice();
  const hasIntegerVectors = hasScreenTools === false ? undefined : choice();
  const orderHintBits = hasOrderHints ? bits.take(3) + 1 : 0;
  return {
    hasInterIntra,
    hasMaskedCompound,
    hasLocalWarps,
    hasDualFilter,
    hasDistanceCompound,
    hasMotionField,
    hasScreenTools,
    hasIntegerVectors,
    orderHintBits,
  };
}

function readColourConfig(bits: HeaderBits, profile: number, size: StreamFacts['size']): StreamFacts {
  const bitDepth = bits.flag() ? (profile === 2 && bits.flag() ? 12 : 10) : 8;
  const isGrey = profile !== 1 && bits.flag();
  const isDescribed = bits.flag();
  const [primaries, transfer, matrix] = bits.list(3, () => (isDescribed ? bits.take(8) : UNSPECIFIED));
  const isSrgb = !isGrey && primaries === 1 && transfer === 13 && matrix === 0;
  const fullRange = isSrgb || bits.flag();
  const halvesX = !isGrey && !isSrgb && profile !== 1 && (bitDepth < 12 || bits.flag());
  const halvesY = halvesX && (bitDepth < 12 ? profile === 0 : bits.flag());
  const position = halvesY ? bits.take(2) : 0;
  return {
    size,
    bitDepth,
    chroma: isGrey ? undefined : { x: halvesX ? 2 : 1, y: halvesY ? 2 : 1 },
    signal: { primaries, transfer, matrix, fullRange },
    cosited: {
      x: position === Position.vertical || position === Position.colocated,
      y: position === Position.colocated,
    },
  };
}

export function readSequenceHeader(bits: HeaderBits): SequenceHeader {
  const profile = bits.take(3);
  if (profile > MAX_PROFILE)
    throw unsupported(`The AV1 data is of profile ${profile}, which is not defined.`);
  bits.skip(1);
  const isReduced = bits.flag();
  const timing = readTiming(bits, isReduced);
  const [widthBits, heightBits] = bits.list(2, () => bits.take(4) + 1);
  const size = { width: bits.take(widthBits) + 1, height: bits.take(heightBits) + 1 };
  const frameIdDeltaBits = !isReduced && bits.flag() ? bits.take(4) + 2 : 0;
  const frameIdBits = frameIdDeltaBits && frameIdDeltaBits + bits.take(3) + 1;
  const superblock = bits.flag() ? 128 : 64;
  const [hasRecursiveIntra, hasEdgeFilter] = bits.list(2, () => bits.flag());
  const inter = readInterTools(bits, isReduced);
  const [hasSuperres, hasCdef, hasRestoration] = bits.list(3, () => bits.flag());
  const facts = readColourConfig(bits, profile, size);
  const hasSeparateChromaDeltas = facts.chroma !== undefined && bits.flag();
  const hasGrain = bits.flag();
  return {
    facts,
    isReduced,
    timing,
    widthBits,
    heightBits,
    frameIdBits,
    frameIdDeltaBits,
    superblock,
    hasRecursiveIntra,
    hasEdgeFilter,
    inter,
    hasSuperres,
    hasCdef,
    hasRestoration,
    hasSeparateChromaDeltas,
    hasGrain,
  };
}

export const planeCountOf = ({ facts }: SequenceHeader): number => (facts.chroma ? 3 : 1);

/** Whether an operating point with these `layers` has the unit's. */
export const includesLayer = (
  layers: number,
  { temporalId, spatialId }: { temporalId: number; spatialId: number },
): boolean => layers === 0 || ((layers >> temporalId) & (layers >> (spatialId + 8)) & 1) === 1;

/** How many frames `to` comes after `from`, by order hints, which wrap round. */
export function distanceBetween({ inter }: SequenceHeader, from: number, to: number): number {
  const spare = 32 - inter.orderHintBits;
  return inter.orderHintBits && ((to - from) << spare) >> spare;
}
