// The matrices of the forward transforms.
import { ROW } from '../samples';
import { LARGE_LOG2, MAX_LOG2, MIN_LOG2 } from '../shapes';
import { PAIR_ROW } from './products';
import { ADST, DCT, IDENTITY } from './types';

export const BASIS_BITS = 14;
export const LEAST_FOLDED_LOG2 = 4;

/** The identity and the ADST have 32 rows each, and then comes the DCT. A size's start at the row of that number. */
const BASIS_ROWS = 32 + 32 + 64;
/** A row for each frequency. The DCT of 64 is only there folded, with its first 32. */
const BASES = memory.data(BASIS_ROWS * <i32>ROW, 16);
/** The same transposed, as right-hand matrices. */
const PAIRED_BASES = memory.data((BASIS_ROWS / 2) * <i32>PAIR_ROW, 16);
/** Half of each DCT from 16 up, as both kinds of matrix, with the even frequencies before the odd ones. */
const FOLDED_BASES = memory.data(96 * <i32>ROW, 16);
const FOLDED_PAIRED_BASES = memory.data(32 * <i32>PAIR_ROW, 16);

// @inline
function firstRowOf(basis: i32, log2: i32): usize {
  return <usize>((basis == DCT ? 64 : 16 * basis) + (1 << log2));
}

// @inline
export function basisOf(basis: i32, log2: i32): usize {
  return BASES + firstRowOf(basis, log2) * ROW;
}

// @inline
export function pairedBasisOf(basis: i32, log2: i32): usize {
  return PAIRED_BASES + firstRowOf(basis, log2) * (PAIR_ROW / 2);
}

// @inline
export function foldedBasisOf(log2: i32): usize {
  return FOLDED_BASES + (ROW << log2);
}

// @inline
export function foldedPairedBasisOf(log2: i32): usize {
  return FOLDED_PAIRED_BASES + ((PAIR_ROW / 4) << log2);
}

function orthonormal(basis: i32, size: f64, frequency: f64, at: f64): f64 {
  if (basis == IDENTITY) return frequency == at ? 1 : 0;
  if (basis == DCT)
    return Math.sqrt((frequency ? 2 : 1) / size) * Math.cos((Math.PI * (at + 0.5) * frequency) / size);
  if (size == 4) return (Math.sin((Math.PI * (2 * frequency + 1) * (at + 1)) / 9) * 2) / 3;
  return Math.sqrt(2 / size) * Math.sin((Math.PI * (at + 0.5) * (frequency + 0.5)) / size);
}

function buildBasis(basis: i32, log2: i32): void {
  const size: usize = 1 << log2;
  for (let frequency: usize = 0; frequency < min<usize>(size, 32); frequency++) {
    for (let at: usize = 0; at < size; at++) {
      const value = <i16>nearest(orthonormal(basis, size, frequency, at) * f64(1 << BASIS_BITS));
      if (log2 < MAX_LOG2) {
        store<i16>(basisOf(basis, log2) + frequency * ROW + 2 * at, value);
        store<i16>(pairedBasisOf(basis, log2) + (at >> 1) * PAIR_ROW + 4 * frequency + 2 * (at & 1), value);
      }
      if (basis != DCT || log2 < LEAST_FOLDED_LOG2 || at >= size / 2) continue;
      const sorted = (frequency >> 1) + (frequency & 1) * (min<usize>(size, 32) / 2);
      store<i16>(foldedBasisOf(log2) + sorted * ROW + 2 * at, value);
      store<i16>(foldedPairedBasisOf(log2) + (at >> 1) * PAIR_ROW + 4 * sorted + 2 * (at & 1), value);
    }
  }
}

// Only the DCT comes in the large sizes.
for (let log2 = MIN_LOG2; log2 <= MAX_LOG2; log2++) {
  buildBasis(DCT, log2);
  if (log2 >= LARGE_LOG2) continue;
  buildBasis(IDENTITY, log2);
  buildBasis(ADST, log2);
}
