// Finds the earlier block that the one in hand looks most like, and predicts from it.
import { block } from '../block';
import { quantiserOf } from '../decide/quantiser';
import { sourceAt } from '../decide/trials';
import { extent, frame, shiftXOf, shiftYOf, SUPERBLOCK, SUPERBLOCK_LOG2 } from '../frame';
import { ROW, splat, sumOfLanes } from '../samples';
import { Shape } from '../shapes';
import { neighbours, neighbourVector, predictedVector, putVector } from '../syntax/vector';
import { entryNumbered, historyAt, isKept, newestLike, originalAt } from './history';
import { acrossOf, downOf, vectorOf } from './vector';

/** Section 6.10.25: how far a vector may lead, and by how many superblocks a copy must lag. */
const MAX_REACH = 2047;
const DELAY = 4;

/** From a sum of absolute differences to a `satd` that costs as much. */
const SATD_SCALE: f32 = 12;
/** How many earlier places are tried for a block, and for each of its patches. */
const TRIES = 64;
const LEAST_TRIES = 8;
/** For `isAlike`: in levels, and in 15 bits. */
const NOISE: i16 = 8;
const CONTRAST_SHARE: i16 = 8192;

let predicted = 0;
let best = 0;
/** A guess at what the best costs with its residual. */
let least: f32 = 0;
/** Those of the vector that `findMatch` last gave. */
export let matchBits: f32 = 0;

/** Whether the block at this column, and at this row of the frame, may be copied and is still at hand. */
function mayCopy(left: i32, top: i32): bool {
  const right = left + block.shape.width;
  const bottom = top + block.shape.height;
  if (left < extent.left || right > extent.right || top < extent.tileTop) return false;
  if (top < extent.top + SUPERBLOCK - frame.historyRows || bottom > frame.height) return false;
  if (abs(left - block.x) > MAX_REACH || extent.top + block.y - top > MAX_REACH) return false;
  const rowsBack = (extent.top >> SUPERBLOCK_LOG2) - ((bottom - 1) >> SUPERBLOCK_LOG2);
  const columnsBack = (block.x >> SUPERBLOCK_LOG2) - ((right - 1) >> SUPERBLOCK_LOG2);
  const perRow = ((extent.right - extent.left - 1) >> SUPERBLOCK_LOG2) + 1;
  if (rowsBack < 0 || rowsBack * min(perRow, DELAY + 1) + columnsBack <= DELAY) return false;
  return (top % frame.historyRows) + block.shape.height <= frame.historyRows;
}

/** The sum of absolute differences from luma's source. It stops soon after `limit`. */
function difference(from: usize, limit: i32): i32 {
  const width = <usize>block.shape.width;
  const stride = frame.lumaStride;
  let source = sourceAt(0, block.x, block.y);
  let total = 0;
  for (let rows = block.shape.height; rows > 0 && total < limit; rows -= 4) {
    let sums = i16x8.splat(0);
    for (const end = source + 4 * ROW; source < end; source += ROW, from += stride) {
      for (let x: usize = 0; x < width; x += 8)
        sums = i16x8.add(sums, i16x8.abs(i16x8.sub(v128.load(source + 2 * x), v128.load8x8_u(from + x))));
    }
    total += sumOfLanes(i32x4.extadd_pairwise_i16x8_u(sums));
  }
  return total;
}

/** The least of a vector's eight values, in every lane. */
// @inline
function leastOf(values: v128): v128 {
  const four = i16x8.min_s(values, i16x8.shuffle(values, values, 4, 5, 6, 7, 0, 1, 2, 3));
  const two = i16x8.min_s(four, i16x8.shuffle(four, four, 2, 3, 0, 1, 6, 7, 4, 5));
  return i16x8.min_s(two, i16x8.shuffle(two, two, 1, 0, 3, 2, 5, 4, 7, 6));
}

/**
 * Whether an earlier block of the source shows the same marks. In each patch, no sample may differ by more than noise
 * or a share of the contrast. A price alone would let a faint 8 stand for a 6, and the result would look trustworthy.
 */
function isAlike(original: usize): bool {
  const stride = frame.lumaStride;
  for (let y = 0; y < block.shape.height; y += 8) {
    for (let x = 0; x < block.shape.width; x += 8) {
      let source = sourceAt(0, block.x + x, block.y + y);
      let from = original + <usize>y * stride + <usize>x;
      let darkest = splat(255);
      let brightest = splat(0);
      let apart = splat(0);
      for (const end = source + 8 * ROW; source < end; source += ROW, from += stride) {
        const samples = v128.load(source);
        darkest = i16x8.min_s(darkest, samples);
        brightest = i16x8.max_s(brightest, samples);
        apart = i16x8.max_s(apart, i16x8.abs(i16x8.sub(samples, v128.load8x8_u(from))));
      }
      const contrast = i16x8.neg(i16x8.add(leastOf(i16x8.neg(brightest)), leastOf(darkest)));
      const allowed = i16x8.max_s(i16x8.q15mulr_sat_s(contrast, splat(CONTRAST_SHARE)), splat(NOISE));
      if (v128.any_true(i16x8.gt_s(apart, allowed))) return false;
    }
  }
  return true;
}

/** False if the vector is not allowed. */
function consider(vector: i32): bool {
  const left = block.x + acrossOf(vector);
  const top = extent.top + block.y + downOf(vector);
  if (!mayCopy(left, top)) return false;
  const perLevel = SATD_SCALE * quantiserOf(0).satdCost;
  const error = perLevel * <f32>difference(historyAt(0, left, top), <i32>min<f32>(least / perLevel + 1, 1e9));
  if (error >= least) return true;
  const bits = putVector(false, vector, predicted);
  if (error + bits >= least || !(block.lossless || isAlike(originalAt(left, top)))) return true;
  least = error + bits;
  matchBits = bits;
  best = vector;
  return true;
}

/** Tries the places that had the pattern of the patch at (x, y), from the newest. */
function considerLike(x: i32, y: i32, tries: i32): void {
  let number = newestLike(x, y);
  // The newest are often too near to be allowed.
  for (let steps = 4 * tries; steps > 0 && tries > 0 && isKept(number); steps--) {
    const entry = entryNumbered(number);
    tries -= <i32>consider(vectorOf(<i32>entry.x - x, <i32>entry.y - extent.top - y));
    number = entry.earlier;
  }
}

/** The best vector for the block in hand, or 0. Its quantiser must be set. */
export function findMatch(): i32 {
  predicted = predictedVector();
  best = 0;
  least = f32.MAX_VALUE;
  consider(predicted);
  for (let index = 0; index < neighbours; index++) {
    if (neighbourVector(index) != predicted) consider(neighbourVector(index));
  }
  const patches = 1 << (block.shape.log2Area - 6);
  const tries = max(TRIES / patches, LEAST_TRIES);
  for (let y = block.y; y < block.y + block.shape.height; y += 8) {
    for (let x = block.x; x < block.x + block.shape.width; x += 8) considerLike(x, y, tries);
  }
  return best;
}

/** Predicts a plane of the block from its vector. Halved chroma may lie between samples, and is then their mean. */
export function predictCopy(plane: i32, shape: Shape, to: usize): void {
  const left = block.x + acrossOf(block.vector);
  const top = extent.top + block.y + downOf(block.vector);
  const stride = frame.lumaStride;
  const beside = <usize>(left & shiftXOf(plane));
  const below = top & shiftYOf(plane) ? stride : 0;
  const quarter = splat(1 << 13);
  let from = historyAt(plane, left, top);
  for (const end = to + <usize>shape.height * ROW; to < end; to += ROW, from += stride) {
    for (let x: usize = 0; x < <usize>shape.width; x += 8) {
      const upper = i16x8.add(v128.load8x8_u(from + x), v128.load8x8_u(from + x + beside));
      const lower = i16x8.add(v128.load8x8_u(from + x + below), v128.load8x8_u(from + x + below + beside));
      v128.store(to + 2 * x, i16x8.q15mulr_sat_s(i16x8.add(upper, lower), quarter));
    }
  }
}
