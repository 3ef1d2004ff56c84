// The affine map that best fits the motion of a block's neighbours (sections 7.10.4 and 7.11.3.8).
import { block, NO_REFERENCE } from '../read/block';
import { frame, Warp } from '../read/frame';
import { seesAboveRight } from '../read/vectors/candidates';
import { motionAt } from '../read/vectors/motion-map';
import { acrossOf, downOf, roundedSigned, within } from '../read/vectors/vector';
import { floorLog2, ONE, reciprocalOf, WARP_BITS } from './warp';

const MAX_SAMPLES = 8;
/** LS_MV_MAX. */
const MAX_DIFFERENCE = 256;
const MAX_SLOPE = (1 << 13) - 1;
const MAX_OFFSET = 1 << 23;

/** In eighths: a neighbour's centre from the block's, and its vector less the block's. */
class Sample {
  x: i32;
  y: i32;
  across: i32;
  down: i32;
}

class Counts {
  scanned: i32;
  kept: i32;
}

const SAMPLES = memory.data(MAX_SAMPLES * 16, 16);
const counts = changetype<Counts>(memory.data(offsetof<Counts>(), 4));
export const localWarp = changetype<Warp>(memory.data(offsetof<Warp>(), 4));

// @inline
function sampleNumbered(index: i32): Sample {
  return changetype<Sample>(SAMPLES + 16 * <usize>index);
}

/** The first sample is stored even if it moves too differently, for the case that no other is found. */
function addSample(column: i32, row: i32): void {
  const motion = motionAt(column, row);
  if (
    counts.scanned == MAX_SAMPLES ||
    motion.reference0 != block.reference0 ||
    motion.reference1 != NO_REFERENCE
  )
    return;
  const across = acrossOf(motion.vector0) - acrossOf(block.vector0);
  const down = downOf(motion.vector0) - downOf(block.vector0);
  const isAlike = abs(across) + abs(down) <= within(4 * max(block.width, block.height), 16, 112);
  if (counts.scanned++ && !isAlike) return;
  const sample = sampleNumbered(counts.kept);
  const width = <i32>motion.width;
  const height = <i32>motion.height;
  sample.x = 32 * ((column & -width) - block.column) + 16 * (width - block.width);
  sample.y = 32 * ((row & -height) - block.row) + 16 * (height - block.height);
  sample.across = across;
  sample.down = down;
  counts.kept += <i32>isAlike;
}

/** Tells whether there are any. */
export function findWarpSamples(): bool {
  const column = block.column;
  const row = block.row;
  counts.scanned = counts.kept = 0;
  let hasCorner = block.hasAbove && block.hasLeft;
  let hasAboveRight = seesAboveRight();
  for (let x = column; block.hasAbove && x < min(column + block.width, frame.columns);) {
    const width = <i32>motionAt(x, row - 1).width;
    addSample(x, row - 1);
    if ((x & -width) < column) hasCorner = false;
    x = (x & -width) + width;
    if (x > column + block.width) hasAboveRight = false;
  }
  for (let y = row; block.hasLeft && y < min(row + block.height, frame.rows);) {
    const height = <i32>motionAt(column - 1, y).height;
    addSample(column - 1, y);
    if ((y & -height) < row) hasCorner = false;
    y = (y & -height) + height;
  }
  if (hasCorner) addSample(column - 1, row - 1);
  if (hasAboveRight) addSample(column + block.width, row - 1);
  return counts.scanned > 0;
}

// @inline
function productOf(a: i32, b: i32, offset: i32): i64 {
  return ((a * b) >> 2) + a + b + offset;
}

function slopeOf(numerator: i64, factor: i64, shift: i32, nominal: i32): i32 {
  return <i32>(
    max<i64>(nominal - MAX_SLOPE, min<i64>(nominal + MAX_SLOPE, roundedSigned(numerator * factor, shift)))
  );
}

/** Sets `localWarp` by least squares, and tells whether that has a solution. */
export function fitLocalWarp(): bool {
  let xx: i64 = 0,
    xy: i64 = 0,
    yy: i64 = 0;
  let xToX: i64 = 0,
    yToX: i64 = 0,
    xToY: i64 = 0,
    yToY: i64 = 0;
  for (let index = 0; index < max(counts.kept, 1); index++) {
    const sample = sampleNumbered(index);
    if (max(abs(sample.across), abs(sample.down)) >= MAX_DIFFERENCE) continue;
    const x = sample.x;
    const y = sample.y;
    xx += productOf(x, x, 8);
    xy += productOf(x, y, 4);
    yy += productOf(y, y, 8);
    xToX += productOf(x, x + sample.across, 8);
    yToX += productOf(y, x + sample.across, 4);
    xToY += productOf(x, y + sample.down, 4);
    yToY += productOf(y, y + sample.down, 8);
  }
  const determinant = xx * yy - xy * xy;
  if (!determinant) return false;
  const exponent = floorLog2(determinant) + 14 - WARP_BITS;
  const factor = reciprocalOf(determinant) << max(-exponent, 0);
  const shift = max(exponent, 0);
  const warp = localWarp;
  warp.xByX = slopeOf(yy * xToX - xy * yToX, factor, shift, ONE);
  warp.xByY = slopeOf(xx * yToX - xy * xToX, factor, shift, 0);
  warp.yByX = slopeOf(yy * xToY - xy * yToY, factor, shift, 0);
  warp.yByY = slopeOf(xx * yToY - xy * xToY, factor, shift, ONE);
  const centreX = 4 * block.column + 2 * block.width - 1;
  const centreY = 4 * block.row + 2 * block.height - 1;
  const x = (acrossOf(block.vector0) << (WARP_BITS - 3)) - centreX * (warp.xByX - ONE) - centreY * warp.xByY;
  const y = (downOf(block.vector0) << (WARP_BITS - 3)) - centreX * warp.yByX - centreY * (warp.yByY - ONE);
  warp.x = within(x, -MAX_OFFSET, MAX_OFFSET - 1);
  warp.y = within(y, -MAX_OFFSET, MAX_OFFSET - 1);
  return true;
}
