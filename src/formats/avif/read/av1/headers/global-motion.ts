// The motion of a whole frame against each reference (sections 5.9.24 to 5.9.29).
import type { HeaderBits } from './bits.js';

export const Motion = { still: 0, translation: 1, rotation: 2, affine: 3 } as const;

const FRACTION_BITS = 16;
const ONE = 1 << FRACTION_BITS;

export interface GlobalMotion {
  readonly kind: number;
  /** gm_params: the offsets, and then the matrix by rows. */
  readonly warp: readonly number[];
}

export const NO_MOTION: GlobalMotion = { kind: Motion.still, warp: [0, 0, ONE, 0, 0, ONE] };

function readSubexponential(bits: HeaderBits, count: number): number {
  for (let passed = 0, width = 3; ; width += Number(passed > 2 ** width)) {
    if (count <= passed + 3 * 2 ** width) return passed + bits.below(count - passed);
    if (!bits.flag()) return passed + bits.take(width);
    passed += 2 ** width;
  }
}

/** A number from `-most` to `most`, whose code is the shorter the nearer it is to `expected`. */
function readNear(bits: HeaderBits, most: number, expected: number): number {
  const sign = expected > 0 ? -1 : 1;
  const centre = most + sign * expected;
  const code = readSubexponential(bits, 2 * most + 1);
  const value = code > 2 * centre ? code : centre + (code % 2 ? -(code + 1) / 2 : code / 2);
  return sign * (value - most);
}

export function readGlobalMotion(
  bits: HeaderBits,
  hasEighthVectors: boolean,
  previous = NO_MOTION,
): GlobalMotion {
  if (!bits.flag()) return NO_MOTION;
  const kind = bits.flag() ? Motion.rotation : bits.flag() ? Motion.translation : Motion.affine;
  const warp = [...NO_MOTION.warp];
  const read = (index: number, sizeBits: number, fractionBits: number): void => {
    const shift = FRACTION_BITS - fractionBits;
    warp[index] += readNear(bits, 2 ** sizeBits, (previous.warp[index] - warp[index]) >> shift) << shift;
  };
  if (kind !== Motion.translation) {
    for (const index of kind === Motion.affine ? [2, 3, 4, 5] : [2, 3]) read(index, 12, 15);
    if (kind === Motion.rotation) warp.splice(4, 2, -warp[3], warp[2]);
  }
  for (const index of [0, 1]) {
    if (kind === Motion.translation) read(index, hasEighthVectors ? 9 : 8, hasEighthVectors ? 3 : 2);
    else read(index, 12, 6);
  }
  return { kind, warp };
}
