// VP8's inverse transforms, exact to the bit. They work on a pair: two blocks side by side, as four vectors
// of 16-bit values. Each vector has a row of the left block and then that row of the right one.
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../simd/lanes';

export const PAIR_BYTES = 64;

/** √2 cos(π/8) and √2 sin(π/8), less 1, in 65536ths. Each is given for the even lanes and for the odd ones. */
const COSINE: i16 = 20091;
const SINE = <i16>(35468 - 65536);
const FACTORS = memory.data<i16>([COSINE, 0, 0, COSINE, SINE, 0, 0, SINE], 16);

/** `x + (x * factor >> 16)`. No instruction gives the high half of a product without rounding it. */
// @inline
function scale(x: v128, factor: usize): v128 {
  const even = i32x4.shr_u(i32x4.dot_i16x8_s(x, v128.load32_splat(factor)), 16);
  const odd = i32x4.dot_i16x8_s(x, v128.load32_splat(factor, 4));
  return i16x8.add(x, v128.shuffle<i16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15));
}

/** Stores a pair with each of its blocks transposed. */
// @inline
function storeTransposed(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  const leftUpper = zipLow16(a, b);
  const leftLower = zipLow16(c, d);
  const rightUpper = zipHigh16(a, b);
  const rightLower = zipHigh16(c, d);
  const left01 = zipLow32(leftUpper, leftLower);
  const left23 = zipHigh32(leftUpper, leftLower);
  const right01 = zipLow32(rightUpper, rightLower);
  const right23 = zipHigh32(rightUpper, rightLower);
  v128.store(to, zipLow64(left01, right01));
  v128.store(to, zipHigh64(left01, right01), 16);
  v128.store(to, zipLow64(left23, right23), 32);
  v128.store(to, zipHigh64(left23, right23), 48);
}

/** Transforms the columns, shifts the result down and stores it transposed. */
// @inline
function dctPass(row0: v128, row1: v128, row2: v128, row3: v128, shift: i32, to: usize): void {
  const a = i16x8.add(row0, row2);
  const b = i16x8.sub(row0, row2);
  const c = i16x8.sub(scale(row1, FACTORS + 8), scale(row3, FACTORS));
  const d = i16x8.add(scale(row1, FACTORS), scale(row3, FACTORS + 8));
  storeTransposed(
    to,
    shifted(i16x8.add(a, d), shift),
    shifted(i16x8.add(b, c), shift),
    shifted(i16x8.sub(b, c), shift),
    shifted(i16x8.sub(a, d), shift),
  );
}

// @inline
function shifted(x: v128, shift: i32): v128 {
  return shift ? i16x8.shr_s(x, shift) : x;
}

/** Turns a pair of dequantised coefficients into the pair of residues at `to`. */
// @inline
export function inverseDctPair(row0: v128, row1: v128, row2: v128, row3: v128, to: usize): void {
  dctPass(row0, row1, row2, row3, 0, to);
  const rounded = i16x8.add(v128.load(to), i16x8.splat(4));
  dctPass(rounded, v128.load(to, 16), v128.load(to, 32), v128.load(to, 48), 3, to);
}

// @inline
function walshPass(row0: v128, row1: v128, row2: v128, row3: v128, shift: i32, to: usize): void {
  const a = i16x8.add(row0, row3);
  const b = i16x8.add(row1, row2);
  const c = i16x8.sub(row1, row2);
  const d = i16x8.sub(row0, row3);
  storeTransposed(
    to,
    shifted(i16x8.add(a, b), shift),
    shifted(i16x8.add(c, d), shift),
    shifted(i16x8.sub(a, b), shift),
    shifted(i16x8.sub(d, c), shift),
  );
}

/** Turns dequantised Y2 coefficients into the DC coefficients of the 16 luma blocks, as the pair at `to`. */
// @inline
export function inverseWalshPair(row0: v128, row1: v128, row2: v128, row3: v128, to: usize): void {
  walshPass(row0, row1, row2, row3, 0, to);
  const rounded = i16x8.add(v128.load(to), i16x8.splat(3));
  walshPass(rounded, v128.load(to, 16), v128.load(to, 32), v128.load(to, 48), 3, to);
}

/** Adds a pair of residues to the 8x4 pixels at `to`. */
// @inline
export function addResiduePair(pair: usize, to: usize, stride: usize): void {
  addTwoRows(pair, to, to + stride);
  addTwoRows(pair + 32, to + 2 * stride, to + 3 * stride);
}

// @inline
function addTwoRows(residues: usize, upper: usize, lower: usize): void {
  const pixels = i8x16.narrow_i16x8_u(
    i16x8.add(v128.load8x8_u(upper), v128.load(residues)),
    i16x8.add(v128.load8x8_u(lower), v128.load(residues, 16)),
  );
  v128.store64_lane(upper, pixels, 0);
  v128.store64_lane(lower, pixels, 1);
}
