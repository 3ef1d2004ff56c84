// Inverse DCTs that give 8, 4, 2 or 1 samples a side from that many of the lowest frequencies.
// Each turns a run of `count` blocks into rows at `to`. `quant` is laid out like a block, and repeats to fill
// a vector. The order of a block's coefficients suits its kernel: see `slotOf` in scale.ts.
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from '../../simd/lanes';

const COSINE_BITS = 14;
/** Fraction bits between the passes. */
const PASS_BITS = 3;
const FIRST_SHIFT = COSINE_BITS - PASS_BITS;
const SECOND_SHIFT = COSINE_BITS + PASS_BITS;
const FIRST_BIAS = 1 << (FIRST_SHIFT - 1);
/** Rounds, and adds the level shift of 128. */
const SECOND_BIAS = 257 << (SECOND_SHIFT - 1);

// cos(n * pi / 16) / 2
const C1: i16 = 8035;
const C2: i16 = 7568;
const C3: i16 = 6811;
const C4: i16 = 5793;
const C5: i16 = 4551;
const C6: i16 = 3135;
const C7: i16 = 1598;

// Pairs of weights, for frequencies (0, 4), (2, 6), and then (1, 3) and (5, 7) for each of four outputs.
// prettier-ignore
const WEIGHTS = memory.data<i16>([
  C4, C4, C4, -C4, C2, C6, C6, -C2,
  C1, C3, C5, C7, C3, -C7, -C1, -C5, C5, -C1, C7, C3, C7, -C5, C3, -C1,
], 16);

const TRANSPOSE_4X4 = memory.data<u8>([0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15], 16);
const ROWS_OF_2X2 = memory.data<u8>([0, 2, 1, 3, 4, 6, 5, 7, 0, 0, 0, 0, 0, 0, 0, 0], 16);

/** The results of a pass: eight rows of eight 32-bit sums. */
const SCRATCH = memory.data(256, 16);

// @inline
function weigh(pairs: v128, index: usize): v128 {
  return i32x4.dot_i16x8_s(pairs, v128.load32_splat(WEIGHTS + 4 * index));
}

// @inline
function storeButterfly(to: usize, index: usize, even: v128, odd: v128, shift: i32): void {
  v128.store(to + 32 * index, i32x4.shr_s(i32x4.add(even, odd), shift));
  v128.store(to + 32 * (7 - index), i32x4.shr_s(i32x4.sub(even, odd), shift));
}

/** An 8-point transform of four lanes, from pairs of frequencies to eight 32-bit vectors, 32 bytes apart. */
// @inline
function transformHalf(f04: v128, f26: v128, f13: v128, f57: v128, bias: v128, shift: i32, to: usize): void {
  const sum = i32x4.add(weigh(f04, 0), bias);
  const difference = i32x4.add(weigh(f04, 1), bias);
  const outer = weigh(f26, 2);
  const inner = weigh(f26, 3);
  storeButterfly(to, 0, i32x4.add(sum, outer), i32x4.add(weigh(f13, 4), weigh(f57, 5)), shift);
  storeButterfly(to, 1, i32x4.add(difference, inner), i32x4.add(weigh(f13, 6), weigh(f57, 7)), shift);
  storeButterfly(to, 2, i32x4.sub(difference, inner), i32x4.add(weigh(f13, 8), weigh(f57, 9)), shift);
  storeButterfly(to, 3, i32x4.sub(sum, outer), i32x4.add(weigh(f13, 10), weigh(f57, 11)), shift);
}

// @inline
function result(index: usize): v128 {
  return i16x8.narrow_i32x4_s(v128.load(SCRATCH + 32 * index), v128.load(SCRATCH + 32 * index, 16));
}

// @inline
function dequantised(block: usize, quant: usize, index: usize): v128 {
  return i16x8.mul(v128.load(block + 16 * index), v128.load(quant + 16 * index));
}

/** The second pass for four columns. Each argument is a column's four pairs of vertical frequencies. */
// @inline
function transformColumns(a: v128, b: v128, c: v128, d: v128, bias: v128, to: usize): void {
  const abLow = zipLow32(a, b);
  const cdLow = zipLow32(c, d);
  const abHigh = zipHigh32(a, b);
  const cdHigh = zipHigh32(c, d);
  transformHalf(
    zipLow64(abLow, cdLow),
    zipHigh64(abLow, cdLow),
    zipLow64(abHigh, cdHigh),
    zipHigh64(abHigh, cdHigh),
    bias,
    SECOND_SHIFT,
    to,
  );
}

// @inline
function storeTwoRows(to: usize, stride: usize, row: usize): void {
  const bytes = i8x16.narrow_i16x8_u(result(row), result(row + 1));
  v128.store64_lane(to + row * stride, bytes, 0);
  v128.store64_lane(to + (row + 1) * stride, bytes, 1);
}

// @inline
function isFlat(block: usize): bool {
  let others = v128.or(i16x8.replace_lane(v128.load(block), 0, 0), v128.load(block, 16));
  others = v128.or(
    v128.or(others, v128.load(block, 32)),
    v128.or(v128.load(block, 48), v128.load(block, 64)),
  );
  return !v128.any_true(
    v128.or(v128.or(others, v128.load(block, 80)), v128.or(v128.load(block, 96), v128.load(block, 112))),
  );
}

export function inverseDct8(block: usize, count: usize, quant: usize, to: usize, stride: usize): void {
  const firstBias = i32x4.splat(FIRST_BIAS);
  const secondBias = i32x4.splat(SECOND_BIAS);
  for (const end = to + 8 * count; to < end; to += 8, block += 128) {
    if (isFlat(block)) {
      const level = min(max(((<i32>load<i16>(block) * <i32>load<i16>(quant) + 4) >> 3) + 128, 0), 255);
      for (let row: usize = 0; row < 8; row++) store<u64>(to + row * stride, <u64>level * 0x0101010101010101);
      continue;
    }
    for (let half: usize = 0; half < 2; half++) {
      const from = block + 64 * half;
      const by = quant + 64 * half;
      transformHalf(
        dequantised(from, by, 0),
        dequantised(from, by, 1),
        dequantised(from, by, 2),
        dequantised(from, by, 3),
        firstBias,
        FIRST_SHIFT,
        SCRATCH + 16 * half,
      );
    }
    const x4 = result(4);
    const x5 = result(5);
    const x6 = result(6);
    const x7 = result(7);
    transformColumns(result(0), result(1), result(2), result(3), secondBias, SCRATCH);
    transformColumns(x4, x5, x6, x7, secondBias, SCRATCH + 16);
    storeTwoRows(to, stride, 0);
    storeTwoRows(to, stride, 2);
    storeTwoRows(to, stride, 4);
    storeTwoRows(to, stride, 6);
  }
}

// @inline
function narrowed(a: v128, b: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
}

export function inverseDct4(block: usize, count: usize, quant: usize, to: usize, stride: usize): void {
  const firstBias = i32x4.splat(FIRST_BIAS);
  const secondBias = i32x4.splat(SECOND_BIAS);
  const transpose = v128.load(TRANSPOSE_4X4);
  for (const end = to + 4 * count; to < end; to += 4, block += 32) {
    // Down the columns: the 4-point transform is the even half of the 8-point one.
    let evens = dequantised(block, quant, 0);
    let odds = dequantised(block, quant, 1);
    let sum = i32x4.add(weigh(evens, 0), firstBias);
    let difference = i32x4.add(weigh(evens, 1), firstBias);
    let outer = weigh(odds, 2);
    let inner = weigh(odds, 3);
    const rows02 = narrowed(i32x4.add(sum, outer), i32x4.sub(difference, inner), FIRST_SHIFT);
    const rows13 = narrowed(i32x4.add(difference, inner), i32x4.sub(sum, outer), FIRST_SHIFT);
    // Along the rows.
    evens = zipLow64(zipLow32(rows02, rows13), zipHigh32(rows02, rows13));
    odds = zipHigh64(zipLow32(rows02, rows13), zipHigh32(rows02, rows13));
    sum = i32x4.add(weigh(evens, 0), secondBias);
    difference = i32x4.add(weigh(evens, 1), secondBias);
    outer = weigh(odds, 2);
    inner = weigh(odds, 3);
    const columns = i8x16.narrow_i16x8_u(
      narrowed(i32x4.add(sum, outer), i32x4.add(difference, inner), SECOND_SHIFT),
      narrowed(i32x4.sub(difference, inner), i32x4.sub(sum, outer), SECOND_SHIFT),
    );
    const rows = i8x16.swizzle(columns, transpose);
    v128.store32_lane(to, rows, 0);
    v128.store32_lane(to + stride, rows, 1);
    v128.store32_lane(to + 2 * stride, rows, 2);
    v128.store32_lane(to + 3 * stride, rows, 3);
  }
}

/** At 2 samples a side and at 1, every weight is 1/8 or -1/8. */
// @inline
function eighthsToBytes(sums: v128, bias: v128): v128 {
  const levels = i16x8.shr_s(i16x8.add_sat_s(sums, bias), 3);
  return i8x16.narrow_i16x8_u(levels, levels);
}

const EIGHTHS_BIAS: i16 = 1028;

// @inline
function sumsThenDifferences(pairs: v128, signs: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.extadd_pairwise_i16x8_s(pairs), i32x4.dot_i16x8_s(pairs, signs));
}

/** Two blocks at a time. */
export function inverseDct2(block: usize, count: usize, quant: usize, to: usize, stride: usize): void {
  const signs = i32x4.splat(-0xffff);
  const bias = i16x8.splat(EIGHTHS_BIAS);
  const order = v128.load(ROWS_OF_2X2);
  for (const end = to + 2 * count; to < end; to += 4, block += 16) {
    const sums = sumsThenDifferences(sumsThenDifferences(dequantised(block, quant, 0), signs), signs);
    const rows = i8x16.swizzle(eighthsToBytes(sums, bias), order);
    v128.store32_lane(to, rows, 0);
    v128.store32_lane(to + stride, rows, 1);
  }
}

/** Eight blocks at a time. */
export function inverseDct1(block: usize, count: usize, quant: usize, to: usize): void {
  const bias = i16x8.splat(EIGHTHS_BIAS);
  for (const end = to + count; to < end; to += 8, block += 16) {
    v128.store64_lane(to, eighthsToBytes(dequantised(block, quant, 0), bias), 0);
  }
}
