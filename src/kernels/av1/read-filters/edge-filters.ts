// The loop filter across one edge (section 7.14.6), for eight samples along it: those of two cells.
// The samples before the edge are p0, p1 and so on, and those after it q0, q1 and so on.
import { MEDIUM, NARROW, WIDE } from '../read/edge-entry';
import { frame } from '../read/frame';
import { splat } from '../samples';

/** For each level, four lanes each of `limit`, `blimit` and `thresh`. Level 0 has a limit that nothing is within. */
const LIMITS = memory.data(64 * 32, 16);
/** How much a flat area may vary, and the least and the greatest signed sample. */
const RANGES = memory.data(48, 16);
/** For each two reaches, the lanes that reach at least `MEDIUM` and those that reach `WIDE`. */
const REACHES = memory.data(16 * 32, 16);
for (let index = 0; index < 16; index++) {
  const reaches = i64x2(<i64>(index & 3) * 0x0001000100010001, <i64>(index >> 2) * 0x0001000100010001);
  v128.store(REACHES + 32 * <usize>index, i16x8.gt_s(reaches, splat(NARROW)));
  v128.store(REACHES + 32 * <usize>index, i16x8.gt_s(reaches, splat(MEDIUM)), 16);
}

/** Section 7.14.4. */
export function prepareLimits(): void {
  const sharpness = frame.sharpness;
  const scale = frame.bitDepth - 8;
  for (let level = 0; level < 64; level++) {
    const limit = max(1, sharpness ? min(level >> (sharpness > 4 ? 2 : 1), 9 - sharpness) : level);
    const at = LIMITS + 32 * <usize>level;
    v128.store64_lane(at, splat(level ? limit << scale : -1), 0);
    v128.store64_lane(at, splat((2 * (level + 2) + limit) << scale), 0, 8);
    v128.store64_lane(at, splat((level >> 4) << scale), 0, 16);
  }
  v128.store(RANGES, splat(1 << scale));
  v128.store(RANGES, splat(-128 << scale), 16);
  v128.store(RANGES, splat((128 << scale) - 1), 32);
}

// @inline
function limitsOf(first: usize, second: usize, offset: usize): v128 {
  return v128.load64_lane(LIMITS + 32 * second + offset, v128.load64_zero(LIMITS + 32 * first + offset), 1);
}

// @inline
function gap(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

// @inline
function gaps(p: v128, nearP: v128, q: v128, nearQ: v128): v128 {
  return i16x8.max_s(gap(p, nearP), gap(q, nearQ));
}

// @inline
function signedRange(values: v128): v128 {
  return i16x8.min_s(i16x8.max_s(values, v128.load(RANGES, 16)), v128.load(RANGES, 32));
}

// @inline
function sampleRange(values: v128): v128 {
  return i16x8.min_s(i16x8.max_s(values, splat(0)), i16x8.sub(v128.load(RANGES, 32), v128.load(RANGES, 16)));
}

/** Section 7.14.6.3, in the lanes of `mask`. `isRough` is hevMask. */
// @inline
function filterNarrow(
  at: usize,
  step: usize,
  p1: v128,
  p0: v128,
  q0: v128,
  q1: v128,
  mask: v128,
  isRough: v128,
): void {
  const rise = i16x8.sub(q0, p0);
  const outer = v128.and(signedRange(i16x8.sub(p1, q1)), isRough);
  const base = v128.and(signedRange(i16x8.add(i16x8.add(outer, rise), i16x8.add(rise, rise))), mask);
  const most = v128.load(RANGES, 32);
  const down = i16x8.shr_s(i16x8.min_s(i16x8.add(base, splat(4)), most), 3);
  const up = i16x8.shr_s(i16x8.min_s(i16x8.add(base, splat(3)), most), 3);
  const half = v128.andnot(i16x8.shr_s(i16x8.add(down, splat(1)), 1), isRough);
  v128.store(at - 2 * step, sampleRange(i16x8.add(p1, half)));
  v128.store(at - step, sampleRange(i16x8.add(p0, up)));
  v128.store(at, sampleRange(i16x8.sub(q0, down)));
  v128.store(at + step, sampleRange(i16x8.sub(q1, half)));
}

/**
 * Stores a running sum's mean in the lanes of `mask`, and gives the sum with two samples taken in and two left
 * behind.
 */
// @inline
function slide(
  at: usize,
  sum: v128,
  shift: i32,
  mask: v128,
  in0: v128,
  in1: v128,
  out0: v128,
  out1: v128,
): v128 {
  v128.store(at, v128.bitselect(i16x8.shr_u(sum, shift), v128.load(at), mask));
  return i16x8.add(sum, i16x8.sub(i16x8.add(in0, in1), i16x8.add(out0, out1)));
}

// The wide filters of section 7.14.6.4.

// prettier-ignore
// @inline
function filter6(at: usize, step: usize, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, q2: v128, mask: v128): void {
  let sum = i16x8.add(i16x8.shl(i16x8.add(i16x8.add(p2, p1), p0), 1), i16x8.add(i16x8.add(p2, q0), splat(4)));
  sum = slide(at - 2 * step, sum, 3, mask, q0, q1, p2, p2);
  sum = slide(at - step, sum, 3, mask, q1, q2, p2, p1);
  sum = slide(at, sum, 3, mask, q2, q2, p1, p0);
  slide(at + step, sum, 3, mask, q2, q2, q2, q2);
}

// prettier-ignore
// @inline
function filter8(
  at: usize, step: usize, p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, q2: v128, q3: v128, mask: v128,
): void {
  let sum = i16x8.add(i16x8.shl(i16x8.add(p3, p2), 1), i16x8.add(i16x8.add(p3, p1), i16x8.add(p0, q0)));
  sum = slide(at - 3 * step, i16x8.add(sum, splat(4)), 3, mask, p1, q1, p3, p2);
  sum = slide(at - 2 * step, sum, 3, mask, p0, q2, p3, p1);
  sum = slide(at - step, sum, 3, mask, q0, q3, p3, p0);
  sum = slide(at, sum, 3, mask, q1, q3, p2, q0);
  sum = slide(at + step, sum, 3, mask, q2, q3, p1, q1);
  slide(at + 2 * step, sum, 3, mask, q3, q3, q3, q3);
}

/** Filters those lanes of `flat` that are flat further out too, and gives them. */
// prettier-ignore
// @inline
function filter14(
  at: usize, step: usize, p3: v128, p2: v128, p1: v128, p0: v128, q0: v128, q1: v128, q2: v128, q3: v128, flat: v128,
): v128 {
  const p6 = v128.load(at - 7 * step), p5 = v128.load(at - 6 * step), p4 = v128.load(at - 5 * step);
  const q4 = v128.load(at + 4 * step), q5 = v128.load(at + 5 * step), q6 = v128.load(at + 6 * step);
  const spread = i16x8.max_s(i16x8.max_s(gaps(p4, p0, q4, q0), gaps(p5, p0, q5, q0)), gaps(p6, p0, q6, q0));
  const mask = v128.andnot(flat, i16x8.gt_s(spread, v128.load(RANGES)));
  if (!v128.any_true(mask)) return mask;
  let sum = i16x8.add(i16x8.sub(i16x8.shl(p6, 3), p6), i16x8.shl(i16x8.add(p5, p4), 1));
  sum = i16x8.add(i16x8.add(sum, i16x8.add(p3, p2)), i16x8.add(i16x8.add(p1, p0), i16x8.add(q0, splat(8))));
  sum = slide(at - 6 * step, sum, 4, mask, p3, q1, p6, p6);
  sum = slide(at - 5 * step, sum, 4, mask, p2, q2, p6, p5);
  sum = slide(at - 4 * step, sum, 4, mask, p1, q3, p6, p4);
  sum = slide(at - 3 * step, sum, 4, mask, p0, q4, p6, p3);
  sum = slide(at - 2 * step, sum, 4, mask, q0, q5, p6, p2);
  sum = slide(at - step, sum, 4, mask, q1, q6, p6, p1);
  sum = slide(at, sum, 4, mask, q2, q6, p5, p0);
  sum = slide(at + step, sum, 4, mask, q3, q6, p4, q0);
  sum = slide(at + 2 * step, sum, 4, mask, q4, q6, p3, q1);
  sum = slide(at + 3 * step, sum, 4, mask, q5, q6, p2, q2);
  sum = slide(at + 4 * step, sum, 4, mask, q6, q6, p1, q3);
  slide(at + 5 * step, sum, 4, mask, q6, q6, q6, q6);
  return mask;
}

/**
 * Filters the edge before the samples at `at`, which are `step` bytes from the next across it. `reaches` has the first
 * cell's in two bits and the second's above them. Gives how far it has changed anything, or 0.
 */
// prettier-ignore
// @inline
export function filterEdge(
  at: usize, step: usize, firstLevel: usize, secondLevel: usize, reaches: usize, isChroma: bool,
): i32 {
  const p1 = v128.load(at - 2 * step), p0 = v128.load(at - step), q0 = v128.load(at), q1 = v128.load(at + step);
  const p2 = v128.load(at - 3 * step), q2 = v128.load(at + 2 * step);
  const p3 = isChroma ? p2 : v128.load(at - 4 * step), q3 = isChroma ? q2 : v128.load(at + 3 * step);
  const isMedium = v128.load(REACHES + 32 * reaches);
  const inner = gaps(p1, p0, q1, q0);
  const outer = isChroma ? gaps(p2, p1, q2, q1) : i16x8.max_s(gaps(p2, p1, q2, q1), gaps(p3, p2, q3, q2));
  const jump = i16x8.add(i16x8.shl(gap(p0, q0), 1), i16x8.shr_u(gap(p1, q1), 1));
  const isDetail = i16x8.gt_s(i16x8.max_s(inner, v128.and(outer, isMedium)), limitsOf(firstLevel, secondLevel, 0));
  const mask = v128.not(v128.or(isDetail, i16x8.gt_s(jump, limitsOf(firstLevel, secondLevel, 8))));
  if (!v128.any_true(mask)) return 0;

  const spread = isChroma ? gaps(p2, p0, q2, q0) : i16x8.max_s(gaps(p2, p0, q2, q0), gaps(p3, p0, q3, q0));
  let flat = v128.andnot(v128.and(mask, isMedium), i16x8.gt_s(i16x8.max_s(inner, spread), v128.load(RANGES)));
  const uneven = v128.andnot(mask, flat);
  if (v128.any_true(uneven))
    filterNarrow(at, step, p1, p0, q0, q1, uneven, i16x8.gt_s(inner, limitsOf(firstLevel, secondLevel, 16)));
  if (!v128.any_true(flat)) return NARROW;
  if (isChroma) {
    filter6(at, step, p2, p1, p0, q0, q1, q2, flat);
    return MEDIUM;
  }
  let widest = v128.and(flat, v128.load(REACHES + 32 * reaches, 16));
  if (v128.any_true(widest)) widest = filter14(at, step, p3, p2, p1, p0, q0, q1, q2, q3, widest);
  flat = v128.andnot(flat, widest);
  if (v128.any_true(flat)) filter8(at, step, p3, p2, p1, p0, q0, q1, q2, q3, flat);
  return v128.any_true(widest) ? WIDE : MEDIUM;
}
