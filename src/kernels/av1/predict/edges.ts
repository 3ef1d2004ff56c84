// The samples above and to the left of a block (section 7.11.2), and their filtered forms.
//
// An edge is 16-bit, in `EDGE_BYTES` bytes. It has the corner before its first sample, and after its last it
// repeats that. One that is upsampled has the samples that lie between the others `BETWEEN` bytes further on.
import { extent, sampleAt, shiftXOf, shiftYOf, strideOf } from '../frame';
import { splat, sumOfLanes } from '../samples';
import { Shape } from '../shapes';

/** Which of the blocks beyond a block's corners come before it. */
export const ABOVE_RIGHT = 1;
export const BELOW_LEFT = 2;

export const ABOVE = 0;
export const LEFT = 1;

/** A treatment is a filter strength from 0 to 3, or this. */
export const UPSAMPLED = 4;
const TREATMENTS = 5;

const EDGE_BYTES: usize = 368;
const LEAD: usize = 32;
export const BETWEEN: usize = 96;

/** For each side: as gathered, and then each treatment for that side's length and for both sides'. */
const FORMS = 1 + 2 * TREATMENTS;

export class Edges {
  shape: Shape;
  /** What DC prediction gives. */
  mean: i32;
  /** Whether a neighbour has a smooth mode, which asks for stronger filters. */
  smooth: bool;
  /** A bit for each form that has been made. */
  made: i32;
}

const EDGES_BYTES: usize = 16 + 2 * FORMS * EDGE_BYTES;
const ALL_EDGES = memory.data(3 * <i32>EDGES_BYTES, 16);
const PADDED = memory.data(<i32>EDGE_BYTES, 16) + LEAD;

/** Intra_Edge_Kernel: the outer, inner and middle tap of each strength. */
const TAPS = memory.data<i16>([0, 0, 16, 0, 4, 8, 0, 5, 6, 2, 4, 4], 16);

// @inline
export function edgesOf(plane: i32): Edges {
  return changetype<Edges>(ALL_EDGES + <usize>plane * EDGES_BYTES);
}

// @inline
function formOf(edges: Edges, number: i32): usize {
  return changetype<usize>(edges) + 16 + LEAD + <usize>number * EDGE_BYTES;
}

// @inline
export function edgeOf(edges: Edges, side: i32): usize {
  return formOf(edges, side * FORMS);
}

// @inline
export function lengthOf(edges: Edges, side: i32): i32 {
  return side == ABOVE ? edges.shape.width : edges.shape.height;
}

// @inline
function fill(edge: usize, from: i32, to: i32, value: i32): void {
  for (let i = from; i < to; i += 8) v128.store(edge + 2 * <usize>i, splat(value));
}

// @inline
function sumOf(edge: usize, size: i32): i32 {
  let sums = v128.load64_zero(edge);
  for (let i = 4; i < size; i += 4) sums = i16x8.add(sums, v128.load64_zero(edge + 2 * <usize>i));
  return sumOfLanes(i32x4.extend_low_i16x8_u(sums));
}

/** Reads the edges of a plane's block that lies under the luma sample (x, y). */
export function gatherEdges(plane: i32, x: i32, y: i32, shape: Shape, beyond: i32, smooth: bool): Edges {
  const edges = edgesOf(plane);
  const width = shape.width;
  const height = shape.height;
  const both = width + height;
  const first = sampleAt(plane, x, y);
  const stride = strideOf(plane);
  const above = edgeOf(edges, ABOVE);
  const left = edgeOf(edges, LEFT);
  const hasAbove = extent.top + y > extent.tileTop;
  const hasLeft = x > extent.left;

  if (hasAbove) {
    const count =
      beyond & ABOVE_RIGHT ? min(min(2 * width, both), (extent.right - x) >> shiftXOf(plane)) : width;
    for (let i: usize = 0; i < <usize>count; i += 8)
      v128.store(above + 2 * i, v128.load8x8_u(first - stride + i));
    fill(above, count, both, load<u8>(first - stride + <usize>count - 1));
  } else fill(above, 0, both, hasLeft ? load<u8>(first - 1) : 127);
  if (hasLeft) {
    const count =
      beyond & BELOW_LEFT ? min(min(2 * height, both), (extent.rows - y) >> shiftYOf(plane)) : height;
    for (let i: usize = 0; i < <usize>count; i++) store<u16>(left + 2 * i, load<u8>(first - 1 + i * stride));
    fill(left, count, both, load<u8>(first - 1 + <usize>(count - 1) * stride));
  } else fill(left, 0, both, hasAbove ? load<u8>(first - stride) : 129);

  const corner = hasAbove || hasLeft ? load<u8>(first - (hasAbove ? stride : 0) - <usize>hasLeft) : 128;
  store<u16>(above - 2, corner);
  store<u16>(left - 2, corner);

  const count = (hasAbove ? width : 0) + (hasLeft ? height : 0);
  const sum = (hasAbove ? sumOf(above, width) : 0) + (hasLeft ? sumOf(left, height) : 0);
  edges.mean = count ? <u32>(sum + (count >> 1)) / <u32>count : 128;
  edges.shape = shape;
  edges.smooth = smooth;
  edges.made = 0;
  return edges;
}

/** Sections 7.11.2.9 and 7.11.2.10, for a direction that is `degrees` off the perpendicular to an edge. */
// @inline
export function treatmentFor(edges: Edges, degrees: i32): i32 {
  const both = edges.shape.width + edges.shape.height;
  if (both > 24) return edges.smooth || both > 32 ? 3 : 1 + <i32>(degrees >= 4) + <i32>(degrees >= 32);
  if (both > 16)
    return edges.smooth
      ? 3 * <i32>(degrees >= 4)
      : <i32>(degrees >= 8) + <i32>(degrees >= 16) + <i32>(degrees >= 32);
  if (edges.smooth && both > 8) return <i32>(degrees >= 20) + <i32>(degrees >= 48);
  if (degrees < 40) return UPSAMPLED;
  return edges.smooth ? 1 + <i32>(degrees >= 64) : <i32>(both > 8 || degrees >= 56);
}

// @inline
function pairAround(at: usize, before: usize, after: usize): v128 {
  return i16x8.add(v128.load(at - before), v128.load(at + after));
}

// @inline
function sixteenths(sums: v128): v128 {
  return i16x8.q15mulr_sat_s(sums, i16x8.splat(1 << 11));
}

function filter(count: i32, strength: i32, to: usize): void {
  const taps = TAPS + 6 * <usize>strength;
  for (let at: usize = 0; at < 2 * <usize>count; at += 16) {
    const outer = i16x8.mul(pairAround(PADDED + at, 4, 4), v128.load16_splat(taps));
    const inner = i16x8.mul(pairAround(PADDED + at, 2, 2), v128.load16_splat(taps, 2));
    const middle = i16x8.mul(v128.load(PADDED + at), v128.load16_splat(taps, 4));
    v128.store(to + at, sixteenths(i16x8.add(i16x8.add(outer, inner), middle)));
  }
  fill(to, count, count + 8 + count / 4, load<u16>(to + 2 * <usize>count - 2));
}

function upsample(count: i32, to: usize): void {
  for (let at: usize = 0; at < 2 * <usize>count; at += 16) {
    const inner = pairAround(PADDED + at, 2, 0);
    const sums = i16x8.sub(i16x8.add(i16x8.shl(inner, 3), inner), pairAround(PADDED + at, 4, 2));
    const bytes = i8x16.narrow_i16x8_u(sixteenths(sums), sums);
    v128.store(to + BETWEEN + at - 2, i16x8.extend_low_i8x16_u(bytes));
    v128.store(to + at, v128.load(PADDED + at));
  }
}

/** An edge as a direction sees it. One that points between the two edges uses `both`, and no more than its side of each. */
export function treatedEdge(edges: Edges, side: i32, treatment: i32, both: bool): usize {
  const number = side * FORMS + 1 + treatment + (both ? TREATMENTS : 0);
  const to = formOf(edges, number);
  if (edges.made & (1 << number)) return to;
  edges.made |= 1 << number;

  const from = edgeOf(edges, side);
  const sides = edges.shape.width + edges.shape.height;
  const count = both ? lengthOf(edges, side) : sides;
  let corner = <i32>load<u16>(from - 2);
  if (both && sides >= 24) {
    const beside = <i32>load<u16>(edgeOf(edges, ABOVE)) + load<u16>(edgeOf(edges, LEFT));
    corner = (5 * beside + 6 * corner + 8) >> 4;
  }
  v128.store(PADDED - 16, splat(corner));
  for (let at: usize = 0; at < 2 * <usize>count; at += 16) v128.store(PADDED + at, v128.load(from + at));
  v128.store(PADDED + 2 * <usize>count, v128.load16_splat(from + 2 * <usize>count - 2));
  if (treatment == UPSAMPLED) upsample(count, to);
  else filter(count, treatment, to);
  store<u16>(to - 2, corner);
  return to;
}
