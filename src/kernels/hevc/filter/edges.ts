// The deblocking filters (8.7.2.5). Each lane is a line across the edge, with p0 and q0 the samples beside it.
import { zipHigh16, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from '../../simd/lanes';
import { transposeTo } from '../../simd/transpose';
import { clampLanes, clipSamples, loadHalves, storeHalves } from '../lanes';
import { maxSample, planeOf } from '../picture';
import { count, Tool } from '../tools';

// Which sides of an edge may be changed.
export const P_SIDE = 1;
export const Q_SIDE = 2;

/** The columns around a vertical edge, as rows. */
const TURNED = memory.data(8 * 16, 16);

// Decisions are taken for four lines at once, by the first and the last of them.
// @inline
function firstLines(v: v128): v128 {
  return v128.shuffle<i16>(v, v, 0, 0, 0, 0, 4, 4, 4, 4);
}

// @inline
function lastLines(v: v128): v128 {
  return v128.shuffle<i16>(v, v, 3, 3, 3, 3, 7, 7, 7, 7);
}

// @inline
function apart(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

// @inline
function isBelow(values: v128, limit: i32): v128 {
  return i16x8.lt_s(values, i16x8.splat(<i16>limit));
}

// @inline
function within(values: v128, limits: v128): v128 {
  return clampLanes(values, i16x8.neg(limits), limits);
}

// @inline
function moveTowards(at: usize, sample: v128, target: v128, limits: v128): void {
  v128.store(at, i16x8.add(sample, within(i16x8.sub(target, sample), limits)));
}

/** One side of the strong filter, whose samples lie `step` apart from `at` on. `facing` is the other side's. */
// @inline
function filterStrongly(at: usize, step: i32, facing0: v128, facing1: v128, limits: v128): void {
  const s0 = v128.load(at);
  const s1 = v128.load(at + step);
  const s2 = v128.load(at + 2 * step);
  const inner = i16x8.add(i16x8.add(s1, s0), i16x8.add(facing0, i16x8.splat(2)));
  const four = i16x8.add(inner, s2);
  const outer = i16x8.add(i16x8.add(s2, v128.load(at + 3 * step)), i16x8.splat(1));
  moveTowards(at, s0, i16x8.shr_u(i16x8.add(i16x8.add(four, inner), facing1), 3), limits);
  moveTowards(at + step, s1, i16x8.shr_u(four, 2), limits);
  moveTowards(at + 2 * step, s2, i16x8.shr_u(i16x8.add(i16x8.add(outer, outer), four), 3), limits);
}

/** One side of the normal filter. The second sample moves by no more than `secondLimits`. */
// @inline
function filterNormally(at: usize, step: i32, delta: v128, secondLimits: v128, highest: v128): void {
  const s0 = v128.load(at);
  const s1 = v128.load(at + step);
  const bend = i16x8.sub(i16x8.avgr_u(v128.load(at + 2 * step), s0), s1);
  const second = within(i16x8.shr_s(i16x8.add(bend, delta), 1), secondLimits);
  v128.store(at, clipSamples(i16x8.add(s0, delta), highest));
  v128.store(at + step, clipSamples(i16x8.add(s1, second), highest));
}

/** Filters 8 samples of the edge above the row `q`. False if it changed none. */
// @inline
function filterLuma(q: usize, step: i32, beta: i32, tc: i32, sides: i32): bool {
  const p = q - step;
  const p0 = v128.load(p);
  const p1 = v128.load(p - step);
  const q0 = v128.load(q);
  const q1 = v128.load(q + step);
  const pBend = apart(i16x8.add(v128.load(p - 2 * step), p0), i16x8.add(p1, p1));
  const qBend = apart(i16x8.add(v128.load(q + 2 * step), q0), i16x8.add(q1, q1));
  const dp = i16x8.add(firstLines(pBend), lastLines(pBend));
  const dq = i16x8.add(firstLines(qBend), lastLines(qBend));
  const wanted = isBelow(i16x8.add(dp, dq), beta);
  if (!v128.any_true(wanted)) return false;

  const slope = i16x8.add(apart(v128.load(p - 3 * step), p0), apart(v128.load(q + 3 * step), q0));
  const flat = v128.and(isBelow(i16x8.shl(i16x8.add(pBend, qBend), 1), beta >> 2), isBelow(slope, beta >> 3));
  const smooth = v128.and(flat, isBelow(apart(p0, q0), (5 * tc + 1) >> 1));
  const strong = v128.and(wanted, v128.and(firstLines(smooth), lastLines(smooth)));
  const tcs = i16x8.splat(<i16>tc);
  if (v128.any_true(strong)) {
    count(Tool.StrongDeblocking);
    const limits = v128.and(strong, i16x8.add(tcs, tcs));
    if (sides & P_SIDE) filterStrongly(p, -step, q0, q1, limits);
    if (sides & Q_SIDE) filterStrongly(q, step, p0, p1, limits);
  }
  let normal = v128.andnot(wanted, strong);
  if (!v128.any_true(normal)) return true;

  count(Tool.NormalDeblocking);
  // (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4, without passing 16 bits on the way.
  const gap = i16x8.sub(q0, p0);
  const third = i16x8.sub(i16x8.add(gap, i16x8.add(gap, gap)), i16x8.sub(q1, p1));
  const unlimited = i16x8.q15mulr_sat_s(third, i16x8.splat(3 << 11));
  normal = v128.and(normal, isBelow(i16x8.abs(unlimited), 10 * tc));
  const delta = v128.and(normal, within(unlimited, tcs));
  const halves = v128.and(normal, i16x8.shr_u(tcs, 1));
  const calm = (beta + (beta >> 1)) >> 3;
  const highest = maxSample(planeOf(0));
  if (sides & P_SIDE) filterNormally(p, -step, delta, v128.and(halves, isBelow(dp, calm)), highest);
  if (sides & Q_SIDE) filterNormally(q, step, i16x8.neg(delta), v128.and(halves, isBelow(dq, calm)), highest);
  return true;
}

// @inline
export function filterLumaEdge(at: usize, vertical: bool, beta: i32, tc: i32, sides: i32): void {
  const stride = planeOf(0).stride;
  if (vertical) {
    transposeTo(at - 2 * 4, stride, TURNED, 16);
    if (filterLuma(TURNED + 4 * 16, 16, beta, tc, sides)) transposeTo(TURNED, 16, at - 2 * 4, stride);
  } else filterLuma(at, stride, beta, tc, sides);
}

// @inline
function storePairs(at: usize, stride: i32, pairs: v128): void {
  v128.store32_lane(at, pairs, 0);
  v128.store32_lane(at + stride, pairs, 1);
  v128.store32_lane(at + 2 * stride, pairs, 2);
  v128.store32_lane(at + 3 * stride, pairs, 3);
}

// @inline
function zipRows(at: usize, stride: i32): v128 {
  return zipLow16(v128.load64_zero(at), v128.load64_zero(at + stride));
}

/** Filters 4 samples of an edge in Cb and the same in Cr. `tcs` has four lanes for each. */
// @inline
export function filterChromaEdge(cb: usize, cr: usize, vertical: bool, tcs: v128, sides: i32): void {
  count(Tool.ChromaDeblocking);
  const stride = planeOf(1).stride;
  let p1: v128, p0: v128, q0: v128, q1: v128;
  if (vertical) {
    const cbUpper = zipRows(cb - 4, stride);
    const cbLower = zipRows(cb - 4 + 2 * stride, stride);
    const crUpper = zipRows(cr - 4, stride);
    const crLower = zipRows(cr - 4 + 2 * stride, stride);
    p1 = zipLow64(zipLow32(cbUpper, cbLower), zipLow32(crUpper, crLower));
    p0 = zipHigh64(zipLow32(cbUpper, cbLower), zipLow32(crUpper, crLower));
    q0 = zipLow64(zipHigh32(cbUpper, cbLower), zipHigh32(crUpper, crLower));
    q1 = zipHigh64(zipHigh32(cbUpper, cbLower), zipHigh32(crUpper, crLower));
  } else {
    p1 = loadHalves(cb - 2 * stride, cr - 2 * stride);
    p0 = loadHalves(cb - stride, cr - stride);
    q0 = loadHalves(cb, cr);
    q1 = loadHalves(cb + stride, cr + stride);
  }
  const sum = i16x8.add(i16x8.shl(i16x8.sub(q0, p0), 2), i16x8.sub(p1, q1));
  const delta = within(i16x8.shr_s(i16x8.add(sum, i16x8.splat(4)), 3), tcs);
  const highest = maxSample(planeOf(1));
  if (sides & P_SIDE) p0 = clipSamples(i16x8.add(p0, delta), highest);
  if (sides & Q_SIDE) q0 = clipSamples(i16x8.sub(q0, delta), highest);
  if (vertical) {
    storePairs(cb - 2, stride, zipLow16(p0, q0));
    storePairs(cr - 2, stride, zipHigh16(p0, q0));
  } else {
    storeHalves(cb - stride, <i32>(cr - cb), p0);
    storeHalves(cb, <i32>(cr - cb), q0);
  }
}
