// A frame's quantisers and segments (sections 5.9.12 to 5.9.14, 5.9.17 and 5.9.18).
import type { HeaderBits } from './bits.js';
import { planeCountOf, type SequenceHeader } from './sequence.js';

export const SEGMENTS = 8;
const FLAT_MATRIX = 15;

export interface Quantisers {
  readonly baseIndex: number;
  /** What each plane's indices differ from a block's by. */
  readonly planes: readonly { readonly dc: number; readonly ac: number }[];
  /** For each plane. Undefined where the matrix is flat. */
  readonly matrixLevels: readonly (number | undefined)[];
}

/** A feature that is off is undefined, or has no effect. */
export interface SegmentFeatures {
  readonly indexDelta: number;
  readonly levelDeltas: readonly number[];
  readonly reference?: number;
  readonly isSkipped: boolean;
  readonly hasGlobalMotion: boolean;
  /** Whether any is on. */
  readonly isActive: boolean;
}

export interface Segmentation {
  readonly isEnabled: boolean;
  readonly updatesMap: boolean;
  readonly predictsMap: boolean;
  readonly segments: readonly SegmentFeatures[];
}

/** By how many bits the changes from block to block are shifted. Undefined where there are none. */
export interface Deltas {
  readonly indexShift?: number;
  readonly levelShift?: number;
  readonly hasSeparateLevels: boolean;
}

const PLAIN: SegmentFeatures = {
  indexDelta: 0,
  levelDeltas: [0, 0, 0, 0],
  isSkipped: false,
  hasGlobalMotion: false,
  isActive: false,
};
const UNSEGMENTED: Segmentation = {
  isEnabled: false,
  updatesMap: false,
  predictsMap: false,
  segments: new Array<SegmentFeatures>(SEGMENTS).fill(PLAIN),
};

export function readQuantisers(bits: HeaderBits, sequence: SequenceHeader): Quantisers {
  const delta = (): number => (bits.flag() ? bits.signed(7) : 0);
  const baseIndex = bits.take(8);
  const planes = [{ dc: delta(), ac: 0 }];
  if (planeCountOf(sequence) > 1) {
    const isSeparate = sequence.hasSeparateChromaDeltas && bits.flag();
    const cb = { dc: delta(), ac: delta() };
    planes.push(cb, isSeparate ? { dc: delta(), ac: delta() } : cb);
  }
  const levels = bits.flag()
    ? bits.list(sequence.hasSeparateChromaDeltas ? 3 : 2, () => bits.take(4))
    : [FLAT_MATRIX];
  const matrixLevels = planes
    .map((_, plane) => levels[Math.min(plane, levels.length - 1)])
    .map((level) => (level < FLAT_MATRIX ? level : undefined));
  return { baseIndex, planes, matrixLevels };
}

function readFeatures(bits: HeaderBits): SegmentFeatures {
  const deltas = bits.list(5, (index) => {
    const width = index === 0 ? 8 : 6;
    return bits.flag() ? Math.max(bits.signed(1 + width), 1 - 2 ** width) : undefined;
  });
  const reference = bits.flag() ? bits.take(3) : undefined;
  const [isSkipped, hasGlobalMotion] = [bits.flag(), bits.flag()];
  const isActive =
    isSkipped || hasGlobalMotion || [reference, ...deltas].some((value) => value !== undefined);
  const [indexDelta, ...levelDeltas] = deltas.map((delta) => delta ?? 0);
  return { indexDelta, levelDeltas, reference, isSkipped, hasGlobalMotion, isActive };
}

/** `inherited` is that of the frame's primary reference. */
export function readSegmentation(bits: HeaderBits, inherited?: Segmentation): Segmentation {
  if (!bits.flag()) return UNSEGMENTED;
  const updatesMap = !inherited || bits.flag();
  const predictsMap = inherited !== undefined && updatesMap && bits.flag();
  const segments =
    inherited && !bits.flag() ? inherited.segments : bits.list(SEGMENTS, () => readFeatures(bits));
  return { isEnabled: true, updatesMap, predictsMap, segments };
}

export function readDeltas(bits: HeaderBits, { baseIndex }: Quantisers, hasBlockCopy: boolean): Deltas {
  const indexShift = baseIndex > 0 && bits.flag() ? bits.take(2) : undefined;
  const levelShift = indexShift !== undefined && !hasBlockCopy && bits.flag() ? bits.take(2) : undefined;
  return { indexShift, levelShift, hasSeparateLevels: levelShift !== undefined && bits.flag() };
}

export const isLossless = ({ baseIndex, planes }: Quantisers, { indexDelta }: SegmentFeatures): boolean =>
  baseIndex + indexDelta <= 0 && planes.every(({ dc, ac }) => dc === 0 && ac === 0);
