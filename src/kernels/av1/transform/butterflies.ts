// The one-dimensional inverse transforms of section 7.13.2, exact to the bit, on several lines at once:
// eight if `Lane` is `i16`, which is enough for 8-bit samples, and four if it is `i32`.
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
/** The same for 32-bit lanes: cos, sin. */
const WIDE_ROTATIONS = memory.data(128 * 8, 16);
for (let angle: usize = 0; angle < 128; angle++) {
  const cosine = <i16>nearest(Math.cos((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  const sine = <i16>nearest(Math.sin((Math.PI * <f64>angle) / 128) * f64(1 << COSINE_BITS));
  store<i16>(ROTATIONS + 8 * angle, cosine);
  store<i16>(ROTATIONS + 8 * angle, -sine, 2);
  store<i16>(ROTATIONS + 8 * angle, sine, 4);
  store<i16>(ROTATIONS + 8 * angle, cosine, 6);
  store<i32>(WIDE_ROTATIONS + 8 * angle, cosine);
  store<i32>(WIDE_ROTATIONS + 8 * angle, sine, 4);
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

/** The least and the greatest value of a 32-bit lane. */
const LIMITS = memory.data(32, 16);

/** Sets how many bits the sums in 32-bit lanes are clamped to. */
// @inline
export function clampTo(bits: i32): void {
  v128.store(LIMITS, i32x4.splat(-1 << (bits - 1)));
  v128.store(LIMITS, i32x4.splat((1 << (bits - 1)) - 1), 16);
}

// @inline
export function clamped(values: v128): v128 {
  return i32x4.min_s(i32x4.max_s(values, v128.load(LIMITS)), v128.load(LIMITS, 16));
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
function rotateInto<Lane>(a: i32, b: i32, angle: i32, first: i32, second: i32): void {
  if (sizeof<Lane>() == 4) {
    const x = get(a);
    const y = get(b);
    const cosine = v128.load32_splat(WIDE_ROTATIONS + 8 * <usize>angle);
    const sine = v128.load32_splat(WIDE_ROTATIONS + 8 * <usize>angle + 4);
    set(first, rounded(i32x4.sub(i32x4.mul(x, cosine), i32x4.mul(y, sine))));
    set(second, rounded(i32x4.add(i32x4.mul(x, sine), i32x4.mul(y, cosine))));
    return;
  }
  const low = zipLow16(get(a), get(b));
  const high = zipHigh16(get(a), get(b));
  set(first, weighed(low, high, v128.load32_splat(ROTATIONS + 8 * <usize>angle)));
  set(second, weighed(low, high, v128.load32_splat(ROTATIONS + 8 * <usize>angle + 4)));
}

/** B(a, b, angle, 0). */
// @inline
function rotate<Lane>(a: i32, b: i32, angle: i32): void {
  rotateInto<Lane>(a, b, angle, a, b);
}

/** B(a, b, angle, 1). */
// @inline
function reflect<Lane>(a: i32, b: i32, angle: i32): void {
  rotateInto<Lane>(a, b, angle, b, a);
}

/** H(a, b, 0). */
// @inline
function mix<Lane>(a: i32, b: i32): void {
  const first = get(a);
  const second = get(b);
  set(a, sizeof<Lane>() == 4 ? clamped(i32x4.add(first, second)) : i16x8.add_sat_s(first, second));
  set(b, sizeof<Lane>() == 4 ? clamped(i32x4.sub(first, second)) : i16x8.sub_sat_s(first, second));
}

/** Mixes `count` entries from `first` up with as many from the last down, and the next `count` mirrored. */
// @inline
function mixMirrored<Lane>(first: i32, count: i32): void {
  for (let i = 0; i < count / 2; i++) {
    mix<Lane>(first + i, first + count - 1 - i);
    mix<Lane>(first + 2 * count - 1 - i, first + count + i);
  }
}

// Each DCT is the one of half its size, and these steps on the other half of the entries.

// prettier-ignore
function dct<Lane>(log2: i32): void {
  reflect<Lane>(0, 1, 32); rotate<Lane>(2, 3, 48);
  mix<Lane>(0, 3); mix<Lane>(1, 2);
  if (log2 == 2) return;

  rotate<Lane>(4, 7, 56); rotate<Lane>(5, 6, 24);
  mix<Lane>(4, 5); mix<Lane>(7, 6);
  reflect<Lane>(6, 5, 32);
  mix<Lane>(0, 7); mix<Lane>(1, 6); mix<Lane>(2, 5); mix<Lane>(3, 4);
  if (log2 == 3) return;

  rotate<Lane>(8, 15, 60); rotate<Lane>(9, 14, 28); rotate<Lane>(10, 13, 44); rotate<Lane>(11, 12, 12);
  mix<Lane>(8, 9); mix<Lane>(11, 10); mix<Lane>(12, 13); mix<Lane>(15, 14);
  reflect<Lane>(14, 9, 48); reflect<Lane>(13, 10, 112);
  mixMirrored<Lane>(8, 4);
  reflect<Lane>(13, 10, 32); reflect<Lane>(12, 11, 32);
  for (let i = 0; i < 8; i++) mix<Lane>(i, 15 - i);
  if (log2 == 4) return;

  rotate<Lane>(16, 31, 62); rotate<Lane>(17, 30, 30); rotate<Lane>(18, 29, 46); rotate<Lane>(19, 28, 14);
  rotate<Lane>(20, 27, 54); rotate<Lane>(21, 26, 22); rotate<Lane>(22, 25, 38); rotate<Lane>(23, 24, 6);
  for (let i = 16; i < 32; i += 4) mixMirrored<Lane>(i, 2);
  reflect<Lane>(30, 17, 56); reflect<Lane>(29, 18, 120); reflect<Lane>(26, 21, 24); reflect<Lane>(25, 22, 88);
  mixMirrored<Lane>(16, 4); mixMirrored<Lane>(24, 4);
  reflect<Lane>(29, 18, 48); reflect<Lane>(28, 19, 48); reflect<Lane>(27, 20, 112); reflect<Lane>(26, 21, 112);
  mixMirrored<Lane>(16, 8);
  for (let i = 0; i < 4; i++) reflect<Lane>(27 - i, 20 + i, 32);
  for (let i = 0; i < 16; i++) mix<Lane>(i, 31 - i);
}

// @inline
function weighedFour(first: v128, second: v128, factors: usize): v128 {
  const early = i32x4.dot_i16x8_s(first, v128.load32_splat(factors));
  return rounded(i32x4.add(early, i32x4.dot_i16x8_s(second, v128.load32_splat(factors, 4))));
}

// @inline
function times(values: v128, factor: usize): v128 {
  return i32x4.mul(values, i32x4.splat(load<i16>(factor)));
}

// prettier-ignore
function adst4<Lane>(from: usize): void {
  const a = v128.load(from), b = v128.load(from, ROW), c = v128.load(from, 2 * ROW), d = v128.load(from, 3 * ROW);
  for (let i = 0; i < 4; i++) {
    const factors = ADST_4 + 8 * <usize>i;
    if (sizeof<Lane>() == 4) {
      const early = i32x4.add(times(a, factors), times(b, factors + 2));
      set(i, rounded(i32x4.add(early, i32x4.add(times(c, factors + 4), times(d, factors + 6)))));
      continue;
    }
    const low = weighedFour(zipLow16(a, b), zipLow16(c, d), factors);
    set(i, i16x8.narrow_i32x4_s(low, weighedFour(zipHigh16(a, b), zipHigh16(c, d), factors)));
  }
}

/** The last steps of both larger ADSTs, on the eight entries from `at`. */
// prettier-ignore
function finishAdst<Lane>(at: i32): void {
  mix<Lane>(at, at + 4); mix<Lane>(at + 1, at + 5); mix<Lane>(at + 2, at + 6); mix<Lane>(at + 3, at + 7);
  reflect<Lane>(at + 4, at + 5, 48); reflect<Lane>(at + 7, at + 6, 16);
  mix<Lane>(at, at + 2); mix<Lane>(at + 1, at + 3); mix<Lane>(at + 4, at + 6); mix<Lane>(at + 5, at + 7);
  reflect<Lane>(at + 2, at + 3, 32); reflect<Lane>(at + 6, at + 7, 32);
}

function adst<Lane>(from: usize, log2: i32): void {
  const size = 1 << log2;
  for (let i = 0; i < size; i += 2) {
    set(ADST_WORK + i, v128.load(from + <usize>(size - 1 - i) * ROW));
    set(ADST_WORK + i + 1, v128.load(from + <usize>i * ROW));
    reflect<Lane>(ADST_WORK + i, ADST_WORK + i + 1, 64 - (((2 * i + 1) * 32) >> log2));
  }
  if (size == 16) {
    for (let i = ADST_WORK; i < ADST_WORK + 8; i++) mix<Lane>(i, i + 8);
    reflect<Lane>(ADST_WORK + 8, ADST_WORK + 9, 56);
    reflect<Lane>(ADST_WORK + 10, ADST_WORK + 11, 24);
    reflect<Lane>(ADST_WORK + 13, ADST_WORK + 12, 8);
    reflect<Lane>(ADST_WORK + 15, ADST_WORK + 14, 40);
    finishAdst<Lane>(ADST_WORK + 8);
  }
  finishAdst<Lane>(ADST_WORK);
  for (let i = 0; i < size; i++) {
    const value = get(ADST_WORK + ((<i32>load<u8>(REVERSED_BITS + <usize>(i ^ (i >> 1)))) >> (5 - log2)));
    set(i, i & 1 ? (sizeof<Lane>() == 4 ? i32x4.neg(value) : i16x8.sub_sat_s(i16x8.splat(0), value)) : value);
  }
}

/** Multiplies by 5793, 8192, 11586 or 16384 4096ths: a power of two, and a fraction. */
function identity<Lane>(from: usize, log2: i32): void {
  const part = log2 & 1 ? 0 : log2 == 2 ? 5793 - 4096 : 11586 - 8192;
  const doublings = (log2 - 1) >> 1;
  for (let i = 0; i < 1 << log2; i++) {
    const value = v128.load(from + <usize>i * ROW);
    if (sizeof<Lane>() == 4) {
      set(i, i32x4.add(i32x4.shl(value, doublings), rounded(i32x4.mul(value, i32x4.splat(part)))));
      continue;
    }
    const twice = i16x8.add_sat_s(value, value);
    const whole = doublings == 0 ? value : doublings == 1 ? twice : i16x8.add_sat_s(twice, twice);
    set(i, i16x8.add_sat_s(whole, i16x8.q15mulr_sat_s(value, splat(8 * part))));
  }
}

/** Transforms a vector's width of a block's columns into `LINES`. */
export function inverseColumns<Lane = i16>(from: usize, log2: i32, basis: i32): void {
  if (basis == DCT) {
    for (let i = 0; i < 1 << log2; i++)
      set(i, v128.load(from + ((<usize>load<u8>(REVERSED_BITS + <usize>i)) >> (5 - log2)) * ROW));
    dct<Lane>(log2);
  } else if (basis == IDENTITY) identity<Lane>(from, log2);
  else if (log2 == 2) adst4<Lane>(from);
  else adst<Lane>(from, log2);
}

/** The same for the DCT of 64, whose last 32 coefficients are always 0. */
// prettier-ignore
export function inverseColumns64<Lane = i16>(from: usize): void {
  const zero = i16x8.splat(0);
  for (let i = 0; i < 32; i += 2) {
    const even = from + 2 * <usize>load<u8>(REVERSED_BITS + <usize>i) * ROW;
    set(i, v128.load(even)); set(i + 1, zero);
    set(i + 32, v128.load(even, ROW)); set(i + 33, zero);
  }
  dct<Lane>(5);

  for (let i = 0; i < 16; i++) rotate<Lane>(32 + i, 63 - i, 63 - 2 * <i32>load<u8>(REVERSED_BITS + <usize>i));
  for (let i = 32; i < 64; i += 4) mixMirrored<Lane>(i, 2);
  reflect<Lane>(62, 33, 60); reflect<Lane>(61, 34, 124); reflect<Lane>(58, 37, 28); reflect<Lane>(57, 38, 92);
  reflect<Lane>(54, 41, 44); reflect<Lane>(53, 42, 108); reflect<Lane>(50, 45, 12); reflect<Lane>(49, 46, 76);
  for (let i = 32; i < 64; i += 8) mixMirrored<Lane>(i, 4);
  reflect<Lane>(61, 34, 56); reflect<Lane>(60, 35, 56); reflect<Lane>(59, 36, 120); reflect<Lane>(58, 37, 120);
  reflect<Lane>(53, 42, 24); reflect<Lane>(52, 43, 24); reflect<Lane>(51, 44, 88); reflect<Lane>(50, 45, 88);
  mixMirrored<Lane>(32, 8); mixMirrored<Lane>(48, 8);
  for (let i = 0; i < 8; i++) reflect<Lane>(59 - i, 36 + i, i < 4 ? 48 : 112);
  mixMirrored<Lane>(32, 16);
  for (let i = 0; i < 8; i++) reflect<Lane>(55 - i, 40 + i, 32);
  for (let i = 0; i < 32; i++) mix<Lane>(i, 63 - i);
}
