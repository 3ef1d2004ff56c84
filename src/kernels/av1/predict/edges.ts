// The samples above and to the left of a block (section 7.11.2), and their filtered forms.
//
// An edge is 16-bit, in `EDGE_BYTES` bytes. It has the corner before its first sample, and after its last it
// repeats that. One that is upsampled has the samples that lie between the others `BETWEEN` bytes further on.
import { clipped, splat, sumOfLanes } from '../samples';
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
  /** Whether directions see filtered edges at all. */
  filtered: bool;
  /** The largest value of a sample. */
  peak: i32;
  /** How many of the block's columns and rows lie in the frame. */
  insideWidth: i32;
  insideHeight: i32;
  /** A bit for each form that has been made. */
  made: i32;
}

const HEAD_BYTES: usize = 32;
const EDGES_BYTES: usize = HEAD_BYTES + 2 * FORMS * EDGE_BYTES;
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
  return changetype<usize>(edges) + HEAD_BYTES + LEAD + <usize>number * EDGE_BYTES;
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
export function fill(edge: usize, from: i32, to: i32, value: i32): void {
  for (let i = from; i < to; i += 8) v128.store(edge + 2 * <usize>i, splat(value));
}

// @inline
function sumOf(edge: usize, size: i32): i32 {
  let sums = v128.load64_zero(edge);
  for (let i = 4; i < size; i += 4) sums = i16x8.add(sums, v128.load64_zero(edge + 2 * <usize>i));
  return sumOfLanes(i32x4.extend_low_i16x8_u(sums));
}

/** What DC prediction gives. */
// @inline
export function meanOf(edges: Edges, hasAbove: bool, hasLeft: bool): i32 {
  const width = hasAbove ? edges.shape.width : 0;
  const height = hasLeft ? edges.shape.height : 0;
  const sum =
    (hasAbove ? sumOf(edgeOf(edges, ABOVE), width) : 0) + (hasLeft ? sumOf(edgeOf(edges, LEFT), height) : 0);
  const count = width + height;
  return count ? <u32>(sum + (count >> 1)) / <u32>count : (edges.peak + 1) >> 1;
}

/** Sections 7.11.2.9 and 7.11.2.10, for a direction that is `degrees` off the perpendicular to an edge. */
// @inline
export function treatmentFor(edges: Edges, degrees: i32): i32 {
  if (!edges.filtered) return 0;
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
  return i16x8.avgr_u(i16x8.shr_u(sums, 3), i16x8.splat(0));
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

function upsample(count: i32, peak: i32, to: usize): void {
  for (let at: usize = 0; at < 2 * <usize>count; at += 16) {
    const inner = pairAround(PADDED + at, 2, 0);
    // Nine times the inner pair less the outer, over 16, in steps that 12 bits leave room for.
    const eighths = i16x8.add(inner, i16x8.shr_s(i16x8.sub(inner, pairAround(PADDED + at, 4, 2)), 3));
    v128.store(to + BETWEEN + at - 2, clipped(i16x8.shr_s(i16x8.add(eighths, splat(1)), 1), splat(peak)));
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
  if (both && sides >= 24 && edges.filtered) {
    const beside = <i32>load<u16>(edgeOf(edges, ABOVE)) + load<u16>(edgeOf(edges, LEFT));
    corner = (5 * beside + 6 * corner + 8) >> 4;
  }
  v128.store(PADDED - 16, splat(corner));
  for (let at: usize = 0; at < 2 * <usize>count; at += 16) v128.store(PADDED + at, v128.load(from + at));
  v128.store(PADDED + 2 * <usize>count, v128.load16_splat(from + 2 * <usize>count - 2));
  if (treatment == UPSAMPLED) upsample(count, edges.peak, to);
  else {
    filter(count, treatment, to);
    const inside = side == ABOVE ? edges.insideWidth : edges.insideHeight;
    if (both && inside < count) fill(to, inside, count, load<u16>(from + 2 * <usize>inside));
  }
  store<u16>(to - 2, corner);
  return to;
}
