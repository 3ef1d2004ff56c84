// The inverse ADST (sections 7.13.2.4 to 7.13.2.9).
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { ROW } from '../samples';
import { difference, FIRST, get, rotated, rounded, SECOND, set, sum } from './lines';

/** The larger ones work in the entries of `LINES` from this one on. */
const WORK = 32;
/** The entry that each result of the ADST of 16 comes from. For that of 8, it is half of this. */
const SOURCES = memory.data<u8>([0, 8, 12, 4, 6, 14, 10, 2, 3, 11, 15, 7, 5, 13, 9, 1]);

/** The steps of section 7.13.2.6, multiplied out: a row for each output. */
// prettier-ignore
const ADST_4 = memory.data<i16>([
  1321, 3344, 3803, 2482, 2482, 3344, -1321, -3803, 3344, 0, -3344, 3344, 3803, -3344, 2482, -1321,
], 16);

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
export function adst4<Lane>(from: usize): void {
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

/** B(a, b, angle, 1) on two values, into the entries `a` and `b`. */
// @inline
function reflect<Lane>(a: i32, b: i32, first: v128, second: v128, angle: i32): void {
  set(b, rotated<Lane>(first, second, angle, FIRST));
  set(a, rotated<Lane>(first, second, angle, SECOND));
}

/** Mixes two entries with those `distance` further on, and then reflects the later ones. */
// prettier-ignore
// @inline
function turn<Lane>(a: i32, b: i32, distance: i32, angle: i32): void {
  const first = get(a), second = get(b), laterFirst = get(a + distance), laterSecond = get(b + distance);
  set(a, sum<Lane>(first, laterFirst));
  set(b, sum<Lane>(second, laterSecond));
  reflect<Lane>(a + distance, b + distance, difference<Lane>(first, laterFirst), difference<Lane>(second, laterSecond), angle);
}

/** The last steps of both sizes, on the eight entries from `at`. */
// prettier-ignore
// @inline
function finish<Lane>(at: i32): void {
  turn<Lane>(at, at + 1, 4, 48); turn<Lane>(at + 3, at + 2, 4, 16);
  turn<Lane>(at, at + 1, 2, 32); turn<Lane>(at + 4, at + 5, 2, 32);
}

/** For 8 and 16. */
// prettier-ignore
export function adst<Lane>(from: usize, log2: i32): void {
  const size = 1 << log2;
  for (let i = 0; i < size; i += 2) {
    const late = v128.load(from + <usize>(size - 1 - i) * ROW), early = v128.load(from + <usize>i * ROW);
    reflect<Lane>(WORK + i, WORK + i + 1, late, early, 64 - (((2 * i + 1) * 32) >> log2));
  }
  if (size == 16) {
    turn<Lane>(WORK, WORK + 1, 8, 56); turn<Lane>(WORK + 2, WORK + 3, 8, 24);
    turn<Lane>(WORK + 5, WORK + 4, 8, 8); turn<Lane>(WORK + 7, WORK + 6, 8, 40);
    finish<Lane>(WORK + 8);
  }
  finish<Lane>(WORK);
  for (let i = 0; i < size; i += 2) {
    const odd = get(WORK + (<i32>load<u8>(SOURCES + <usize>i, 1) >> (4 - log2)));
    set(i, get(WORK + (<i32>load<u8>(SOURCES + <usize>i) >> (4 - log2))));
    set(i + 1, sizeof<Lane>() == 4 ? i32x4.neg(odd) : i16x8.sub_sat_s(i16x8.splat(0), odd));
  }
}
