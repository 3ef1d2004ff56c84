// VP8's loop filter, 16 pixels of an edge at a time. The 8 of each chroma plane are filtered together, and
// the columns around a vertical edge are first turned into the rows of a scratch block.
import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from '../simd/lanes';

// A strength is four vectors, each with one value throughout.
const OUTER_EDGE_LIMIT = 0;
const INNER_EDGE_LIMIT = 16;
const INTERIOR_LIMIT = 32;
const VARIANCE_LIMIT = 48;
export const STRENGTH_BYTES = 64;

// Which edges of a macroblock are filtered, and how.
export const LEFT_EDGE = 1;
export const TOP_EDGE = 2;
export const INNER_EDGES = 4;
export const SIMPLE_FILTER = 8;

/** 16 bytes a row, from 4 before the macroblock's edge to 4 after its far side. */
const SCRATCH = memory.data(24 * 16, 16);
const SCRATCH_EDGE = SCRATCH + 4 * 16;

/** `level` is from 1 to 63. */
export function setStrength(strength: usize, level: i32, sharpness: i32): void {
  const interior = max(sharpness ? min(level >> (sharpness > 4 ? 2 : 1), 9 - sharpness) : level, 1);
  v128.store(strength, i8x16.splat(<i8>(2 * (level + 2) + interior)), OUTER_EDGE_LIMIT);
  v128.store(strength, i8x16.splat(<i8>(2 * level + interior)), INNER_EDGE_LIMIT);
  v128.store(strength, i8x16.splat(<i8>interior), INTERIOR_LIMIT);
  v128.store(strength, i8x16.splat(level >= 40 ? 2 : level >= 15 ? 1 : 0), VARIANCE_LIMIT);
}

// @inline
function apart(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

// @inline
function within(value: v128, limit: v128): v128 {
  return i8x16.eq(i8x16.max_u(value, limit), limit);
}

/** A multiple of `w` in 128ths, given as the 16-bit halves of the product with its rounding. */
// @inline
function share(low: v128, high: v128): v128 {
  return i8x16.narrow_i16x8_s(i16x8.shr_s(low, 7), i16x8.shr_s(high, 7));
}

/** Moves the signed pixels `p` and `q` towards each other, and stores them unsigned. */
// @inline
function storeCloser(pAt: usize, qAt: usize, p: v128, q: v128, by: v128, sign: v128): void {
  v128.store(pAt, v128.xor(i8x16.add_sat_s(p, by), sign));
  v128.store(qAt, v128.xor(i8x16.sub_sat_s(q, by), sign));
}

/** Filters the edge above the row `at`. As in the specification, p0 and q0 are the pixels beside it. */
// @inline
function filterEdge(at: usize, step: usize, strength: usize, outer: bool, simple: bool): void {
  const sign = i8x16.splat(-128);
  let p1 = v128.load(at - 2 * step);
  let p0 = v128.load(at - step);
  let q0 = v128.load(at);
  let q1 = v128.load(at + step);
  const gap = apart(p0, q0);
  const measure = i8x16.add_sat_u(i8x16.add_sat_u(gap, gap), i8x16.shr_u(apart(p1, q1), 1));
  let wanted = within(measure, v128.load(strength + (outer ? OUTER_EDGE_LIMIT : INNER_EDGE_LIMIT)));
  let calm = i8x16.splat(0);
  if (!simple) {
    const p2 = v128.load(at - 3 * step);
    const q2 = v128.load(at + 2 * step);
    const near = i8x16.max_u(apart(p1, p0), apart(q1, q0));
    const before = i8x16.max_u(apart(v128.load(at - 4 * step), p2), apart(p2, p1));
    const after = i8x16.max_u(apart(v128.load(at + 3 * step), q2), apart(q2, q1));
    const interior = i8x16.max_u(near, i8x16.max_u(before, after));
    wanted = v128.and(wanted, within(interior, v128.load(strength, INTERIOR_LIMIT)));
    calm = within(near, v128.load(strength, VARIANCE_LIMIT));
  }
  p1 = v128.xor(p1, sign);
  p0 = v128.xor(p0, sign);
  q0 = v128.xor(q0, sign);
  q1 = v128.xor(q1, sign);
  const rise = i8x16.sub_sat_s(q0, p0);
  const outerTaps = outer ? i8x16.sub_sat_s(p1, q1) : v128.andnot(i8x16.sub_sat_s(p1, q1), calm);
  const w = v128.and(i8x16.add_sat_s(i8x16.add_sat_s(i8x16.add_sat_s(outerTaps, rise), rise), rise), wanted);

  const common = outer ? v128.andnot(w, calm) : w;
  const fromQ = i8x16.shr_s(i8x16.add_sat_s(common, i8x16.splat(4)), 3);
  q0 = i8x16.sub_sat_s(q0, fromQ);
  p0 = i8x16.add_sat_s(p0, i8x16.shr_s(i8x16.add_sat_s(common, i8x16.splat(3)), 3));
  if (simple || !outer) {
    v128.store(at - step, v128.xor(p0, sign));
    v128.store(at, v128.xor(q0, sign));
    if (simple) return;
    // Half of it, rounded up: the mean with 0, taken unsigned.
    const half = v128.xor(i8x16.avgr_u(v128.xor(fromQ, sign), sign), sign);
    storeCloser(at - 2 * step, at + step, p1, q1, v128.and(half, calm), sign);
    return;
  }
  // 9, 18 and 27 128ths, from the outside in.
  const wide = v128.and(w, calm);
  const lowStep = i16x8.mul(i16x8.extend_low_i8x16_s(wide), i16x8.splat(9));
  const highStep = i16x8.mul(i16x8.extend_high_i8x16_s(wide), i16x8.splat(9));
  let low = i16x8.add(lowStep, i16x8.splat(63));
  let high = i16x8.add(highStep, i16x8.splat(63));
  const p2 = v128.xor(v128.load(at - 3 * step), sign);
  const q2 = v128.xor(v128.load(at + 2 * step), sign);
  storeCloser(at - 3 * step, at + 2 * step, p2, q2, share(low, high), sign);
  low = i16x8.add(low, lowStep);
  high = i16x8.add(high, highStep);
  storeCloser(at - 2 * step, at + step, p1, q1, share(low, high), sign);
  storeCloser(at - step, at, p0, q0, share(i16x8.add(low, lowStep), i16x8.add(high, highStep)), sign);
}

/** The horizontal edges of a block that is `size` rows high. `edges` has TOP_EDGE for its first. */
function filterRows(at: usize, step: usize, size: usize, strength: usize, edges: u32): void {
  if (edges & TOP_EDGE) {
    if (edges & SIMPLE_FILTER) filterEdge(at, step, strength, true, true);
    else filterEdge(at, step, strength, true, false);
  }
  for (let row: usize = 4; edges & INNER_EDGES && row < size; row += 4) {
    if (edges & SIMPLE_FILTER) filterEdge(at + row * step, step, strength, false, true);
    else filterEdge(at + row * step, step, strength, false, false);
  }
}

// @inline
function zipRows(at: usize, stride: usize): v128 {
  return zipLow8(v128.load64_zero(at), v128.load64_zero(at + stride));
}

/** Takes four columns, as 4 bytes from each of four groups of rows, and stores each as a row. */
// @inline
function storeColumns(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(to, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(to, zipHigh64(zipLow32(a, b), zipLow32(c, d)), 16);
  v128.store(to, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 32);
  v128.store(to, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 48);
}

/** Turns 8 columns of two 8-row blocks into 8 rows of the scratch block. */
function gatherColumns(upper: usize, lower: usize, stride: usize, to: usize): void {
  const a = zipRows(upper, stride);
  const b = zipRows(upper + 2 * stride, stride);
  const c = zipRows(upper + 4 * stride, stride);
  const d = zipRows(upper + 6 * stride, stride);
  const e = zipRows(lower, stride);
  const f = zipRows(lower + 2 * stride, stride);
  const g = zipRows(lower + 4 * stride, stride);
  const h = zipRows(lower + 6 * stride, stride);
  storeColumns(to, zipLow16(a, b), zipLow16(c, d), zipLow16(e, f), zipLow16(g, h));
  storeColumns(to + 64, zipHigh16(a, b), zipHigh16(c, d), zipHigh16(e, f), zipHigh16(g, h));
}

// @inline
function storeHalves(first: usize, second: usize, halves: v128): void {
  v128.store64_lane(first, halves, 0);
  v128.store64_lane(second, halves, 1);
}

/** Takes 8 rows as 2 bytes from each of four groups of columns. */
// @inline
function storeRows(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeHalves(to, to + stride, zipLow32(zipLow16(a, b), zipLow16(c, d)));
  storeHalves(to + 2 * stride, to + 3 * stride, zipHigh32(zipLow16(a, b), zipLow16(c, d)));
  storeHalves(to + 4 * stride, to + 5 * stride, zipLow32(zipHigh16(a, b), zipHigh16(c, d)));
  storeHalves(to + 6 * stride, to + 7 * stride, zipHigh32(zipHigh16(a, b), zipHigh16(c, d)));
}

function scatterColumns(from: usize, upper: usize, lower: usize, stride: usize): void {
  const a = v128.load(from);
  const b = v128.load(from, 16);
  const c = v128.load(from, 32);
  const d = v128.load(from, 48);
  const e = v128.load(from, 64);
  const f = v128.load(from, 80);
  const g = v128.load(from, 96);
  const h = v128.load(from, 112);
  storeRows(upper, stride, zipLow8(a, b), zipLow8(c, d), zipLow8(e, f), zipLow8(g, h));
  storeRows(lower, stride, zipHigh8(a, b), zipHigh8(c, d), zipHigh8(e, f), zipHigh8(g, h));
}

/** The vertical edges of two blocks of 8 rows. The 4 columns on either side are read, and may be written back. */
function filterColumns(
  upper: usize,
  lower: usize,
  stride: usize,
  size: usize,
  strength: usize,
  edges: u32,
): void {
  const end = edges & INNER_EDGES ? size + 4 : 8;
  for (let x: usize = 0; x < end; x += 8)
    gatherColumns(upper + x - 4, lower + x - 4, stride, SCRATCH + 16 * x);
  filterRows(SCRATCH_EDGE, 16, size, strength, (edges & ~TOP_EDGE) | (edges & LEFT_EDGE ? TOP_EDGE : 0));
  for (let x: usize = 0; x < end; x += 8)
    scatterColumns(SCRATCH + 16 * x, upper + x - 4, lower + x - 4, stride);
}

/** The macroblocks above and to the left must have been filtered. All planes have one stride. */
export function filterMacroblock(
  luma: usize,
  cb: usize,
  cr: usize,
  stride: usize,
  strength: usize,
  edges: u32,
): void {
  filterColumns(luma, luma + 8 * stride, stride, 16, strength, edges);
  filterRows(luma, stride, 16, strength, edges);
  if (edges & SIMPLE_FILTER) return;
  filterColumns(cb, cr, stride, 8, strength, edges);
  const end = SCRATCH_EDGE + (edges & INNER_EDGES ? 8 : 4) * 16;
  for (let to = SCRATCH, offset: usize = 0 - 4 * stride; to < end; to += 16, offset += stride)
    v128.store(to, v128.load64_lane(cr + offset, v128.load64_zero(cb + offset), 1));
  filterRows(SCRATCH_EDGE, 16, 8, strength, edges);
  for (let from = SCRATCH + 16, offset: usize = 0 - 3 * stride; from < end - 16; from += 16, offset += stride)
    storeHalves(cb + offset, cr + offset, v128.load(from));
}
