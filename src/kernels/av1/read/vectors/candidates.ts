// The candidates for a block's vectors, and the contexts of its mode (section 7.10.2).
import { block, GLOBAL_GLOBAL, INTRA, isGlobalMode, NEW, NEW_NEW } from '../block';
import { frame, referenceOf, STILL, TRANSLATION } from '../frame';
import { hasAboveRight } from '../neighbours';
import { isInTile } from '../tile';
import { addFallbacks } from './fallbacks';
import { Motion, motionAt } from './motion-map';
import { addWeight, entryAt, offer, pairOf, sortStack, stack } from './stack';
import { scanMotionField } from './temporal';
import { acrossOf, downOf, lowered, roundedSigned, vectorOf, within } from './vector';

/** REF_CAT_LEVEL: the weight that puts the candidates of adjoining blocks first. */
export const ADJOINING = 640;
/** A bit for each mode that codes a vector. */
const NEW_MODES = (1 << NEW) | (15 << (GLOBAL_GLOBAL - 4)) | (1 << NEW_NEW);
/** MV_BORDER, in cells. */
const BORDER = 4;
const ONE = 1 << 16;

// @inline
export function candidateAt(index: i32, list: i32): i32 {
  return load<i32>(entryAt(index) + 4 * <usize>list);
}

/** Section 7.10.2.1. */
function globalVector(index: i32): i32 {
  if (index <= INTRA || referenceOf(index).motion == STILL) return 0;
  const warp = referenceOf(index);
  if (warp.motion == TRANSLATION) return lowered(vectorOf(warp.y >> 13, warp.x >> 13));
  const x = 4 * block.column + 2 * block.width - 1;
  const y = 4 * block.row + 2 * block.height - 1;
  const coarseness = <i32>!frame.hasEighthVectors;
  const across = <i32>roundedSigned((warp.xByX - ONE) * x + warp.xByY * y + warp.x, 13 + coarseness);
  const down = <i32>roundedSigned(warp.yByX * x + (warp.yByY - ONE) * y + warp.y, 13 + coarseness);
  return lowered(vectorOf(across << coarseness, down << coarseness));
}

/** A neighbour that is warped globally stands for this block's global vector. */
// @inline
function vectorFrom(motion: Motion, vector: i32, reference: i32, global: i32): i32 {
  const isWarped =
    isGlobalMode(motion.mode) &&
    referenceOf(reference).motion > TRANSLATION &&
    min(motion.width, motion.height) > 1;
  return isWarped ? global : lowered(vector);
}

/** Gives 1 if the neighbour has the block's references. */
function consider(motion: Motion, weight: i32): i32 {
  if (!motion.isInter) return 0;
  const first = <i32>block.reference0;
  if (block.reference1 > INTRA) {
    if (motion.reference0 != first || motion.reference1 != block.reference1) return 0;
    offer(
      pairOf(
        vectorFrom(motion, motion.vector0, first, stack.global0),
        vectorFrom(motion, motion.vector1, block.reference1, stack.global1),
      ),
      weight,
    );
  } else {
    if (motion.reference0 != first && motion.reference1 != first) return 0;
    offer(
      pairOf(
        vectorFrom(
          motion,
          motion.reference0 == first ? motion.vector0 : motion.vector1,
          first,
          stack.global0,
        ),
        0,
      ),
      weight,
    );
  }
  if ((NEW_MODES >> motion.mode) & 1) stack.hasNewVector = true;
  return 1;
}

/** Scans a row that lies `back` cells above the block, or a column as far to its left. */
// @inline
function scan(isRow: bool, back: i32): i32 {
  const length = isRow ? block.width : block.height;
  const start = isRow ? block.column : block.row;
  const edge = isRow ? block.row : block.column;
  const line = back > 1 ? (edge - back) | 1 : edge - 1;
  const least = length >= 16 ? 4 : back > 1 ? 2 : 1;
  let along = back > 1 ? start | 1 : start;
  let found = 0;
  for (const end = along + min(min(length, 16), (isRow ? frame.columns : frame.rows) - start); along < end;) {
    if (!isInTile(isRow ? along : line, isRow ? line : along)) break;
    const motion = isRow ? motionAt(along, line) : motionAt(line, along);
    const shared = max(min<i32>(length, isRow ? motion.width : motion.height), least);
    found |= consider(motion, 2 * shared);
    along += shared;
  }
  return found;
}

function scanRow(back: i32): i32 {
  return scan(true, back);
}

function scanColumn(back: i32): i32 {
  return scan(false, back);
}

/** Whether the cell beyond the block's top right corner counts. */
// @inline
export function seesAboveRight(): bool {
  const right = block.column + block.width;
  return (
    max(block.width, block.height) <= 16 &&
    isInTile(right, block.row - 1) &&
    hasAboveRight(0, right, block.row)
  );
}

/** No candidate points far outside the frame. */
// @inline
function clampCandidates(): void {
  const left = -32 * (block.column + block.width + BORDER);
  const top = -32 * (block.row + block.height + BORDER);
  const right = 32 * (frame.columns - block.column + BORDER);
  const bottom = 32 * (frame.rows - block.row + BORDER);
  for (let index = 0; index < stack.count; index++) {
    for (let list = 0; list <= <i32>(block.reference1 > INTRA); list++) {
      const vector = candidateAt(index, list);
      store<i32>(
        entryAt(index) + 4 * <usize>list,
        vectorOf(within(acrossOf(vector), left, right), within(downOf(vector), top, bottom)),
      );
    }
  }
}

/** For the block's references. The first two candidates are there, whatever the stack's count. */
export function findCandidates(): void {
  stack.count = 0;
  stack.hasNewVector = false;
  stack.globalContext = 0;
  stack.global0 = globalVector(block.reference0);
  stack.global1 = globalVector(block.reference1);
  let above = scanRow(1);
  let left = scanColumn(1);
  if (seesAboveRight()) above |= consider(motionAt(block.column + block.width, block.row - 1), 4);
  const close = above + left;
  const adjoining = stack.count;
  const hasNewVector = <i32>stack.hasNewVector;
  for (let index = 0; index < adjoining; index++) addWeight(index, ADJOINING);

  if (frame.motionField) scanMotionField();
  if (block.hasAbove && block.hasLeft) above |= consider(motionAt(block.column - 1, block.row - 1), 4);
  above |= scanRow(3);
  left |= scanColumn(3);
  if (block.height > 1) above |= scanRow(5);
  if (block.width > 1) left |= scanColumn(5);
  sortStack(0, adjoining);
  sortStack(adjoining, stack.count);
  if (stack.count < 2) addFallbacks();
  clampCandidates();

  const total = above + left;
  stack.newContext = close ? 2 * close + 1 - hasNewVector : min(total, 1);
  stack.nearContext = close == 2 ? 5 : 2 * close + total;
}
