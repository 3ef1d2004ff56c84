// The settings of a frame's loop filter, CDEF and loop restoration (sections 5.9.11, 5.9.19 and 5.9.20).
import type { HeaderBits } from './bits.js';
import { planeCountOf, type SequenceHeader } from './sequence.js';

export interface LoopFilter {
  /** For luma's vertical and horizontal edges, for Cb and for Cr. */
  readonly levels: readonly number[];
  readonly sharpness: number;
  readonly usesDeltas: boolean;
  /** For intra prediction and each reference, and then for global and other motion. */
  readonly deltas: readonly number[];
}

export interface Cdef {
  readonly damping: number;
  readonly indexBits: number;
  /** For each index, luma's and chroma's: the primary strength times 4, and the secondary as it is coded. */
  readonly strengths: readonly (readonly [number, number])[];
}

export interface PlaneRestoration {
  /** As the kernels number them: 0 for none, then Wiener, self-guided and switchable. */
  readonly type: number;
  readonly unitLog2: number;
}

export const NO_LOOP_FILTER: LoopFilter = {
  levels: [0, 0, 0, 0],
  sharpness: 0,
  usesDeltas: false,
  deltas: [1, 0, 0, 0, -1, 0, -1, -1, 0, 0],
};

const RESTORATION_TYPES = [0, 3, 1, 2];

export function readLoopFilter(
  bits: HeaderBits,
  sequence: SequenceHeader,
  inherited = NO_LOOP_FILTER,
): LoopFilter {
  const luma = bits.list(2, () => bits.take(6));
  const hasChroma = planeCountOf(sequence) > 1 && luma[0] + luma[1] > 0;
  const levels = luma.concat(bits.list(2, () => (hasChroma ? bits.take(6) : 0)));
  const sharpness = bits.take(3);
  const usesDeltas = bits.flag();
  const updatesDeltas = usesDeltas && bits.flag();
  const deltas = inherited.deltas.map((delta) => (updatesDeltas && bits.flag() ? bits.signed(7) : delta));
  return { levels, sharpness, usesDeltas, deltas };
}

export function readCdef(bits: HeaderBits, sequence: SequenceHeader): Cdef {
  const damping = bits.take(2) + 3;
  const indexBits = bits.take(2);
  const strengths = bits.list(
    2 ** indexBits,
    () => [bits.take(6), planeCountOf(sequence) > 1 ? bits.take(6) : 0] as const,
  );
  return { damping, indexBits, strengths };
}

/** Undefined if no plane is restored. */
export function readRestoration(bits: HeaderBits, sequence: SequenceHeader): PlaneRestoration[] | undefined {
  const types = bits.list(planeCountOf(sequence), () => RESTORATION_TYPES[bits.take(2)]);
  if (!types.some(Boolean)) return undefined;
  const lumaLog2 = sequence.superblock === 128 || bits.flag() ? 7 + bits.take(1) : 6;
  const chromaLog2 =
    lumaLog2 - (sequence.facts.chroma?.y === 2 && types.slice(1).some(Boolean) ? bits.take(1) : 0);
  return types.map((type, plane) => ({ type, unitLog2: plane ? chromaLog2 : lumaLog2 }));
}
