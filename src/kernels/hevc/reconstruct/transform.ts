// The inverse transforms (8.6.4.2), as products with their matrices that leave out the rows and columns of zeros.
//
// A pass transforms each column of a block and writes it as a row, so two passes give the residual. Rows are taken
// in groups of four, as an even pair and an odd pair, since one instruction multiplies a pair. The even pair adds the
// same to both halves of the result and the odd pair the opposite, so only the first half is worked out.
import { zipHigh16, zipLow16 } from '../../simd/lanes';
import { storeHalves } from '../lanes';
import { planeOf } from '../picture';
import { count, Tool } from '../tools';
import { BLOCK_BYTES, COEFFICIENTS, fillBlock, ROW_BYTES } from './blocks';

const FIRST_SHIFT = 7;

/** The magnitudes in transMatrix, by their angle in 64ths of pi. The first is that of the DC row. */
// prettier-ignore
const COSINES = memory.data<u8>([
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18, 13, 9, 4, 0,
]);

/** A group has 128 bytes: for each 4 results, the weights of the even pair and then those of the odd pair. */
const GROUP_BYTES = 128;
const DST = memory.data<i16>([29, 84, 55, -29, 74, -74, 84, 55, 74, 55, 74, -84, 0, 74, -74, -29], 16);
const DCTS = memory.data((1 + 2 + 4 + 8) * GROUP_BYTES, 64);

/** For each group of rows, 32 even pairs and then 32 odd ones. */
const PAIRS = memory.data(BLOCK_BYTES, 64);
const ODD_PAIRS = 2 * ROW_BYTES;
const TURNED = memory.data(BLOCK_BYTES, 64);

// @inline
function dctOf(size: i32): usize {
  return DCTS + ((size >> 2) - 1) * GROUP_BYTES;
}

function cosine(angle: i32): i32 {
  const folded = min(angle & 127, 128 - (angle & 127));
  return folded > 32 ? -(<i32>load<u8>(COSINES + 64 - folded)) : <i32>load<u8>(COSINES + folded);
}

export function buildBases(): void {
  for (let size = 4; size <= 32; size *= 2) {
    for (let row = 0; row < size; row++) {
      const pair = dctOf(size) + (row >> 2) * GROUP_BYTES + 16 * (row & 1) + (row & 2);
      for (let x = 0; x < max(size / 2, 4); x++)
        store<i16>(pair + 32 * (x >> 2) + 4 * (x & 3), cosine((2 * x + 1) * row * (32 / size)));
    }
  }
}

// @inline
function narrowed(low: v128, high: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

// @inline
function weigh(sum: v128, pair: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pair, weights));
}

/** Transforms the first two columns of the pairs, or the last two. */
// @inline
function twoColumns(even: v128, odd: v128, last: bool, basis: usize, shift: i32): v128 {
  const rounding = i32x4.splat(1 << (shift - 1));
  const evenA = last ? v128.shuffle<i32>(even, even, 2, 2, 2, 2) : v128.shuffle<i32>(even, even, 0, 0, 0, 0);
  const evenB = last ? v128.shuffle<i32>(even, even, 3, 3, 3, 3) : v128.shuffle<i32>(even, even, 1, 1, 1, 1);
  const oddA = last ? v128.shuffle<i32>(odd, odd, 2, 2, 2, 2) : v128.shuffle<i32>(odd, odd, 0, 0, 0, 0);
  const oddB = last ? v128.shuffle<i32>(odd, odd, 3, 3, 3, 3) : v128.shuffle<i32>(odd, odd, 1, 1, 1, 1);
  const a = weigh(weigh(rounding, evenA, v128.load(basis)), oddA, v128.load(basis, 16));
  return narrowed(a, weigh(weigh(rounding, evenB, v128.load(basis)), oddB, v128.load(basis, 16)), shift);
}

// @inline
function transform4x4(basis: usize, shift: i32, to: usize): void {
  let even = zipLow16(v128.load(COEFFICIENTS), v128.load(COEFFICIENTS, 2 * ROW_BYTES));
  let odd = zipLow16(v128.load(COEFFICIENTS, ROW_BYTES), v128.load(COEFFICIENTS, 3 * ROW_BYTES));
  for (let row = 0; row < 4; row++) store<u64>(COEFFICIENTS + row * ROW_BYTES, 0);
  const upper = twoColumns(even, odd, false, basis, FIRST_SHIFT);
  const lower = twoColumns(even, odd, true, basis, FIRST_SHIFT);
  even = zipLow16(upper, lower);
  odd = zipHigh16(upper, lower);
  storeHalves(to, ROW_BYTES, twoColumns(even, odd, false, basis, shift));
  storeHalves(to + 2 * ROW_BYTES, ROW_BYTES, twoColumns(even, odd, true, basis, shift));
}

// @inline
function pairRow(from: usize, to: usize, clear: bool): void {
  const first = v128.load(from);
  const second = v128.load(from, 2 * ROW_BYTES);
  v128.store(to, zipLow16(first, second));
  v128.store(to, zipHigh16(first, second), 16);
  if (!clear) return;
  v128.store(from, i16x8.splat(0));
  v128.store(from, i16x8.splat(0), 2 * ROW_BYTES);
}

// @inline
function pairRows(block: usize, rows: i32, columns: i32, clear: bool): void {
  for (let at = 0; at < rows * ROW_BYTES; at += 4 * ROW_BYTES) {
    for (let x = 0; x < columns; x += 8) {
      pairRow(block + at + 2 * x, PAIRS + at + 4 * x, clear);
      pairRow(block + at + 2 * x + ROW_BYTES, PAIRS + at + 4 * x + ODD_PAIRS, clear);
    }
  }
}

// @inline
function mirrored(even: v128, odd: v128): v128 {
  const difference = i32x4.sub(even, odd);
  return v128.shuffle<i32>(difference, difference, 3, 2, 1, 0);
}

/** Writes 8 results at `front`, and the 8 that mirror them at `back`. */
// @inline
function storeBoth(front: usize, back: usize, e0: v128, o0: v128, e1: v128, o1: v128, shift: i32): void {
  v128.store(front, narrowed(i32x4.add(e0, o0), i32x4.add(e1, o1), shift));
  v128.store(back, narrowed(mirrored(e1, o1), mirrored(e0, o0), shift));
}

/** `size` is a constant where this is inlined, so that only the sums that it needs are kept. */
// @inline
function pass(size: i32, rows: i32, columns: i32, shift: i32, to: usize): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const end = dctOf(size) + (rows >> 2) * GROUP_BYTES;
  for (let column = PAIRS; column < PAIRS + 4 * columns; column += 4, to += ROW_BYTES) {
    let e0 = rounding, e1 = rounding, e2 = rounding, e3 = rounding; // prettier-ignore
    let o0 = i32x4.splat(0), o1 = o0, o2 = o0, o3 = o0; // prettier-ignore
    let pairs = column;
    let weights = dctOf(size);
    do {
      const even = v128.load32_splat(pairs);
      const odd = v128.load32_splat(pairs, ODD_PAIRS);
      e0 = weigh(e0, even, v128.load(weights));
      o0 = weigh(o0, odd, v128.load(weights, 16));
      if (size > 8) {
        e1 = weigh(e1, even, v128.load(weights, 32));
        o1 = weigh(o1, odd, v128.load(weights, 48));
      }
      if (size > 16) {
        e2 = weigh(e2, even, v128.load(weights, 64));
        o2 = weigh(o2, odd, v128.load(weights, 80));
        e3 = weigh(e3, even, v128.load(weights, 96));
        o3 = weigh(o3, odd, v128.load(weights, 112));
      }
      pairs += 4 * ROW_BYTES;
      weights += GROUP_BYTES;
    } while (weights < end);
    if (size == 8) v128.store(to, narrowed(i32x4.add(e0, o0), mirrored(e0, o0), shift));
    else storeBoth(to, to + 2 * size - 16, e0, o0, e1, o1, shift);
    if (size == 32) storeBoth(to + 16, to + 32, e2, o2, e3, o3, shift);
  }
}

function pass8(rows: i32, columns: i32, shift: i32, to: usize): void {
  pass(8, rows, columns, shift, to);
}

function pass16(rows: i32, columns: i32, shift: i32, to: usize): void {
  pass(16, rows, columns, shift, to);
}

function pass32(rows: i32, columns: i32, shift: i32, to: usize): void {
  pass(32, rows, columns, shift, to);
}

// @inline
function passOf(size: i32, rows: i32, columns: i32, shift: i32, to: usize): void {
  if (size == 8) pass8(rows, columns, shift, to);
  else if (size == 16) pass16(rows, columns, shift, to);
  else pass32(rows, columns, shift, to);
}

/** `coded` has bit 8 * y + x for each sub-block with coefficients. It is 0 if there is only the DC coefficient. */
export function inverseTransform(component: i32, log2Size: i32, coded: u64, to: usize): void {
  const shift = 20 - planeOf(component).bitDepth;
  if (log2Size == 2) {
    count(component ? Tool.Dct4 : Tool.Dst);
    return transform4x4(component ? dctOf(4) : DST, shift, to);
  }
  if (!coded) {
    count(Tool.DcOnly);
    const level = (64 * ((<i32>load<i16>(COEFFICIENTS) + 1) >> 1) + (1 << (shift - 1))) >> shift;
    store<i16>(COEFFICIENTS, 0);
    return fillBlock(to, ROW_BYTES, 1 << log2Size, 1 << log2Size, i16x8.splat(<i16>level));
  }
  count(Tool.Dct4 + log2Size - 2);
  const rows = 4 * (8 - ((<i32>clz(coded)) >> 3));
  let merged = <u32>(coded | (coded >> 32));
  merged |= merged >> 16;
  const columns = 4 * (32 - clz((merged | (merged >> 8)) & 0xff));
  const size = 1 << log2Size;
  pairRows(COEFFICIENTS, rows, columns, true);
  passOf(size, rows, columns, FIRST_SHIFT, TURNED);
  pairRows(TURNED, columns, size, false);
  passOf(size, columns, size, shift, to);
}
