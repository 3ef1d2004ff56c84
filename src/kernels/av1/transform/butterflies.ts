// The one-dimensional inverse transforms of section 7.13.2, exact to the bit, on eight lines at once.
// `LINES` is the specification's array T, with a vector for each entry.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { ROW, splat } from '../samples';
import { DCT, IDENTITY } from './types';

/** The result is in the first entries. The ADST works in those from `ADST_WORK` on. */
export const LINES = memory.data(64 * 16, 16);
const ADST_WORK = 32;

const COSINE_BITS = 12;
const HALF = memory.data<i32>([2048, 2048, 2048, 2048], 16);

/** For each angle, in 128ths of a half turn: cos, -sin, sin, cos. */
const ROTATIONS = memory.data(128 * 8, 16);
for (let angle: usize = 0; angle < 128; angle++) {
  const cosine = <i16>nearest(Math.cos((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  const sine = <i16>nearest(Math.sin((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  store<i16>(ROTATIONS + 8 * angle, cosine);
  store<i16>(ROTATIONS + 8 * angle, -sine, 2);
  store<i16>(ROTATIONS + 8 * angle, sine, 4);
  store<i16>(ROTATIONS + 8 * angle, cosine, 6);
}

// prettier-ignore
const REVERSED_BITS = memory.data<u8>([
  0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
]);

/** The steps of section 7.13.2.6, multiplied out: a row for each output. */
// prettier-ignore
const ADST_4 = memory.data<i16>([
  1321, 3344, 3803, 2482, 2482, 3344, -1321, -3803, 3344, 0, -3344, 3344, 3803, -3344, 2482, -1321,
], 16);

/** What the result of the pass down the columns is shifted by. */
export const COLUMN_SHIFT = 4;

/** For `q15mulr`: a block that is twice as long as it is wide is first scaled by the square root of a half. */
export const ROOT_HALF = 2896 * 8;

/** Transform_Row_Shift of section 7.13.3. */
// @inline
export function rowShiftOf(log2Area: i32): i32 {
  return log2Area < 6 ? 0 : log2Area == 6 || log2Area & 1 ? 1 : 2;
}

/** The factor with which `q15mulr` is a rounding shift. */
// @inline
export function shiftFactor(shift: i32): v128 {
  return splat(1 << (15 - shift));
}

// @inline
function get(index: i32): v128 {
  return v128.load(LINES + 16 * <usize>index);
}

// @inline
function set(index: i32, value: v128): void {
  v128.store(LINES + 16 * <usize>index, value);
}

// @inline
function rounded(sums: v128): v128 {
  return i32x4.shr_s(i32x4.add(sums, v128.load(HALF)), COSINE_BITS);
}

// @inline
function weighed(low: v128, high: v128, factors: v128): v128 {
  return i16x8.narrow_i32x4_s(
    rounded(i32x4.dot_i16x8_s(low, factors)),
    rounded(i32x4.dot_i16x8_s(high, factors)),
  );
}

// @inline
function rotateInto(a: i32, b: i32, angle: i32, first: i32, second: i32): void {
  const low = zipLow16(get(a), get(b));
  const high = zipHigh16(get(a), get(b));
  set(first, weighed(low, high, v128.load32_splat(ROTATIONS + 8 * <usize>angle)));
  set(second, weighed(low, high, v128.load32_splat(ROTATIONS + 8 * <usize>angle + 4)));
}

/** B(a, b, angle, 0). */
// @inline
function rotate(a: i32, b: i32, angle: i32): void {
  rotateInto(a, b, angle, a, b);
}

/** B(a, b, angle, 1). */
// @inline
function reflect(a: i32, b: i32, angle: i32): void {
  rotateInto(a, b, angle, b, a);
}

/** H(a, b, 0). */
// @inline
function mix(a: i32, b: i32): void {
  const first = get(a);
  const second = get(b);
  set(a, i16x8.add_sat_s(first, second));
  set(b, i16x8.sub_sat_s(first, second));
}

/** Mixes `count` entries from `first` up with as many from the last down, and the next `count` mirrored. */
// @inline
function mixMirrored(first: i32, count: i32): void {
  for (let i = 0; i < count / 2; i++) {
    mix(first + i, first + count - 1 - i);
    mix(first + 2 * count - 1 - i, first + count + i);
  }
}

// Each DCT is the one of half its size, and these steps on the other half of the entries.

// prettier-ignore
function dct(log2: i32): void {
  reflect(0, 1, 32); rotate(2, 3, 48);
  mix(0, 3); mix(1, 2);
  if (log2 == 2) return;

  rotate(4, 7, 56); rotate(5, 6, 24);
  mix(4, 5); mix(7, 6);
  reflect(6, 5, 32);
  mix(0, 7); mix(1, 6); mix(2, 5); mix(3, 4);
  if (log2 == 3) return;

  rotate(8, 15, 60); rotate(9, 14, 28); rotate(10, 13, 44); rotate(11, 12, 12);
  mix(8, 9); mix(11, 10); mix(12, 13); mix(15, 14);
  reflect(14, 9, 48); reflect(13, 10, 112);
  mixMirrored(8, 4);
  reflect(13, 10, 32); reflect(12, 11, 32);
  for (let i = 0; i < 8; i++) mix(i, 15 - i);
  if (log2 == 4) return;

  rotate(16, 31, 62); rotate(17, 30, 30); rotate(18, 29, 46); rotate(19, 28, 14);
  rotate(20, 27, 54); rotate(21, 26, 22); rotate(22, 25, 38); rotate(23, 24, 6);
  for (let i = 16; i < 32; i += 4) mixMirrored(i, 2);
  reflect(30, 17, 56); reflect(29, 18, 120); reflect(26, 21, 24); reflect(25, 22, 88);
  mixMirrored(16, 4); mixMirrored(24, 4);
  reflect(29, 18, 48); reflect(28, 19, 48); reflect(27, 20, 112); reflect(26, 21, 112);
  mixMirrored(16, 8);
  for (let i = 0; i < 4; i++) reflect(27 - i, 20 + i, 32);
  for (let i = 0; i < 16; i++) mix(i, 31 - i);
}

// @inline
function weighedFour(first: v128, second: v128, factors: usize): v128 {
  const early = i32x4.dot_i16x8_s(first, v128.load32_splat(factors));
  return rounded(i32x4.add(early, i32x4.dot_i16x8_s(second, v128.load32_splat(factors, 4))));
}

// prettier-ignore
function adst4(from: usize): void {
  const a = v128.load(from), b = v128.load(from, ROW), c = v128.load(from, 2 * ROW), d = v128.load(from, 3 * ROW);
  for (let i = 0; i < 4; i++) {
    const factors = ADST_4 + 8 * <usize>i;
    const low = weighedFour(zipLow16(a, b), zipLow16(c, d), factors);
    set(i, i16x8.narrow_i32x4_s(low, weighedFour(zipHigh16(a, b), zipHigh16(c, d), factors)));
  }
}

/** The last steps of both larger ADSTs, on the eight entries from `at`. */
// prettier-ignore
function finishAdst(at: i32): void {
  mix(at, at + 4); mix(at + 1, at + 5); mix(at + 2, at + 6); mix(at + 3, at + 7);
  reflect(at + 4, at + 5, 48); reflect(at + 7, at + 6, 16);
  mix(at, at + 2); mix(at + 1, at + 3); mix(at + 4, at + 6); mix(at + 5, at + 7);
  reflect(at + 2, at + 3, 32); reflect(at + 6, at + 7, 32);
}

function adst(from: usize, log2: i32): void {
  const size = 1 << log2;
  for (let i = 0; i < size; i += 2) {
    set(ADST_WORK + i, v128.load(from + <usize>(size - 1 - i) * ROW));
    set(ADST_WORK + i + 1, v128.load(from + <usize>i * ROW));
    reflect(ADST_WORK + i, ADST_WORK + i + 1, 64 - (((2 * i + 1) * 32) >> log2));
  }
  if (size == 16) {
    for (let i = ADST_WORK; i < ADST_WORK + 8; i++) mix(i, i + 8);
    reflect(ADST_WORK + 8, ADST_WORK + 9, 56);
    reflect(ADST_WORK + 10, ADST_WORK + 11, 24);
    reflect(ADST_WORK + 13, ADST_WORK + 12, 8);
    reflect(ADST_WORK + 15, ADST_WORK + 14, 40);
    finishAdst(ADST_WORK + 8);
  }
  finishAdst(ADST_WORK);
  for (let i = 0; i < size; i++) {
    const value = get(ADST_WORK + ((<i32>load<u8>(REVERSED_BITS + <usize>(i ^ (i >> 1)))) >> (5 - log2)));
    set(i, i & 1 ? i16x8.sub_sat_s(i16x8.splat(0), value) : value);
  }
}

/** Multiplies by 5793, 8192 or 11586 4096ths: once or twice, and a fraction. */
function identity(from: usize, log2: i32): void {
  const fraction = splat(log2 == 2 ? 8 * (5793 - 4096) : log2 == 3 ? 0 : 8 * (11586 - 8192));
  for (let i = 0; i < 1 << log2; i++) {
    const value = v128.load(from + <usize>i * ROW);
    const whole = log2 == 2 ? value : i16x8.add_sat_s(value, value);
    set(i, i16x8.add_sat_s(whole, i16x8.q15mulr_sat_s(value, fraction)));
  }
}

/** Transforms eight columns of a block into `LINES`. */
export function inverseColumns(from: usize, log2: i32, basis: i32): void {
  if (basis == DCT) {
    for (let i = 0; i < 1 << log2; i++)
      set(i, v128.load(from + ((<usize>load<u8>(REVERSED_BITS + <usize>i)) >> (5 - log2)) * ROW));
    dct(log2);
  } else if (basis == IDENTITY) identity(from, log2);
  else if (log2 == 2) adst4(from);
  else adst(from, log2);
}

/** The same for the DCT of 64, whose last 32 coefficients are always 0. */
// prettier-ignore
export function inverseColumns64(from: usize): void {
  const zero = i16x8.splat(0);
  for (let i = 0; i < 32; i += 2) {
    const even = from + 2 * <usize>load<u8>(REVERSED_BITS + <usize>i) * ROW;
    set(i, v128.load(even)); set(i + 1, zero);
    set(i + 32, v128.load(even, ROW)); set(i + 33, zero);
  }
  dct(5);

  for (let i = 0; i < 16; i++) rotate(32 + i, 63 - i, 63 - 2 * <i32>load<u8>(REVERSED_BITS + <usize>i));
  for (let i = 32; i < 64; i += 4) mixMirrored(i, 2);
  reflect(62, 33, 60); reflect(61, 34, 124); reflect(58, 37, 28); reflect(57, 38, 92);
  reflect(54, 41, 44); reflect(53, 42, 108); reflect(50, 45, 12); reflect(49, 46, 76);
  for (let i = 32; i < 64; i += 8) mixMirrored(i, 4);
  reflect(61, 34, 56); reflect(60, 35, 56); reflect(59, 36, 120); reflect(58, 37, 120);
  reflect(53, 42, 24); reflect(52, 43, 24); reflect(51, 44, 88); reflect(50, 45, 88);
  mixMirrored(32, 8); mixMirrored(48, 8);
  for (let i = 0; i < 8; i++) reflect(59 - i, 36 + i, i < 4 ? 48 : 112);
  mixMirrored(32, 16);
  for (let i = 0; i < 8; i++) reflect(55 - i, 40 + i, 32);
  for (let i = 0; i < 32; i++) mix(i, 63 - i);
}
