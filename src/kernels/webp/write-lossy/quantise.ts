// Chooses a block's levels for the least cost in bits and distortion together.

import { ZERO } from '../../simd/lanes';
import { EMPTY_COST, END_COST, LARGEST_PRICED, START_COST } from './costs';
import {
  COARSE_PRICES,
  COST_BAND_BYTES,
  COST_ROW_BYTES,
  FINE_PRICES,
  RECIPROCALS,
  STEPS,
  THRESHOLDS,
} from './frame';
import { LEVELS_END } from './tokens';

const Z = ZERO;

/** Swizzles of a block's two vectors into the order of coding: two for the first eight, two for the rest. */
// prettier-ignore
const TO_CODING_ORDER = memory.data<u8>([
  0, 1, 8, 9, 2, 3, 4, 5, 10, 11, Z, Z, Z, Z, Z, Z,   Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, 0, 1, 8, 9, 2, 3,
  12, 13, 6, 7, 14, 15, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z,   Z, Z, Z, Z, Z, Z, 4, 5, 10, 11, 12, 13, 6, 7, 14, 15,
], 16);

/** The same from the order of coding to rows. */
// prettier-ignore
const TO_ROWS = memory.data<u8>([
  0, 1, 2, 3, 10, 11, 12, 13, 4, 5, 8, 9, 14, 15, Z, Z,   Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, 8, 9,
  6, 7, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z, Z,   Z, Z, 0, 1, 6, 7, 10, 11, 2, 3, 4, 5, 12, 13, 14, 15,
], 16);

const B = <u16>COST_BAND_BYTES;
/** Where the costs of each position's band begin. */
// prettier-ignore
const BAND_COSTS = memory.data<u16>([0, B, 2 * B, 3 * B, 6 * B, 4 * B, 5 * B, 6 * B, 6 * B, 6 * B, 6 * B, 6 * B, 6 * B, 6 * B, 6 * B, 7 * B, 8 * B], 16);

const POSITION_BITS = memory.data<u16>(
  [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768],
  16,
);

/** Added to a float from 0 to 2^23, this leaves it rounded in the low bits. The other is the most that an error costs. */
const FLOATS = memory.data<f32>([8388608, 4194304], 16);
const SHORTS = memory.data<i16>([1, 2, <i16>LARGEST_PRICED, <i16>COST_ROW_BYTES], 16);

// For each position: the nearest level, and what it and the one below gain in distortion over a zero.
const UPPER_LEVELS = memory.data(32, 16);
const UPPER_ERRORS = memory.data(64, 16);
const LOWER_ERRORS = memory.data(64, 16);
/** For each position and of both levels: the place of its cost in a row, and the row that it leads to. */
const UPPER_ENTRIES = memory.data(32, 16);
const LOWER_ENTRIES = memory.data(32, 16);
const UPPER_ROWS = memory.data(32, 16);
const LOWER_ROWS = memory.data(32, 16);

/** After `quantise`, where the levels say what the block would cost in distortion without any of them. */
export const DROPPED_COST = LEVELS_END + 4;

/** A path is its cost, above a bit for each position where it takes the upper level. */
const PATH_BITS: i64 = 17;

/** Half a bit for having any level, since such a block also predicts its neighbours better. */
const KEEPING_BONUS: i64 = 128;

// @inline
function reorder(first: v128, second: v128, masks: usize): v128 {
  return v128.or(i8x16.swizzle(first, v128.load(masks)), i8x16.swizzle(second, v128.load(masks, 16)));
}

// @inline
export function sumOfLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 2, 3));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

// @inline
function priceOf(quantiser: usize, fine: v128, coarse: v128): v128 {
  return f32x4.add(
    f32x4.mul(v128.load(quantiser, FINE_PRICES), fine),
    f32x4.mul(v128.load(quantiser, COARSE_PRICES), coarse),
  );
}

// @inline
function inSteps(sizes: v128, quantiser: usize): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(sizes), v128.load(quantiser, RECIPROCALS));
}

/** As an integer, plus the bits of `rounder`. */
// @inline
function distortion(error: v128, price: v128, rounder: v128): v128 {
  return f32x4.add(
    f32x4.pmin(f32x4.mul(f32x4.mul(error, error), price), v128.load32_splat(FLOATS, 4)),
    rounder,
  );
}

/** Fills in the errors of four positions, and gives their nearest levels. */
// @inline
function weighLevels(steps: v128, price: v128, dropped: v128, rounder: v128, at: usize): v128 {
  const rounded = f32x4.add(steps, rounder);
  const upper = f32x4.sub(rounded, rounder);
  const levels = i32x4.sub(rounded, rounder);
  const lower = f32x4.convert_i32x4_s(i32x4.add(levels, i32x4.lt_s(i32x4.splat(0), levels)));
  v128.store(UPPER_ERRORS + at, i32x4.sub(distortion(f32x4.sub(steps, upper), price, rounder), dropped));
  v128.store(LOWER_ERRORS + at, i32x4.sub(distortion(f32x4.sub(steps, lower), price, rounder), dropped));
  return levels;
}

/** Notes where the costs of eight positions' levels are. */
// @inline
function indexLevels(upper: v128, at: usize): void {
  const lower = i16x8.sub_sat_u(upper, v128.load16_splat(SHORTS));
  const two = v128.load16_splat(SHORTS, 2);
  const largest = v128.load16_splat(SHORTS, 4);
  const rowBytes = v128.load16_splat(SHORTS, 6);
  v128.store(UPPER_LEVELS + at, upper);
  v128.store(UPPER_ENTRIES + at, i16x8.shl(i16x8.min_s(upper, largest), 1));
  v128.store(LOWER_ENTRIES + at, i16x8.shl(i16x8.min_s(lower, largest), 1));
  v128.store(UPPER_ROWS + at, i16x8.mul(i16x8.min_s(upper, two), rowBytes));
  v128.store(LOWER_ROWS + at, i16x8.mul(i16x8.min_s(lower, two), rowBytes));
}

// @inline
function costAt(entry: usize): i64 {
  return (<i64>load<u16>(entry)) << PATH_BITS;
}

/**
 * The cheapest way through the upper and lower levels of the positions before `end`. A level's cost
 * depends only on the level before it, so two paths are enough. A further bit marks where the block ends.
 */
// @inline
function cheapestPath(costs: usize, first: i32, end: i32, context: i32): i64 {
  let upperRow = costs + <usize>first * COST_BAND_BYTES + <usize>context * COST_ROW_BYTES;
  let lowerRow = upperRow;
  let best = costAt(upperRow + EMPTY_COST) + 1;
  let upper = costAt(upperRow + START_COST) - (KEEPING_BONUS << PATH_BITS);
  let lower = upper;
  let bit = (<i64>1) << first;
  for (let at = <usize>(2 * first); at < <usize>(2 * end); at += 2) {
    const upperEntry = <usize>load<u16>(at, UPPER_ENTRIES);
    const lowerEntry = <usize>load<u16>(at, LOWER_ENTRIES);
    const toUpper = min(upper + costAt(upperRow + upperEntry), lower + costAt(lowerRow + upperEntry));
    const toLower = min(upper + costAt(upperRow + lowerEntry), lower + costAt(lowerRow + lowerEntry));
    upper = toUpper + (((<i64>load<i32>(2 * at, UPPER_ERRORS)) << PATH_BITS) + bit);
    lower = toLower + ((<i64>load<i32>(2 * at, LOWER_ERRORS)) << PATH_BITS);
    const band = costs + <usize>load<u16>(at, BAND_COSTS + 2);
    upperRow = band + <usize>load<u16>(at, UPPER_ROWS);
    lowerRow = band + <usize>load<u16>(at, LOWER_ROWS);
    bit <<= 1;
    best = min(best, min(upper + costAt(upperRow + END_COST), lower + costAt(lowerRow + END_COST)) + bit);
  }
  return best;
}

/** Eight of the levels of a path, with the signs of `coefficients`. */
// @inline
function levelsOf(uppers: v128, kept: v128, coefficients: v128, at: usize): v128 {
  const bits = v128.load(POSITION_BITS + at);
  const lowered = i16x8.shr_u(i16x8.eq(v128.and(uppers, bits), i16x8.splat(0)), 15);
  const sizes = v128.and(
    i16x8.sub_sat_u(v128.load(UPPER_LEVELS + at), lowered),
    i16x8.eq(v128.and(kept, bits), bits),
  );
  const signs = i16x8.shr_s(coefficients, 15);
  return i16x8.sub(v128.xor(sizes, signs), signs);
}

/**
 * Quantises a block into `levels`, and gives its cost. `costs` are those of its kind, `first` is its
 * first position, and `fine` and `coarse` are its weights.
 */
// prettier-ignore
export function quantise(block: usize, quantiser: usize, fine: f32, coarse: f32, costs: usize, first: i32, context: i32, levels: usize): i32 {
  const left = v128.load(block), right = v128.load(block, 16);
  const early = reorder(left, right, TO_CODING_ORDER), late = reorder(left, right, TO_CODING_ORDER + 32);
  const earlySizes = i16x8.abs(early), lateSizes = i16x8.abs(late);
  const worthwhile = i8x16.bitmask(i8x16.narrow_i16x8_s(
    i16x8.gt_s(earlySizes, v128.load(quantiser, THRESHOLDS)), i16x8.gt_s(lateSizes, v128.load(quantiser, THRESHOLDS + 16)),
  ));

  const fines = f32x4.splat(fine), coarses = f32x4.splat(coarse), rounder = v128.load32_splat(FLOATS);
  const steps0 = inSteps(i32x4.extend_low_i16x8_u(earlySizes), quantiser), price0 = priceOf(quantiser, fines, coarses);
  const steps1 = inSteps(i32x4.extend_high_i16x8_u(earlySizes), quantiser + 16), price1 = priceOf(quantiser + 16, fines, coarses);
  const steps2 = inSteps(i32x4.extend_low_i16x8_u(lateSizes), quantiser + 32), price2 = priceOf(quantiser + 32, fines, coarses);
  const steps3 = inSteps(i32x4.extend_high_i16x8_u(lateSizes), quantiser + 48), price3 = priceOf(quantiser + 48, fines, coarses);
  const dropped0 = distortion(steps0, price0, rounder), dropped1 = distortion(steps1, price1, rounder);
  const dropped2 = distortion(steps2, price2, rounder), dropped3 = distortion(steps3, price3, rounder);
  const dropped = sumOfLanes(i32x4.sub(i32x4.add(i32x4.add(dropped0, dropped1), i32x4.add(dropped2, dropped3)), i32x4.shl(rounder, 2)));
  store<i32>(levels, dropped, DROPPED_COST);
  if (!worthwhile) {
    clearLevels(levels);
    return dropped + <i32>load<u16>(costs + <usize>first * COST_BAND_BYTES + <usize>context * COST_ROW_BYTES, EMPTY_COST);
  }

  indexLevels(i16x8.narrow_i32x4_s(weighLevels(steps0, price0, dropped0, rounder, 0), weighLevels(steps1, price1, dropped1, rounder, 16)), 0);
  indexLevels(i16x8.narrow_i32x4_s(weighLevels(steps2, price2, dropped2, rounder, 32), weighLevels(steps3, price3, dropped3, rounder, 48)), 16);
  const path = cheapestPath(costs, first, 32 - clz(worthwhile), context);
  const choices = <i32>path & ((1 << <i32>PATH_BITS) - 1);
  const end = 31 - clz(choices);
  const before = (1 << end) - 1;
  const uppers = i16x8.splat(<i16>choices), kept = i16x8.splat(<i16>before);
  v128.store(levels, levelsOf(uppers, kept, early, 0));
  v128.store(levels, levelsOf(uppers, kept, late, 16), 16);
  store<i32>(levels, end, LEVELS_END);
  return dropped + <i32>(path >> PATH_BITS);
}

// @inline
export function clearLevels(levels: usize): void {
  v128.store(levels, i16x8.splat(0));
  v128.store(levels, i16x8.splat(0), 16);
  store<i32>(levels, 0, LEVELS_END);
}

/** Stores the coefficients that a decoder makes of `levels`, row by row. */
// @inline
export function dequantise(levels: usize, quantiser: usize, to: usize): void {
  const early = i16x8.mul(v128.load(levels), v128.load(quantiser, STEPS));
  const late = i16x8.mul(v128.load(levels, 16), v128.load(quantiser, STEPS + 16));
  v128.store(to, reorder(early, late, TO_ROWS));
  v128.store(to, reorder(early, late, TO_ROWS + 32), 16);
}
