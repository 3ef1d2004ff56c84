// Overlapped motion compensation (sections 7.10.3, 7.11.3.9 and 7.11.3.10): near its top and left, a block also follows
// the motion of its neighbours.
import { block, INTRA } from '../read/block';
import { frame, planeOf, sampleAt } from '../read/frame';
import { Motion, motionAt } from '../read/vectors/motion-map';
import { within } from '../read/vectors/vector';
import { LANE_NUMBERS, splat } from '../samples';
import { OVERLAP_WEIGHTS } from '../tables/masks';
import { mixed } from './blend';
import { PREDICTION_ROW, predictionOf } from './scratch';
import { translate } from './translate';

const MAX_NEIGHBOURS = 4;

export function hasInterNeighbour(): bool {
  for (let x = block.column; block.hasAbove && x < min(block.column + block.width, frame.columns); x += 2) {
    if (motionAt(x + 1, block.row - 1).reference0 > INTRA) return true;
  }
  for (let y = block.row; block.hasLeft && y < min(block.row + block.height, frame.rows); y += 2) {
    if (motionAt(block.column - 1, y + 1).reference0 > INTRA) return true;
  }
  return false;
}

/** Blends in the prediction by a neighbour's motion, from a cell of luma. */
function overlapWith(
  index: i32,
  motion: Motion,
  column: i32,
  row: i32,
  width: i32,
  height: i32,
  isAbove: bool,
): void {
  const plane = planeOf(index);
  const x = (4 * column) >> plane.shiftX;
  const y = (4 * row) >> plane.shiftY;
  const other = predictionOf(0);
  // The last quarter has no weight. A smaller side than 8 stays whole, since the choice of filter depends on it.
  const rows = isAbove && height >= 8 ? height - height / 4 : height;
  const columns = !isAbove && width == 32 ? 24 : width;
  translate(index, x, y, columns, rows, motion, 0, other, PREDICTION_ROW, false);
  const inside = i16x8.gt_s(splat(width), v128.load(LANE_NUMBERS));
  for (let line: usize = 0, to = sampleAt(plane, x, y); line < <usize>rows; line++, to += plane.stride) {
    for (let at: usize = 0; at < <usize>columns; at += 8) {
      const weights = isAbove
        ? splat(load<u8>(OVERLAP_WEIGHTS + <usize>height + line))
        : v128.load8x8_u(OVERLAP_WEIGHTS + <usize>width + at);
      const samples = v128.load(other + line * PREDICTION_ROW + 2 * at);
      v128.store(to + 2 * at, mixed(samples, v128.load(to + 2 * at), v128.and(weights, inside)));
    }
  }
}

/** For a plane whose block has this size. */
export function overlap(index: i32, width: i32, height: i32): void {
  const plane = planeOf(index);
  let count = block.hasAbove && width * height >= 64 ? min(MAX_NEIGHBOURS, ctz(block.width)) : 0;
  for (let x = block.column; count && x < min(block.column + block.width, frame.columns);) {
    const motion = motionAt(x + 1, block.row - 1);
    const step = within(motion.width, 2, 16);
    if (motion.reference0 > INTRA) {
      overlapWith(
        index,
        motion,
        x,
        block.row,
        min(width, (4 * step) >> plane.shiftX),
        min(height >> 1, 32 >> plane.shiftY),
        true,
      );
      count--;
    }
    x += step;
  }
  count = block.hasLeft ? min(MAX_NEIGHBOURS, ctz(block.height)) : 0;
  for (let y = block.row; count && y < min(block.row + block.height, frame.rows);) {
    const motion = motionAt(block.column - 1, y + 1);
    const step = within(motion.height, 2, 16);
    if (motion.reference0 > INTRA) {
      overlapWith(
        index,
        motion,
        block.column,
        y,
        min(width >> 1, 32 >> plane.shiftX),
        min(height, (4 * step) >> plane.shiftY),
        false,
      );
      count--;
    }
    y += step;
  }
}
