// What the source looks like in each possible block of a unit of 32x32: how visible an error would be there,
// and which way its edges run.
import { frame, sampleAt } from '../frame';
import { isHidden } from '../hidden';
import { DIRECTIONS, NOMINAL } from '../predict/predictors';
import { MIN_LOG2, SIZES } from '../samples';

/** A possible block. */
export class Node {
  sum: f32;
  squares: f32;
  /** The structure tensor as a vector, at twice the angle between the edges and the rising diagonal. */
  cosine: f32;
  sine: f32;
  /** How much a squared error counts: 1 where the picture is flat. */
  weight: f32;
  /** How many samples are the same as the one to their right and the one below. */
  repeats: i32;
  /** The largest in any of its blocks of 8x8. */
  peakVariance: f32;
  /** What the search for a partition found. */
  split: bool;
}

const NODE_BYTES = 32;
const NODES = memory.data(SIZES * 64 * NODE_BYTES, 16);

// @inline
export function nodeAt(x: i32, y: i32, log2: i32): Node {
  const index = (log2 - MIN_LOG2) * 64 + ((y & 31) >> log2) * 8 + ((x & 31) >> log2);
  return changetype<Node>(NODES + <usize>(index * NODE_BYTES));
}

/** The sums of lanes 0 and 1 and of lanes 2 and 3, of `a` and then of `b`. */
// @inline
function halves(a: v128, b: v128): v128 {
  return i32x4.add(v128.shuffle<i32>(a, b, 0, 2, 4, 6), v128.shuffle<i32>(a, b, 1, 3, 5, 7));
}

/** Measures two blocks of 4x4 side by side. */
function measurePair(x: i32, y: i32): void {
  const stride = frame.lumaStride;
  let from = sampleAt(0, x, y);
  let sums = i16x8.splat(0);
  let squares = sums;
  let cosines = sums;
  let products = sums;
  let repeats = sums;
  for (let row = 0; row < 4; row++, from += stride) {
    const samples = v128.load8x8_u(from);
    const rising = i16x8.sub(v128.load8x8_u(from, 1), v128.load8x8_u(from + stride));
    const falling = i16x8.sub(samples, v128.load8x8_u(from + stride, 1));
    sums = i16x8.add(sums, samples);
    const same = v128.and(
      i16x8.eq(samples, v128.load8x8_u(from, 1)),
      i16x8.eq(samples, v128.load8x8_u(from + stride)),
    );
    repeats = i16x8.sub(repeats, same);
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(samples, samples));
    cosines = i32x4.add(cosines, i32x4.dot_i16x8_s(i16x8.add(falling, rising), i16x8.sub(falling, rising)));
    products = i32x4.sub(products, i32x4.dot_i16x8_s(rising, falling));
  }
  const counts = halves(i32x4.extadd_pairwise_i16x8_s(repeats), repeats);
  nodeAt(x, y, MIN_LOG2).repeats = i32x4.extract_lane(counts, 0);
  nodeAt(x + 4, y, MIN_LOG2).repeats = i32x4.extract_lane(counts, 1);
  const moments = f32x4.convert_i32x4_s(halves(i32x4.extadd_pairwise_i16x8_s(sums), squares));
  const tensors = f32x4.convert_i32x4_s(halves(cosines, i32x4.shl(products, 1)));
  v128.store(changetype<usize>(nodeAt(x, y, MIN_LOG2)), v128.shuffle<i32>(moments, tensors, 0, 2, 4, 6));
  v128.store(changetype<usize>(nodeAt(x + 4, y, MIN_LOG2)), v128.shuffle<i32>(moments, tensors, 1, 3, 5, 7));
}

/** Sets the sums in a node and in all below it. Its first four fields are one vector. */
function measure(x: i32, y: i32, log2: i32): void {
  const half = 1 << (log2 - 1);
  if (log2 == MIN_LOG2 + 1) {
    measurePair(x, y);
    measurePair(x, y + half);
  }
  let totals = f32x4.splat(0);
  let repeats = 0;
  for (let part = 0; part < 4; part++) {
    const left = x + (part & 1) * half;
    const top = y + (part >> 1) * half;
    if (log2 > MIN_LOG2 + 1) measure(left, top, log2 - 1);
    totals = f32x4.add(totals, v128.load(changetype<usize>(nodeAt(left, top, log2 - 1))));
    repeats += nodeAt(left, top, log2 - 1).repeats;
  }
  nodeAt(x, y, log2).repeats = repeats;
  v128.store(changetype<usize>(nodeAt(x, y, log2)), totals);
}

/** Within a few percent, by taking a float's bits for its logarithm. */
// @inline
function roughPower(base: f32, exponent: f32): f32 {
  const one = reinterpret<i32>(<f32>1);
  return reinterpret<f32>(one + <i32>(<f32>(reinterpret<i32>(base) - one) * exponent));
}

/** Colour under clear alpha shows only where a decoder's filters bring a little of it out. */
const HIDDEN_WEIGHT: f32 = 0.002;

/** How much the variance around a block of 8x8 hides errors in it: its own, its parent's and its grandparent's. */
const MASKING = memory.data<f32>([0.005, 0.01, 0.003]);
const MASKING_EXPONENT: f32 = -0.42;

/** An error spreads over its whole block, so a block weighs the mean of its parts, and a flat part counts most. */
function weigh(x: i32, y: i32, log2: i32, masking: f32): f32 {
  const node = nodeAt(x, y, log2);
  const share = <f32>1 / <f32>(1 << (2 * log2));
  const half = 1 << (log2 - 1);
  const variance = max<f32>(0, node.squares - node.sum * node.sum * share) * share;
  // An edge between flat colours hides far less than texture of the same variance.
  const textured: f32 = 1 - <f32>node.repeats * share;
  masking += textured * textured * variance * load<f32>(MASKING + 4 * <usize>(log2 - MIN_LOG2 - 1));
  if (log2 > MIN_LOG2 + 1) {
    let sum: f32 = 0;
    let shown: f32 = 0;
    node.peakVariance = 0;
    for (let part = 0; part < 4; part++) {
      const left = x + (part & 1) * half;
      const top = y + (part >> 1) * half;
      const weight = weigh(left, top, log2 - 1, masking);
      node.peakVariance = max(node.peakVariance, nodeAt(left, top, log2 - 1).peakVariance);
      if (weight == HIDDEN_WEIGHT) continue;
      sum += weight;
      shown++;
    }
    node.weight = shown ? sum / shown : HIDDEN_WEIGHT;
  } else {
    node.peakVariance = variance;
    node.weight = frame.alpha
      ? 1
      : isHidden(x, y)
        ? HIDDEN_WEIGHT
        : roughPower(1 + masking, MASKING_EXPONENT);
    for (let part = 0; part < 4; part++)
      nodeAt(x + (part & 1) * half, y + (part >> 1) * half, MIN_LOG2).weight = node.weight;
  }
  return node.weight;
}

/** Fills in the nodes of a block of 8x8 or more. */
export function analyse(x: i32, y: i32, log2: i32): void {
  measure(x, y, log2);
  weigh(x, y, log2, 0);
}

/** The direction that the block's edges mostly have. */
export function directionOf(node: Node): i32 {
  const quarter = <f32>(DIRECTIONS / 4);
  // The way round a diamond is within a few degrees of the angle.
  const along = quarter * (1 - node.cosine / (abs(node.cosine) + abs(node.sine) + 1));
  const steps = <i32>nearest(node.sine < 0 ? <f32>DIRECTIONS - along : along);
  return (steps + NOMINAL) % DIRECTIONS;
}
